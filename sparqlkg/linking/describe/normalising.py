"""Reads the terms of all columns as values, part by part."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.cells import Contents, Preparer, Readings, sample_of
from sparqlkg.linking.describe.dates import day_orders
from sparqlkg.linking.describe.value_table import Forms
from sparqlkg.linking.describe.values import readings, shown_text
from sparqlkg.model.links import PropertyPath
from sparqlkg.parallel.executor import Executor, slices
from sparqlkg.shared.arrays import Ints, costed_slices, evenly, spread
from sparqlkg.shared.texts import Texts

Place = tuple[int, PropertyPath]
"""A column's side and path."""
Preparers = Callable[[Sequence[Contents]], Sequence[Preparer]]


class _Stretch(NamedTuple):
    """Some of the terms of one column."""

    place: Place
    terms: slice
    day_orders: tuple[bool, ...]


class _Shared(NamedTuple):
    terms: dict[Place, Texts]
    contents: Sequence[Contents]
    preparers: Sequence[Preparer]


def normalise(
    executor: Executor, terms: dict[Place, Texts], sides: int, preparers: Preparers
) -> Iterator[tuple[Place, Ints, Forms]]:
    """Column by column, in stretches: the term that each value comes from, and the values."""
    stretches = []
    for place, own in terms.items():
        orders = day_orders(map(shown_text, own.take(evenly(len(own), tuning.TERMS_FOR_DATES))))
        stretches += [_Stretch(place, x, orders) for x in slices(len(own), tuning.TERMS_AT_ONCE)]
    sizes = np.array([each.terms.stop - each.terms.start for each in stretches], np.int64)
    parts = costed_slices(sizes, tuning.TERMS_AT_ONCE)
    answers = executor.map(_read, terms, [stretches[part] for part in parts], "Reading values")
    read = [*zip((each.place for each in stretches), chain.from_iterable(answers), strict=True)]
    by_column: dict[Place, list[Readings]] = {}
    for place, found in read:
        by_column.setdefault(place, []).append(found)
    # How a column is reworked depends on the words and scripts of both sides.
    contents = [
        Contents.of(
            {at[1]: sample_of(terms[at], own) for at, own in by_column.items() if at[0] == end},
            (found for place, found in read if place[0] == end),
        )
        for end in range(sides)
    ]
    shared = _Shared(terms, contents, preparers(contents))
    reworked = executor.map(_rework, shared, [read[part] for part in parts], "Preparing values")
    for (place, found), forms in zip(read, chain.from_iterable(reworked), strict=True):
        yield place, found.owners, forms


def _read(terms: dict[Place, Texts], stretches: list[_Stretch]) -> list[Readings]:
    # Many paths of a graph lead to the same terms.
    read, answer = cache(readings) if len(stretches) > 2 else readings, []
    for place, part, orders in stretches:
        texts = map(shown_text, terms[place].take(np.arange(part.start, part.stop)))
        found = [read(text, orders) for text in texts]
        owners, _ = spread(np.fromiter(map(len, found), np.int64, len(found)))
        answer.append(Readings.of(owners + part.start, [*chain.from_iterable(found)]))
    return answer


def _rework(shared: _Shared, read: list[tuple[Place, Readings]]) -> list[Forms]:
    answer = []
    for place, found in read:
        own, other = shared.contents[place[0]], shared.contents[place[0] - 1]
        sample = own.columns[place[1]]
        every = np.arange(len(found))
        texts, values = found.shown(shared.terms[place], every), found.values(every)
        for preparer in shared.preparers if values else ():
            if prepare := preparer(sample, own, other):
                sample = [(text, prepare(text, value)) for text, value in sample]
                values = [*map(prepare, texts, values)]
        answer.append(Forms.of(values))
    return answer
