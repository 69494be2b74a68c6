"""Runs the linker's first stages on every task, for a fit of the judge."""

import argparse
import logging
import pickle
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from scripts.benchmarks.link_tasks import (
    ALIGNMENT,
    DOMAINS,
    UNRELATED_PAIRS,
    Task,
    public_tasks,
    unrelated_registers,
)
from scripts.judge.examples import Example, example_of, training_tasks


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, metavar="N", help="processes; one a core by default")
    parser.add_argument(
        "--keep",
        type=Path,
        metavar="FOLDER",
        help="keep the examples there for the next run; empty it when a stage changes",
    )


@contextmanager
def collected(arguments: argparse.Namespace) -> Iterator[tuple[list[Example], list[Example]]]:
    """The examples to fit to, and those to report on. Unrelated pairs are only reported on."""
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(1):
        folder = arguments.keep or Path(scratch)
        tasks = training_tasks(folder)
        unrelated = [unrelated_registers(folder), *public_tasks(folder, UNRELATED_PAIRS)]
        print(f"Ranking the candidates of {len(tasks):,} tasks", file=sys.stderr, flush=True)
        with ProcessPoolExecutor(arguments.jobs) as pool:
            training, others = (
                list(pool.map(partial(kept_example, folder), own)) for own in (tasks, unrelated)
            )
        public = [each for each in training if each.task.name in DOMAINS | ALIGNMENT]
        yield training, [*public, *others]


def kept_example(folder: Path, task: Task) -> Example:
    logging.getLogger("sparqlkg").setLevel(logging.ERROR)
    path = folder / f"{task.name}-{task.kept:g}.pickle"
    if not path.exists():
        path.with_suffix(".part").write_bytes(pickle.dumps(example_of(task)))
        path.with_suffix(".part").rename(path)
    return pickle.loads(path.read_bytes())
