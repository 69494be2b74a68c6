"""Reads the terms of both descriptions as values, and lays them out in columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column, Side
from sparqlkg.linking.describe.dates import day_orders
from sparqlkg.linking.describe.paths import Description
from sparqlkg.linking.describe.strata import find_strata
from sparqlkg.linking.describe.value_table import ValueTable
from sparqlkg.linking.describe.values import Value, readings, shown_text
from sparqlkg.model.links import PropertyPath
from sparqlkg.shared.arrays import Mask, pairs_of, ranks
from sparqlkg.terms import Term

Cell = tuple[str, Value]
"""A text as the graph has it, and one of its readings."""
Preparation = Callable[[str, Value], Value]


@dataclass(frozen=True, eq=False)
class Contents:
    """The distinct cells of each column of one side."""

    columns: dict[PropertyPath, list[Cell]]

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(
            word for cells in self.columns.values() for _, value in cells for word in value.words
        )


Preparer = Callable[[list[Cell], Contents, Contents], Preparation | None]
"""Given a column's cells, its side and the other side: how to rework its values, if at all."""


def tabulate(
    descriptions: Sequence[Description], preparers: Sequence[Preparer], population: int
) -> tuple[tuple[Side, Side], ValueTable]:
    """A column counts as a sample of at least `population` entities.

    A single description is both sides.
    """
    shown, read = cache(shown_text), cache(readings)

    def meanings(rows: list[tuple[int, Term]]) -> tuple[list[Term], list[Cell]]:
        texts = {term: shown(term) for term in dict.fromkeys(term for _, term in rows)}
        orders = day_orders(texts.values())
        terms = [term for term, text in texts.items() for _ in read(text, orders)]
        return terms, [(text, value) for text in texts.values() for value in read(text, orders)]

    found = [
        {path: meanings(rows) for path, rows in sorted(each.values.items())}
        for each in descriptions
    ]
    contents = [Contents({path: cells for path, (_, cells) in own.items()}) for own in found]
    numbers: dict[Value, int] = {}
    columns: list[list[Column]] = [[] for _ in descriptions]
    for end, description in enumerate(descriptions):
        for path, (terms, cells) in found[end].items():
            for preparer in preparers if cells else ():
                if prepare := preparer(cells, contents[end], contents[end - 1]):
                    cells = [(text, prepare(text, value)) for text, value in cells]
            values: dict[Term, list[int]] = {}
            for term, (_, value) in zip(terms, cells, strict=True):
                values.setdefault(term, []).append(numbers.setdefault(value, len(numbers)))
            if values:
                columns[end].append(_column(description, path, values, population))
    held = np.zeros((len(columns), len(numbers)), np.int64)
    for end, own in enumerate(columns):
        for each in own:
            np.add.at(held[end], each.values, 1)
    is_shared = (held.min(axis=0) > 0) & (held.sum(axis=0) > 1)
    sides = [
        Side(
            description.entities,
            {each.path: _trimmed(each, is_shared) for each in own},
            {path: pairs_of(ends) for path, ends in sorted(description.neighbours.items())},
            description.steps,
            find_strata(description),
        )
        for description, own in zip(descriptions, columns, strict=True)
    ]
    return (sides[0], sides[-1]), ValueTable(list(numbers))


def _column(
    description: Description, path: PropertyPath, values: dict[Term, list[int]], population: int
) -> Column:
    entries = {
        (entity, value): term
        for entity, term in description.values[path]
        for value in values.get(term, ())
    }
    entities, numbers = pairs_of(entries)
    terms = np.array(list(entries.values()), object)
    return Column(path, description.closeness[path], entities, numbers, terms, population)


def _trimmed(column: Column, is_shared: Mask) -> Column:
    """Of an entity with very many values, keep the rarest that the other graph has too."""
    if np.bincount(column.entities).max() <= tuning.MOST_VALUES:
        return column
    merit = is_shared[column.values] - column.frequencies / 2
    return column.take(ranks(column.entities, merit) < tuning.MOST_VALUES)
