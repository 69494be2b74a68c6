"""A number for each of many pairs: worked out in parts, and only once."""

from collections.abc import Callable

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.parallel.executor import Executor, slices
from sparqlkg.shared.arrays import Floats, Ints, Pairs, union

Values = Callable[[Pairs], Floats]


def in_parts(executor: Executor, compute: Values, pairs: Pairs, title: str) -> Floats:
    """`compute` must give a pair the same, whatever other pairs it is asked about."""
    if pairs.size <= tuning.PAIRS_AT_ONCE // 4:
        return compute(pairs)
    most = min(tuning.PAIRS_AT_ONCE, -(-pairs.size // 4))
    parts = [pairs.take(part) for part in slices(pairs.size, most)]
    return np.concatenate([*executor.map(_call, compute, parts, title)])


def _call(compute: Values, pairs: Pairs) -> Floats:
    return compute(pairs)


def unordered(pairs: Pairs) -> Pairs:
    return Pairs(np.minimum(*pairs), np.maximum(*pairs))


def position_in(codes: Ints, wanted: Ints) -> Ints:
    """Among sorted codes, or -1."""
    if not len(codes):
        return np.full(len(wanted), -1)
    at = np.searchsorted(codes[:-1], wanted)
    return np.where(codes[at] == wanted, at, -1)


class Remembered:
    """Threads may share it. At worst, one of them forgets what another has found."""

    def __init__(self, compute: Values, *, is_symmetric: bool = True) -> None:
        self._compute, self._is_symmetric = compute, is_symmetric
        self._known: tuple[Ints, Floats] = np.empty(0, np.int64), np.empty(0)

    def __call__(self, pairs: Pairs) -> Floats:
        pairs = unordered(pairs) if self._is_symmetric else pairs
        codes, values = self._known
        at = position_in(codes, pairs.codes)
        if (new := union(pairs.take(at < 0))).size:
            places = np.searchsorted(codes, new.codes)
            values = np.insert(values, places, self._compute(new))
            codes = np.insert(codes, places, new.codes)
            self._known, at = (codes, values), position_in(codes, pairs.codes)
        return values[at]
