"""`dedupe` with no flags: pairwise F1, the records that a clean source loses, and cost."""

import argparse
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import sparqlkg
from scripts.benchmarks.duplicate_sets import Task, left_alone, people, public, sides
from scripts.benchmarks.harness import measure_sparqlkg, print_table
from scripts.benchmarks.registers import Recipe

SEED = 2024
_FLAT = {"same_vocabulary": True, "nesting": 0}
_GENERATED = {
    "two vocabularies": {},
    "up to five copies, typos in half of all values": {
        **_FLAT,
        "size": 500,
        "overlap": 1,
        "copies": 4,
        "noise": 0.5,
        "missing": 0.2,
    },
    "clusters of up to 200": {**_FLAT, "size": 20, "overlap": 1, "copies": 199},
    "ten duplicates in 2,000": {**_FLAT, "size": 2000, "ratio": 0.005, "overlap": 1},
    "households, all with copies": {**_FLAT, "overlap": 1, "copies": 3, "relatives": 0.4},
    "households, a tenth with a copy": {**_FLAT, "ratio": 0.1, "overlap": 1, "relatives": 0.4},
    "alone": {"size": 5000, "overlap": 0},
}


def tasks(folder: Path) -> Iterator[tuple[str, Callable[[], Task], bool]]:
    """Each name, its task, and whether it runs with --clean."""
    for name in ("cora", "febrl3"):
        yield name, partial(public, name), False
    for name in ("abt-buy", "dblp-acm", "febrl4"):
        yield f"{name}, both sides", partial(sides, name), False
        yield f"{name}, `--clean`", partial(sides, name), True
        yield f"{name}, left alone", partial(left_alone, name), False
    for name, changes in _GENERATED.items():
        yield f"people, {name}", partial(people, folder, Recipe(seed=SEED, **changes)), False


def quality_rows(folder: Path, wanted: list[str]):
    for name, make, clean in tasks(folder):
        if wanted and not any(each in name for each in wanted):
            continue
        task = make()
        found = sparqlkg.dedupe(*task.sources, clean=clean)
        share = sum(len(each.members) for each in found) / found.entities
        score = sparqlkg.score(found, task.truth) if task.truth else None
        figures = (score.f1, score.precision, score.recall) if score else ()
        shown = [f"{each:.3f}" for each in figures] or [""] * 3
        yield name, f"{found.entities:,}", f"{share:.1%}", *shown


def scale_rows(folder: Path, size: int):
    task = people(folder, Recipe(size=size // 2, seed=SEED, **_FLAT))
    for command in ("link", "dedupe"):
        result = folder / f"{command}.tsv"
        cost = measure_sparqlkg(command, *task.sources, "-o", result)
        f1 = sparqlkg.score(result, task.truth).f1
        costs = f"{cost.seconds:.0f}", f"{cost.cpu_seconds:.0f}", f"{cost.megabytes:,.0f}"
        yield f"`{command}`", f"{f1:.3f}", *costs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=("quality", "scale"))
    parser.add_argument("--only", nargs="+", default=[], help="the rows with one of these words")
    parser.add_argument("--size", type=int, default=100_000, help="the records, for scale")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.table == "quality":
            header = ("", "records", "in a cluster", "F1", "precision", "recall")
            print_table(header, quality_rows(Path(scratch), arguments.only))
        else:
            header = (f"{arguments.size:,} people", "F1", "seconds", "CPU seconds", "MB")
            print_table(header, scale_rows(Path(scratch), arguments.size))


if __name__ == "__main__":
    main()
