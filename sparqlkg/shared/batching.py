"""Cutting work into queries."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

from sparqlkg.graph.gateway import Graph

Item = TypeVar("Item")


def batches(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


def values_blocks(graph: Graph, rows: Iterable[Item]) -> Iterator[list[Item]]:
    """As many at a time as one VALUES block may have in that graph's engine."""
    return batches(rows, graph.profile.values_rows)


def weighed_batches(
    weighed: Iterable[tuple[Item, float]], most_items: int, most_weight: float
) -> Iterator[list[Item]]:
    """Batches that end as soon as they reach either limit."""
    batch: list[Item] = []
    total = 0.0
    for item, weight in weighed:
        batch.append(item)
        total += weight
        if len(batch) >= most_items or total >= most_weight:
            yield batch
            batch, total = [], 0.0
    if batch:
        yield batch
