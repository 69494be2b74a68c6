"""Tasks for `dedupe` with known answers: public tables, unions of two sides, and made-up people."""

from dataclasses import dataclass
from pathlib import Path

from scripts.benchmarks.harness import data_folder
from scripts.benchmarks.registers import Recipe, write_registers
from sparqlkg.shared.link_sets import Pair, read_reference


@dataclass(frozen=True)
class Task:
    sources: tuple[Path, ...]
    truth: frozenset[Pair] = frozenset()
    """Links whose closure is the clusters."""


def public(name: str) -> Task:
    folder = data_folder("duplicates") / name
    first: dict[str, str] = {}
    rows = read_reference(folder / "clusters.tsv")
    links = {(first.setdefault(cluster, entity), entity) for entity, cluster in sorted(rows)}
    return Task((folder / "records.csv.gz",), frozenset(x for x in links if x[0] != x[1]))


def sides(name: str) -> Task:
    """The two sides of a linking set, as two sources."""
    folder = data_folder("tables") / name
    folder = folder if folder.is_dir() else data_folder("linking") / name
    left, right = (min(folder.glob(f"{side}.*")) for side in ("left", "right"))
    return Task((left, right), frozenset(read_reference(folder / "gold.tsv")))


def left_alone(name: str) -> Task:
    return Task(sides(name).sources[:1])


def people(folder: Path, recipe: Recipe) -> Task:
    left, right, truth = write_registers(recipe, folder)
    return Task((left, right), frozenset(truth)) if truth else Task((left,))
