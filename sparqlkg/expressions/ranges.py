"""The range of a property: as declared, or else as the data has it."""

from collections.abc import Collection
from dataclasses import dataclass

from sparqlkg.graph.gateway import Graph
from sparqlkg.keys.scope import Scope
from sparqlkg.shared.batching import values_blocks
from sparqlkg.terms import UNIVERSAL_CLASSES, Term


@dataclass(frozen=True)
class Range:
    name: Term | None
    """The declared range, or else a class that every value has."""
    ranking: tuple[Term, ...]
    """The values' classes: the declared range, and then the most common first."""
    universal: frozenset[Term]
    """The classes that every value has."""


def range_of(graph: Graph, name: Term) -> Range:
    rows = graph.select("expressions/ranges", scope=Scope(via=name))
    declared = {each for each, _, is_declared in rows if is_declared} - UNIVERSAL_CLASSES
    counts = {each: int(values) for each, values, _ in rows if values}
    total = counts.pop("", 0)
    ranking = sorted(
        counts,
        key=lambda each: (each not in declared, each in UNIVERSAL_CLASSES, -counts[each], each),
    )
    universal = [each for each in ranking if counts[each] == total]
    names = sorted(declared) + [each for each in universal if each not in UNIVERSAL_CLASSES]
    return Range(names[0] if names else None, tuple(ranking), frozenset(universal))


def classes_of(graph: Graph, entities: Collection[Term]) -> dict[Term, set[Term]]:
    """The classes of those entities that the graph says anything about."""
    classes: dict[Term, set[Term]] = {}
    for block in values_blocks(graph, sorted(entities)):
        for entity, each in graph.iterate("expressions/classes_of", entities=block):
            classes.setdefault(entity, set()).update([each] if each else [])
    return classes
