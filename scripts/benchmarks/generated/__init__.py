"""Made-up linking tasks of many kinds, for regimes that the public sets lack."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from random import Random

from scripts.benchmarks.generated.extracts import write_extracts
from scripts.benchmarks.generated.graphs import write_graphs
from scripts.benchmarks.generated.kinds import KINDS
from scripts.benchmarks.generated.networks import write_networks
from scripts.benchmarks.generated.plan import draw_plan
from scripts.benchmarks.generated.tables import write_tables
from scripts.benchmarks.generated.taxonomies import write_taxonomies
from scripts.benchmarks.link_tasks import Task

_WRITERS = {
    "registers": ("people", write_graphs),
    "networks": ("networks", write_networks),
    "extracts": ("people", write_extracts),
    "taxonomies": ("taxonomies", write_taxonomies),
}
# The kinds that vary most take two turns.
_TURNS = (*KINDS, *_WRITERS, "people", "products", "names", "registers", "extracts")


def generated_tasks(
    scratch: Path, count: int, seed: int = 0, *, has_copies: bool = False
) -> Iterator[Task]:
    """The kinds take turns. A task depends only on the seed and its number, not on `count`."""
    for number in range(count):
        turn = _TURNS[number % len(_TURNS)]
        name = f"generated-{turn}-{seed}-{number}"
        chance, folder = Random(name), scratch / name
        folder.mkdir(parents=True, exist_ok=True)
        if turn in _WRITERS:
            (domain, write), plan = _WRITERS[turn], draw_plan(chance)
            left, right, truth = write(replace(plan, has_copies=has_copies), chance, folder)
        else:
            kind = KINDS[turn](chance)
            domain, plan = kind.domain, draw_plan(chance, kind.ratios)
            left, right, truth = write_tables(kind, replace(plan, has_copies=has_copies), folder)
        yield Task(name, domain, plan.overlap if truth else 0.0, left, right, frozenset(truth))
