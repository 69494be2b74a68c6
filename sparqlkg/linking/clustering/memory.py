"""Each round asks about much the same pairs, and about each both ways round. It is done once."""

from functools import cached_property, partial

import numpy as np

from sparqlkg.linking.blocking.tfidf import Likeness
from sparqlkg.linking.clustering.pairs import Values, position_in, unordered
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.measures.comparer import Comparer
from sparqlkg.shared.arrays import Floats, Pairs, union


class Remembered:
    def __init__(self, compute: Values, *, is_symmetric: bool = True) -> None:
        self._compute, self._is_symmetric = compute, is_symmetric
        self._codes, self._values = np.empty(0, np.int64), np.empty(0)

    def __call__(self, pairs: Pairs) -> Floats:
        pairs = unordered(pairs) if self._is_symmetric else pairs
        at = position_in(self._codes, pairs.codes)
        if (new := union(pairs.take(at < 0))).size:
            places = np.searchsorted(self._codes, new.codes)
            self._values = np.insert(self._values, places, self._compute(new))
            self._codes = np.insert(self._codes, places, new.codes)
            at = position_in(self._codes, pairs.codes)
        return self._values[at]


class RememberedLikeness(Likeness):
    @cached_property
    def _remembered(self) -> Remembered:
        return Remembered(super().of)

    def of(self, pairs: Pairs) -> Floats:
        return self._remembered(pairs)


class RememberingComparer(Comparer):
    @cached_property
    def _remembered(self) -> dict[object, Remembered]:
        return {}

    def similarity(self, left: Column, right: Column, measure: str, values: Pairs) -> Floats:
        if (key := (left.path, right.path, measure)) not in self._remembered:
            compute = partial(super().similarity, left, right, measure)
            self._remembered[key] = Remembered(compute, is_symmetric=left.path == right.path)
        return self._remembered[key](values)
