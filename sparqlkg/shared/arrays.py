"""Array types and the few array idioms that the algorithms share."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from sparqlkg.shared.bitsets import Bits
from sparqlkg.terms import Term

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Vectors: TypeAlias = NDArray[np.float32]
Mask: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = Any  # a scipy.sparse.csr_array

_CELLS_AT_ONCE = 4_000_000


class Pairs(NamedTuple):
    """Pairs of a left and a right entity. `pairs[side]` is the array of one side."""

    left: Ints
    right: Ints

    @property
    def size(self) -> int:
        return len(self.left)

    @property
    def codes(self) -> Ints:
        """One number for each pair, in the pairs' own order."""
        return (self.left << 32) | self.right

    def take(self, which: Ints | Mask | slice) -> "Pairs":
        return Pairs(self.left[which], self.right[which])

    def find(self, wanted: "Pairs") -> Ints:
        """The position of each wanted pair, or -1."""
        order = np.argsort(self.codes)
        at = np.append(order, -1)[np.searchsorted(self.codes, wanted.codes, sorter=order)]
        return np.where(np.append(self.codes, -1)[at] == wanted.codes, at, -1)

    def among(self, others: "Pairs") -> Mask:
        if not others.size:
            return np.zeros(self.size, bool)
        known = np.sort(others.codes)
        return np.asarray(known[np.searchsorted(known[:-1], self.codes)] == self.codes)


def pairs_of(pairs: Iterable[tuple[int, int]]) -> Pairs:
    table = np.array(list(pairs), dtype=np.int64).reshape(-1, 2)
    return Pairs(table[:, 0], table[:, 1])


def distinct(*parts: Ints) -> Ints:
    """Sorted, for numbers that are not negative. This is several times faster than np.unique."""
    numbers = np.sort(np.concatenate(parts))
    return np.asarray(numbers[np.diff(numbers, prepend=-1) != 0])


def union(*parts: Pairs) -> Pairs:
    """The distinct pairs, sorted."""
    codes = distinct(np.empty(0, np.int64), *(part.codes for part in parts))
    return Pairs(codes >> 32, codes & 0xFFFFFFFF)


def joined(*parts: Pairs) -> Pairs:
    """One list of pairs after another."""
    return Pairs(*(np.concatenate(ends) for ends in zip(*parts, strict=True)))


def ranks(groups: Ints, scores: Floats) -> Ints:
    """Each item's place within its group: 0 for the highest score, in single precision."""
    # One integer that orders by group and then by score sorts much faster than two keys do.
    bits = np.asarray(-scores, np.float32).view(np.int32).astype(np.int64)
    order = np.argsort(
        (groups << 32) + np.where(bits < 0, -(bits & 0x7FFFFFFF), bits), kind="stable"
    )
    places = np.empty(len(groups), np.int64)
    places[order] = spread(np.bincount(groups))[1]
    return places


def is_best(groups: Ints, scores: Floats) -> Mask:
    """Whether each item is the first with its group's highest score."""
    winners = np.flatnonzero(scores == highest(groups, scores, -np.inf)[groups])
    first = np.full(groups.max(initial=0) + 1, len(groups))
    np.minimum.at(first, groups[winners], winners)
    return np.asarray(first[groups] == np.arange(len(groups)))


def is_tied(groups: Ints, scores: Floats) -> Mask:
    """Whether each item shares its group's highest score with another."""
    is_top = scores == highest(groups, scores, -np.inf)[groups]
    return np.asarray(is_top & (totals(groups, is_top)[groups] > 1))


def best_other(groups: Ints, scores: Floats, least: float = 0) -> Floats:
    """For each item, the highest score of another item in its group, and at least `least`."""
    best = is_best(groups, scores)
    others = highest(groups, np.where(best, least, scores), least)
    return np.where(best, others[groups], highest(groups, scores, least)[groups])


def totals(groups: Ints, amounts: Floats | Mask, size: int = 0) -> Floats:
    return np.bincount(groups, amounts, size).astype(np.float64)


def spread(sizes: Ints) -> tuple[Ints, Ints]:
    """For groups of these sizes laid end to end: each item's group, and its place in the group."""
    groups = np.repeat(np.arange(len(sizes)), sizes)
    return groups, np.arange(len(groups)) - np.repeat(np.cumsum(sizes) - sizes, sizes)


def runs(starts: Ints, sizes: Ints) -> Ints:
    """So many consecutive numbers from each start, laid end to end."""
    shifts = np.repeat(starts - np.cumsum(sizes) + sizes, sizes)
    return np.asarray(shifts + np.arange(len(shifts)))


def evenly(size: int, most: int) -> Ints:
    """At most so many positions, spread over a list of this size."""
    return np.arange(size) if size <= most else np.arange(most) * size // most


def highest(groups: Ints, scores: Floats, least: float, size: int = 0) -> Floats:
    """Each group's highest score, and at least `least`."""
    found = np.full(max(groups.max(initial=0) + 1, size), least, np.float64)
    np.maximum.at(found, groups, scores)
    return found


def bits_of(numbers: ArrayLike) -> Bits:
    places = np.asarray(numbers, dtype=np.int64)
    flags = np.zeros(places.max(initial=0) + 1, dtype=np.bool_)
    flags[places] = True
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def numbers_in(bits: Bits) -> Ints:
    """The members in rising order. For a small set, `bitsets.indices` is quicker."""
    packed = np.frombuffer(bits.to_bytes((bits.bit_length() + 7) // 8, "little"), dtype=np.uint8)
    return np.flatnonzero(np.unpackbits(packed, bitorder="little").view(np.bool_))


def columns_of(answer: bytes) -> list[list[Term]]:
    """Cutting a large answer by column is several times faster than making its rows."""
    header, _, rows = answer.decode().partition("\n")
    cells, width = rows.replace("\n", "\t").split("\t")[:-1], header.count("\t") + 1
    return [cells[column::width] for column in range(width)]


def incidence(rows: Ints, columns: Ints, shape: tuple[int, int]) -> Matrix:
    """A matrix with 1 at each given place, however often it is given."""
    matrix = sparse.csr_array((np.ones(len(rows), np.float32), (rows, columns)), shape=shape)
    matrix.data[:] = 1
    return matrix


def numbered(groups: Sequence[Sequence[str]]) -> tuple[Matrix, list[str]]:
    """A row for each group of strings and a column for each distinct string, and those strings."""
    numbers: dict[str, int] = {}
    columns = [numbers.setdefault(each, len(numbers)) for each in chain.from_iterable(groups)]
    rows, _ = spread(np.fromiter(map(len, groups), np.int64, len(groups)))
    return incidence(rows, np.array(columns, np.int64), (len(groups), len(numbers))), list(numbers)


def scale_columns(matrix: Matrix, factors: Floats) -> Matrix:
    scaled = matrix.copy()
    scaled.data *= factors[scaled.indices]
    scaled.eliminate_zeros()
    return scaled


def row_sums(matrix: Matrix) -> Floats:
    return np.asarray(matrix.sum(axis=1), np.float64)


def row_products(left: Matrix, right: Matrix, pairs: Pairs) -> Floats:
    """The dot product of the two rows of each pair."""
    cells = np.diff(left.indptr)[pairs.left] + np.diff(right.indptr)[pairs.right]
    parts = [
        row_sums(left[pairs.left[part]].multiply(right[pairs.right[part]]))
        for part in costed_slices(cells, _CELLS_AT_ONCE)
    ]
    return np.concatenate([np.empty(0), *parts])


def unit_vectors(vectors: Vectors) -> Vectors:
    """Each row at length 1. A row of zeros stays."""
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True).clip(1e-9))


def vector_products(left: Vectors, right: Vectors, pairs: Pairs) -> Floats:
    """As `row_products`, for dense rows."""
    found = np.empty(pairs.size)
    for part in costed_slices(np.full(pairs.size, left.shape[1]), _CELLS_AT_ONCE):
        found[part] = np.einsum("ij,ij->i", left[pairs.left[part]], right[pairs.right[part]])
    return found


def resemblances(left: Matrix, right: Matrix, pairs: Pairs) -> Floats:
    """Dice's coefficient. Unlike the cosine, it tells a row from a fainter copy of that row."""
    squares = row_sums(left.power(2))[pairs.left] + row_sums(right.power(2))[pairs.right]
    return ratio(2 * row_products(left, right, pairs), squares)


def ratio(above: Floats, below: Floats) -> Floats:
    """0 where there is nothing below."""
    return np.asarray(np.divide(above, below, out=np.zeros(np.shape(above)), where=below > 0))


def costed_slices(costs: Ints, limit: int) -> list[slice]:
    """Consecutive items that cost about `limit` together."""
    starts = np.flatnonzero(np.diff(np.cumsum(costs) // limit, prepend=-1)).tolist()
    return [slice(*ends) for ends in zip(starts, [*starts[1:], len(costs)], strict=False)]
