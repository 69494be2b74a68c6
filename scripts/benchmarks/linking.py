"""`link` with no flags on the public sets and their thinned variants, beside TF-IDF and PARIS."""

import argparse
import json
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import sparqlkg
from scripts.benchmarks.harness import Measured, measure_sparqlkg, print_table
from scripts.benchmarks.link_measures import Result, result_of
from scripts.benchmarks.link_summary import print_calibration, print_quality, print_summary
from scripts.benchmarks.link_tasks import (
    ALIGNMENT,
    DOMAINS,
    GRAPHS,
    UNRELATED_PAIRS,
    Task,
    public_tasks,
    unrelated_registers,
)
from scripts.benchmarks.paris import run_paris
from sparqlkg.formats.links.link_files import read_links

QUICK = ("abt-buy", "settlements", "names-seasons", "restaurants")


@dataclass(frozen=True)
class Trial:
    ours: Result
    cost: Measured
    baseline: Result | None


def scored(folder: Path, links):
    """Scores links within the classes that the set's reference covers."""
    scope = json.loads((folder / "scope.json").read_text())
    sides = {side: folder / f"{side}.nt.gz" for side in ("left", "right")}
    return sparqlkg.score(links, folder / "gold.tsv", **sides, **scope)


def run_trial(task: Task, encoder: str | None = None) -> Trial:
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch) / "links.tsv"
        flags = ["--known", task.known] if task.known else []
        flags += ["--encoder", encoder] if encoder else []
        cost = measure_sparqlkg("link", task.left, task.right, *flags, "-o", output)
        links = [(each.left, each.right, each.confidence) for each in read_links(output)]
    # A command's peak memory is at least its parent's, so scikit-learn is loaded only now.
    from scripts.benchmarks.tfidf import mutual_best

    # The peer for knowledge graphs is PARIS. Some have no text for TF-IDF to compare.
    has_baseline = task.name not in ALIGNMENT and task.name not in UNRELATED_PAIRS
    baseline = result_of(task, mutual_best(task)) if has_baseline else None
    trial = Trial(result_of(task, links), cost, baseline)
    progress = f"{trial.ours.correct:,} of {len(task.truth):,} found, {trial.ours.false:,} false"
    print(f"{task.name} at {task.kept:g}: {progress}", file=sys.stderr, flush=True)
    return trial


def run_trials(tasks: list[Task], jobs: int, encoder: str | None = None) -> list[Trial]:
    """Each has a fresh process, so that none adds to the memory of the next."""
    pool = ProcessPoolExecutor(jobs, max_tasks_per_child=1)
    try:
        return list(pool.map(partial(run_trial, encoder=encoder), tasks))
    finally:
        pool.shutdown(cancel_futures=True)


def print_costs(trials: list[Trial], paris: str | None) -> None:
    def row(trial: Trial) -> list[str]:
        task, cost = trial.ours.task, trial.cost
        cells = [task.name, f"{cost.seconds:.1f}", f"{cost.megabytes:,.0f}"]
        if not paris or task.name not in GRAPHS | ALIGNMENT:
            return cells + [""] * len(beside)
        links, seconds = run_paris(paris, task)
        f1 = result_of(task, links).f1
        if task.name in GRAPHS:
            times.append((cost.seconds, seconds))
        return [*cells, f"{f1:.3f}", f"{seconds:.1f}", f"{cost.seconds / seconds:.2f}"]

    times = []
    beside = ["PARIS F1", "PARIS seconds", "time / PARIS"] if paris else []
    whole = (trial for trial in trials if trial.ours.task.kept == 1)
    print_table(["set", "seconds", "MB", *beside], map(row, whole))
    if times:
        ours, theirs = map(sum, zip(*times, strict=True))
        print(
            f"| the {len(times)} graphs of `linking/` | {ours:.1f} |  |  | {theirs:.1f} "
            f"| {ours / theirs:.2f} |"
        )


def main(given: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", help="all of them by default")
    parser.add_argument("--quick", action="store_true", help=f"only {', '.join(QUICK)}")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="tasks to run at once")
    parser.add_argument("--paris", metavar="COMMAND", help="such as 'java -jar /path/to/paris.jar'")
    parser.add_argument("--encoder", metavar="NAME", help="link with this sentence encoder")
    arguments = parser.parse_args(given)
    if arguments.jobs < 1:
        parser.error("--jobs takes a number from 1")
    names = arguments.sets or (
        QUICK if arguments.quick else [*DOMAINS, *ALIGNMENT, *UNRELATED_PAIRS]
    )
    with tempfile.TemporaryDirectory() as scratch:
        tasks = list(public_tasks(Path(scratch), names))
        if not arguments.sets:
            tasks.append(unrelated_registers(Path(scratch)))
        trials = run_trials(tasks, arguments.jobs, arguments.encoder)
    results = [each.ours for each in trials]
    baseline = [each.baseline for each in trials if each.baseline]
    print("With all partners, a quarter of them and none. TF-IDF's figures are in brackets.\n")
    print_quality(results, baseline)
    print("\nCalibration, where the reference is complete:\n")
    print_calibration(results)
    print("\nTime and peak memory, with all partners:\n")
    print_costs(trials, arguments.paris)
    print("\nAgainst the targets. The names-* sets count as one.\n")
    print_summary(results)


if __name__ == "__main__":
    main()
