"""Both graphs' descriptions as arrays: a column for each path, over one table of values."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from sparqlkg.linking.dates import day_orders
from sparqlkg.linking.entities import Entities
from sparqlkg.linking.kinds import Kinds, find_kinds
from sparqlkg.linking.paths import Description, Path
from sparqlkg.linking.values import Value, readings, shown_text
from sparqlkg.model.links import PropertyPath
from sparqlkg.shared.arrays import (
    Floats,
    Ints,
    Mask,
    Matrix,
    Pairs,
    distinct,
    incidence,
    numbered,
    pairs_of,
    ranks,
)
from sparqlkg.terms import Term

# Comparing two entities costs the product of their numbers of values.
MOST_VALUES = 24
_MOST_CHARACTERS = 160
_SPARSE = 20


@dataclass(frozen=True)
class Column:
    """What the entities of one side reach by one path. An entry is one value of one entity."""

    path: PropertyPath
    closeness: float
    entities: Ints
    """Each entry's entity, in rising order."""
    values: Ints
    terms: NDArray[np.object_]
    """Each entry's value as the graph has it."""
    population: int = 0
    """How many entities have the path, if more do than have an entry."""

    @cached_property
    def holders(self) -> Ints:
        return distinct(self.entities)

    @cached_property
    def sharers(self) -> Ints:
        """For each entry, how many entities have its value."""
        _, inverse, counts = np.unique(self.values, return_inverse=True, return_counts=True)
        return np.asarray(counts[inverse])

    @property
    def least_frequency(self) -> float:
        return 1 / max(len(self.holders), self.population, 1)

    @cached_property
    def frequencies(self) -> Floats:
        return np.asarray(self.sharers * self.least_frequency)

    def only(self, wanted: Mask) -> "Column":
        """The entries of the wanted entities."""
        return self.take(wanted[self.entities])

    def take(self, keep: Mask) -> "Column":
        return replace(
            self, entities=self.entities[keep], values=self.values[keep], terms=self.terms[keep]
        )

    def spans(self, entities: Ints) -> tuple[Ints, Ints]:
        """The first entry of each entity, and its number of entries."""
        if len(self.entities) * _SPARSE < self.entities[-1]:
            # A graph may have thousands of rare paths, which cannot each afford a full index.
            starts = np.searchsorted(self.entities, entities)
            return starts, np.searchsorted(self.entities, entities, "right") - starts
        at = np.minimum(entities, len(self._starts) - 2)
        return self._starts[at], self._starts[at + 1] - self._starts[at]

    @cached_property
    def _starts(self) -> Ints:
        # One empty span at the end stands for all the entities after the last holder.
        return np.cumsum(np.concatenate(([0], np.bincount(self.entities), [0])))


@dataclass(frozen=True)
class Side:
    entities: Entities
    columns: dict[PropertyPath, Column]
    neighbours: dict[PropertyPath, Pairs]
    """Each entity that a path leads from, in rising order, and the one that it leads to."""
    steps: dict[PropertyPath, Path]
    kinds: Kinds

    def __len__(self) -> int:
        return len(self.entities)

    @cached_property
    def terms(self) -> NDArray[np.object_]:
        return np.array(self.entities.terms, object)


class ValueTable:
    def __init__(self, values: list[Value]) -> None:
        self.size = len(values)
        self.numbers: Floats = np.array([value.number for value in values], np.float64)
        self.words, self.vocabulary = numbered([value.words for value in values])
        texts = [value.text for value in values]
        joined = [text.replace(" ", "") for text in texts]
        ordered = ["".join(sorted(text.split())) if " " in text else text for text in texts]
        self.lengths = np.fromiter(map(len, joined), np.int64, len(joined))
        self.joined = _cut(joined)
        self.ordered = _cut(ordered)
        # Two values are equal if they differ only in their spaces, or only in their word order.
        self.equality_classes = (_classes(joined), _classes(ordered))
        self.is_unordered: Mask = self.joined != self.ordered

    def words_of(self, column: Column, entities: int) -> Matrix:
        """Which entity has which word in this column."""
        words = incidence(column.entities, column.values, (entities, self.size)) @ self.words
        words.data[:] = 1
        return words


def _cut(texts: list[str]) -> NDArray[np.object_]:
    return np.array([text[:_MOST_CHARACTERS] for text in texts], object)


def _classes(texts: list[str]) -> Ints:
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(text, len(numbers)) for text in texts], np.int64)


class _Numbering:
    """Reads terms as values, and numbers the values of both graphs as they turn up."""

    def __init__(self) -> None:
        self.numbers: dict[Value, int] = {}
        self._meanings: dict[tuple[bool, ...], dict[Term, list[int]]] = {}
        self._shown = cache(shown_text)

    def column(self, path: PropertyPath, closeness: float, rows: list[tuple[int, Term]]) -> Column:
        texts = {term: self._shown(term) for term in dict.fromkeys(term for _, term in rows)}
        orders = day_orders(texts.values())
        meanings, numbers = self._meanings.setdefault(orders, {}), self.numbers
        for term, text in texts.items():
            if term not in meanings:
                found = readings(text, orders)
                meanings[term] = [numbers.setdefault(value, len(numbers)) for value in found]
        entries = {(entity, value): term for entity, term in rows for value in meanings[term]}
        table = np.array(list(entries), np.int64).reshape(-1, 2)
        return Column(
            path, closeness, table[:, 0], table[:, 1], np.array(list(entries.values()), object)
        )


def tabulate(descriptions: list[Description]) -> tuple[tuple[Side, Side], ValueTable]:
    numbering = _Numbering()
    columns = [
        [
            numbering.column(path, description.closeness[path], rows)
            for path, rows in sorted(description.values.items())
        ]
        for description in descriptions
    ]
    held = np.zeros((2, len(numbering.numbers)), bool)
    for side, own in enumerate(columns):
        for each in own:
            held[side, each.values] = True
    is_shared = held[0] & held[1]
    left, right = (
        Side(
            description.entities,
            {each.path: _trimmed(each, is_shared) for each in own if len(each.values)},
            {path: pairs_of(ends) for path, ends in sorted(description.neighbours.items())},
            description.steps,
            find_kinds(description),
        )
        for description, own in zip(descriptions, columns, strict=True)
    )
    return (left, right), ValueTable(list(numbering.numbers))


def _trimmed(column: Column, is_shared: Mask) -> Column:
    """Of an entity with very many values, keep the rarest that the other graph has too."""
    if np.bincount(column.entities).max() <= MOST_VALUES:
        return column
    keep = ranks(column.entities, is_shared[column.values] - column.frequencies / 2) < MOST_VALUES
    return column.take(keep)
