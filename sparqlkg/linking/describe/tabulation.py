"""Lays out the values of both descriptions in columns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column, Side
from sparqlkg.linking.describe.normalising import Place, Preparers, normalise
from sparqlkg.linking.describe.paths import Description
from sparqlkg.linking.describe.rows import CodedRows
from sparqlkg.linking.describe.strata import find_strata
from sparqlkg.linking.describe.value_table import ValueTable, value_numbers
from sparqlkg.model.links import PropertyPath
from sparqlkg.parallel.executor import Executor
from sparqlkg.shared.arrays import Mask, Pairs, first_numbers, pairs_of, ranks, runs
from sparqlkg.shared.texts import Texts


def tabulate(
    executor: Executor, descriptions: Sequence[Description], preparers: Preparers, population: int
) -> tuple[tuple[Side, Side], ValueTable]:
    """Takes the values out of the descriptions. A single description is both sides.

    A column counts as a sample of at least `population` entities.
    """
    rows, terms = _take_rows(descriptions)
    executor.expect(sum(each.size for each in rows.values()))
    terms = executor.spill(terms)
    parts, readings = normalise(executor, terms, len(descriptions), preparers)
    numbers, firsts = value_numbers(parts, [each.right for each in readings.values()])
    table = executor.spill(ValueTable(parts, firsts))
    del parts
    columns: list[list[Column]] = [[] for _ in descriptions]
    held = np.zeros((len(columns), table.size), np.int64)
    for end, path in [*readings]:
        own = readings.pop((end, path)).left
        values, numbers = numbers[: len(own)], numbers[len(own) :]
        if len(own):
            column = _column(path, rows.pop((end, path)), terms[end, path], Pairs(own, values))
            closeness = descriptions[end].closeness[path]
            columns[end].append(replace(column, closeness=closeness, population=population))
            np.add.at(held[end], column.values, 1)
    is_shared = (held.min(axis=0) > 0) & (held.sum(axis=0) > 1)
    sides = [
        Side(
            executor.spill(description.entities),
            executor.spill({each.path: _trimmed(each, is_shared) for each in own}),
            {path: pairs_of(ends) for path, ends in sorted(description.neighbours.items())},
            description.steps,
            find_strata(description),
        )
        for description, own in zip(descriptions, columns, strict=True)
    ]
    return (sides[0], sides[-1]), table


def _take_rows(
    descriptions: Sequence[Description],
) -> tuple[dict[Place, Pairs], dict[Place, Texts]]:
    """For each column, its entities with the positions of their terms, and those terms."""
    rows, terms = {}, {}
    for end, description in enumerate(descriptions):
        for path in sorted(description.values):
            own = CodedRows.of(description.values.pop(path))
            rows[end, path], terms[end, path] = Pairs(own.entities, own.codes), Texts.of(own.terms)
    return rows, terms


def _column(path: PropertyPath, rows: Pairs, terms: Texts, readings: Pairs) -> Column:
    """`readings` has each term's position with each of its values, in the order of the terms."""
    counts = np.bincount(readings.left, minlength=len(terms))
    sizes = counts[rows.right]
    at = runs((np.cumsum(counts) - counts)[rows.right], sizes)
    entries, codes = Pairs(np.repeat(rows.left, sizes), readings.right[at]), readings.left[at]
    if not np.diff(entries.left).all():
        # Two spellings of one value are one entry, which shows the last of them.
        numbers, firsts = first_numbers(entries.codes)
        lasts = np.zeros(len(firsts), np.int64)
        np.maximum.at(lasts, numbers, np.arange(len(numbers)))
        entries, codes = entries.take(firsts), codes[lasts]
    return Column(path, 1.0, entries.left, entries.right, terms.view(codes))


def _trimmed(column: Column, is_shared: Mask) -> Column:
    """Of an entity with very many values, keep the rarest that the other graph has too."""
    if np.bincount(column.entities).max() <= tuning.MOST_VALUES:
        return column
    merit = is_shared[column.values] - column.frequencies / 2
    return column.take(ranks(column.entities, merit) < tuning.MOST_VALUES)
