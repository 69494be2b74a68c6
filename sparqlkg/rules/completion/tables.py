"""Terms as numbers, and tables of such numbers."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count

import numpy as np

from sparqlkg.shared.arrays import Ints, runs
from sparqlkg.terms import Term


class Numbering:
    """Numbers terms as they turn up. For one thread."""

    def __init__(self) -> None:
        self._numbers: dict[Term, int] = defaultdict(count().__next__)
        self._terms: list[Term] = []

    def numbers(self, terms: Sequence[Term]) -> Ints:
        return np.fromiter(map(self._numbers.__getitem__, terms), np.int64, len(terms))

    def terms(self, numbers: Ints) -> list[Term]:
        if numbers.max(initial=-1) >= len(self._terms):
            self._terms = list(self._numbers)
        return [self._terms[number] for number in numbers.tolist()]


class Table:
    """Columns of numbers, sorted by the first."""

    def __init__(self, *columns: Ints) -> None:
        order = np.argsort(columns[0])
        self._keys, *self._others = (column[order] for column in columns)

    def find(self, keys: Ints) -> list[Ints]:
        """For each row that has one of the keys: the index of that key, and the other columns."""
        first = np.searchsorted(self._keys, keys)
        sizes = np.searchsorted(self._keys, keys, side="right") - first
        index, rows = np.repeat(np.arange(len(keys)), sizes), runs(first, sizes)
        return [index, *(column[rows] for column in self._others)]


def summed(keys: Sequence[Ints], amounts: Ints) -> list[Ints]:
    """The distinct rows of the key columns, and as a last column the sum of the amounts of each."""
    order = np.lexsort(tuple(keys))
    columns = [each[order] for each in keys]
    starts = np.flatnonzero(np.any([np.diff(each, prepend=-1) for each in columns], axis=0))
    return [*(each[starts] for each in columns), np.add.reduceat(amounts[order], starts)]


def stacked(parts: Sequence[Sequence[Ints]], width: int) -> list[Ints]:
    """Tables of `width` columns, one below another."""
    nothing = [np.zeros(0, np.int64)] * width
    return [np.concatenate(column) for column in zip(nothing, *parts, strict=True)]
