"""Fits the linker's judge, and measures it on each domain with a fit that left that domain out."""

import argparse
import logging
import pickle
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from scripts.benchmarks.harness import ROOT
from scripts.benchmarks.link_measures import Result
from scripts.benchmarks.link_summary import print_quality, print_summary
from scripts.benchmarks.link_tasks import (
    ALIGNMENT,
    DOMAINS,
    UNRELATED,
    UNRELATED_PAIRS,
    Task,
    public_tasks,
    unrelated_registers,
)
from scripts.judge.examples import Example, example_of, training_tasks
from scripts.judge.fitting import as_json, fit
from sparqlkg.formats.output import whole_file

SHIPPED = ROOT / "sparqlkg" / "linking" / "decision" / "judge.json"


def report(examples: list[Example], output: Path) -> None:
    sets, unrelated = DOMAINS | ALIGNMENT, (UNRELATED, *UNRELATED_PAIRS)
    training = [each for each in examples if each.task.name not in unrelated]
    public = [each for each in examples if each.task.name in (*sets, *unrelated)]
    judge = fit(training)
    with whole_file(output) as stream:
        stream.write(as_json(judge))
    left_out: list[Result] = []
    for domain in dict.fromkeys(sets.values()):
        print(f"Fitting without {domain}", file=sys.stderr, flush=True)
        blind = fit([each for each in training if each.task.domain != domain])
        left_out += [each.result(blind) for each in public if each.task.domain == domain]
    fitted = [each.result(judge) for each in public]
    print("Each set with its domain left out. The shipped judge's figures are in brackets.\n")
    print_quality(left_out, fitted)
    print("\nThe shipped judge against the targets:\n")
    print_summary(fitted, **{"domain left out": left_out})


def cached_example(folder: Path, task: Task) -> Example:
    logging.getLogger("sparqlkg").setLevel(logging.ERROR)
    path = folder / f"{task.name}-{task.kept:g}.pickle"
    if not path.exists():
        path.with_suffix(".part").write_bytes(pickle.dumps(example_of(task)))
        path.with_suffix(".part").rename(path)
    return pickle.loads(path.read_bytes())


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/fit-judge", description=__doc__)
    parser.add_argument("--jobs", type=int, metavar="N", help="processes; one a core by default")
    parser.add_argument("-o", "--output", type=Path, default=SHIPPED, help="the shipped judge")
    parser.add_argument(
        "--keep",
        type=Path,
        metavar="FOLDER",
        help="keep the tasks and their examples for the next fit; empty it if the linker changes",
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(1):
        folder = arguments.keep or Path(scratch)
        tasks = [*training_tasks(folder), unrelated_registers(folder)]
        tasks += public_tasks(folder, UNRELATED_PAIRS)
        print(f"Ranking the candidates of {len(tasks):,} tasks", file=sys.stderr, flush=True)
        with ProcessPoolExecutor(arguments.jobs) as pool:
            examples = list(pool.map(partial(cached_example, folder), tasks))
        report(examples, arguments.output)


if __name__ == "__main__":
    main()
