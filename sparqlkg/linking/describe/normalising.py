"""Reads the terms of all columns as values, part by part.

Many paths of a graph end in one property, and so at the same terms. Their columns are pooled.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.cells import (
    SAMPLE,
    Cell,
    Contents,
    Preparation,
    Preparer,
    Readings,
    cells_at,
)
from sparqlkg.linking.describe.dates import day_orders
from sparqlkg.linking.describe.value_table import Forms
from sparqlkg.linking.describe.values import readings, shown_text
from sparqlkg.model.links import PropertyPath
from sparqlkg.parallel.executor import Executor, slices
from sparqlkg.shared.arrays import Ints, Pairs, costed_slices, distinct, evenly, runs, spread
from sparqlkg.shared.texts import Numbering, Texts

Place = tuple[int, PropertyPath]
"""A column's side and path."""
Preparers = Callable[[Sequence[Contents]], Sequence[Preparer]]
_Item = TypeVar("_Item")


@dataclass
class _Pool:
    terms: Texts
    day_orders: tuple[bool, ...]
    columns: dict[Place, Ints | None]
    """Where each column's terms are among these. None for all, in their order."""
    readings: list[Readings] = field(default_factory=list)

    def readings_of(self) -> Iterator[tuple[Place, Pairs]]:
        """For each column: its terms' positions, each with those of its readings in the pool."""
        owners = np.concatenate([each.owners for each in self.readings])
        counts = np.bincount(owners, minlength=len(self.terms))
        starts = np.cumsum(counts) - counts
        for place, at in self.columns.items():
            if at is None:
                yield place, Pairs(owners, np.arange(len(owners)))
            else:
                yield place, Pairs(spread(counts[at])[0], runs(starts[at], counts[at]))


class _Stretch(NamedTuple):
    """Some of the terms of one pool."""

    pool: int
    terms: slice
    day_orders: tuple[bool, ...]


class _Task(NamedTuple):
    """Some readings of one pool, and a column that shows how to rework them."""

    pool: int
    readings: Readings
    place: Place


class _Shared(NamedTuple):
    terms: list[Texts]
    contents: Sequence[Contents]
    preparers: Sequence[Preparer]

    def preparations(self, place: Place) -> list[Preparation | None]:
        own, other = self.contents[place[0]], self.contents[place[0] - 1]
        sample = own.columns[place[1]]
        return [each(sample, own, other) for each in self.preparers if sample]


def normalise(
    executor: Executor, terms: dict[Place, Texts], sides: int, preparers: Preparers
) -> tuple[list[Forms], dict[Place, Pairs]]:
    """The values, and for each column its terms' positions, each with those of its values."""
    pools = [*_pools(terms)]
    pooled = [each.terms for each in pools]
    stretches = [
        _Stretch(number, part, pool.day_orders)
        for number, pool in enumerate(pools)
        for part in slices(len(pool.terms), tuning.TERMS_AT_ONCE)
    ]
    parts = _in_parts(stretches, [each.terms.stop - each.terms.start for each in stretches])
    answers = executor.map(_read, pooled, parts, "Reading values")
    for stretch, found in zip(stretches, chain.from_iterable(answers), strict=True):
        pools[stretch.pool].readings.append(found)
    # How a column is reworked depends on the words and scripts of both sides.
    contents = [_contents(pools, end) for end in range(sides)]
    shared = _Shared(pooled, contents, preparers(contents))
    tasks: list[_Task] = []
    values, size = {}, 0
    for number, pool in enumerate(pools):
        offsets: dict[tuple[bool, ...], int] = {}
        for place, own in pool.readings_of():
            recipe = tuple(map(bool, shared.preparations(place) if len(pool.columns) > 1 else ()))
            if recipe not in offsets:
                offsets[recipe], size = size, size + sum(map(len, pool.readings))
                tasks += [_Task(number, each, place) for each in pool.readings]
            values[place] = Pairs(own.left, own.right + offsets[recipe])
    batches = _in_parts(tasks, [len(each.readings) for each in tasks])
    forms = chain.from_iterable(executor.map(_rework, shared, batches, "Preparing values"))
    return [Forms.of([]), *forms], {place: values[place] for place in terms}


def _pools(terms: dict[Place, Texts]) -> Iterator[_Pool]:
    by_property: dict[tuple[int, str], list[Place]] = defaultdict(list)
    for place in terms:
        by_property[place[0], place[1][-1]].append(place)
    for places in by_property.values():
        by_orders: dict[tuple[bool, ...], list[Place]] = defaultdict(list)
        shown = cache(shown_text) if len(places) > 1 else shown_text
        for place in places:
            sample = terms[place].take(evenly(len(terms[place]), tuning.TERMS_FOR_DATES))
            by_orders[day_orders(map(shown, sample))].append(place)
        for orders, own in by_orders.items():
            if len(own) == 1:
                yield _Pool(terms[own[0]], orders, {own[0]: None})
            else:
                numbering = Numbering()
                columns: dict[Place, Ints | None] = {x: numbering.of(terms[x]) for x in own}
                yield _Pool(Texts.of(numbering.texts), orders, columns)


def _in_parts(items: list[_Item], sizes: list[int]) -> list[list[_Item]]:
    return [items[part] for part in costed_slices(np.array(sizes, np.int64), tuning.TERMS_AT_ONCE)]


def _contents(pools: list[_Pool], end: int) -> Contents:
    own = [pool for pool in pools if next(iter(pool.columns))[0] == end]
    samples: dict[PropertyPath, list[Cell]] = {}
    for pool in own:
        wanted = {path: x.right[:: x.size // SAMPLE + 1] for (_, path), x in pool.readings_of()}
        at = distinct(*wanted.values())
        cells = dict(zip(at.tolist(), cells_at(pool.terms, pool.readings, at), strict=True))
        samples |= {path: [*map(cells.__getitem__, x.tolist())] for path, x in wanted.items()}
    return Contents.of(samples, (each for pool in own for each in pool.readings))


def _read(terms: list[Texts], stretches: list[_Stretch]) -> list[Readings]:
    answer = []
    for pool, part, orders in stretches:
        texts = map(shown_text, terms[pool].take(np.arange(part.start, part.stop)))
        found = [readings(text, orders) for text in texts]
        owners, _ = spread(np.fromiter(map(len, found), np.int64, len(found)))
        answer.append(Readings.of(owners + part.start, [*chain.from_iterable(found)]))
    return answer


def _rework(shared: _Shared, tasks: list[_Task]) -> list[Forms]:
    answer = []
    for pool, found, place in tasks:
        every = np.arange(len(found))
        texts, values = found.shown(shared.terms[pool], every), found.values(every)
        for prepare in filter(None, shared.preparations(place)):
            values = [*map(prepare, texts, values)]
        answer.append(Forms.of(values))
    return answer
