"""Array types and the few array idioms that the algorithms share."""

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from sparqlkg.shared.bitsets import Bits

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Vectors: TypeAlias = NDArray[np.float32]
Mask: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = Any  # a scipy.sparse.csr_array

_CELLS_AT_ONCE = 500_000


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
    """Sorted. This is several times faster than np.unique."""
    numbers = np.concatenate(parts)
    numbers.sort()
    is_new = np.ones(len(numbers), bool)
    np.not_equal(numbers[1:], numbers[:-1], is_new[1:])
    return np.asarray(numbers[is_new])


def distinct_places(numbers: Ints, limit: int) -> tuple[Ints, Ints]:
    """The distinct ones of some numbers from 0 to `limit`, and each number's place among them."""
    bits = len(numbers).bit_length()
    if limit.bit_length() + bits > 63:
        return np.unique(numbers, return_inverse=True)
    # To sort numbers that carry their positions is several times faster than an indirect sort.
    packed = np.sort((numbers << bits) | np.arange(len(numbers)))
    rising, places = packed >> bits, np.empty(len(numbers), np.int64)
    is_new = np.diff(rising, prepend=-1) != 0
    places[packed & ((1 << bits) - 1)] = np.cumsum(is_new) - 1
    return rising[is_new], places


def union(*parts: Pairs) -> Pairs:
    """The distinct pairs, sorted."""
    codes = distinct(np.empty(0, np.int64), *(part.codes for part in parts))
    return Pairs(codes >> 32, codes & 0xFFFFFFFF)


def joined(*parts: Pairs) -> Pairs:
    """One list of pairs after another."""
    return Pairs(*(np.concatenate(ends) for ends in zip(*parts, strict=True)))


def ranks(groups: Ints, scores: Floats) -> Ints:
    """Each item's place within its group: 0 for the highest score, in single precision."""
    order = np.argsort(_standings(groups, scores), kind="stable")
    places = np.empty(len(groups), np.int64)
    places[order] = spread(np.bincount(groups))[1]
    return places


def _standings(groups: Ints, scores: Floats) -> Ints:
    """One integer that orders by group and then by score sorts much faster than two keys do."""
    bits = np.asarray(-scores, np.float32).view(np.int32)
    found: Ints = groups << 32
    found += np.where(bits < 0, -(bits & 0x7FFFFFFF), bits)
    return found


def is_top(groups: Ints, scores: Floats, length: int) -> Mask:
    """The same as `ranks(groups, scores) < length`, and several times faster."""
    if not len(groups):
        return np.zeros(0, bool)
    standings, sizes = _standings(groups, scores), np.bincount(groups)
    lasts = np.cumsum(sizes) - (sizes - length).clip(0) - 1
    bars = np.sort(standings)[lasts][groups]
    found: Mask = standings < bars
    room = length - np.bincount(groups[found], minlength=len(sizes))
    tied = np.flatnonzero(standings == bars)
    found[tied] = ranks(groups[tied], np.zeros(len(tied))) < room[groups[tied]]
    return found


def first_places(numbers: Ints) -> Ints:
    """Where each of these small numbers first occurs, in rising order."""
    firsts = np.full(numbers.max(initial=0) + 1, len(numbers))
    np.minimum.at(firsts, numbers, np.arange(len(numbers)))
    return np.sort(firsts[firsts < len(numbers)])


def first_numbers(items: Ints) -> tuple[Ints, Ints]:
    """Numbers the distinct items in the order in which they occur, and tells where that is."""
    _, inverse = np.unique(items, return_inverse=True)
    firsts = first_places(inverse)
    numbers = np.empty(len(firsts), np.int64)
    numbers[inverse[firsts]] = np.arange(len(firsts))
    return numbers[inverse], firsts


def is_best(groups: Ints, scores: Floats) -> Mask:
    """Whether each item is the first with its group's highest score."""
    winners = np.flatnonzero(scores == highest(groups, scores, -np.inf)[groups])
    first = np.full(groups.max(initial=0) + 1, len(groups))
    np.minimum.at(first, groups[winners], winners)
    return np.asarray(first[groups] == np.arange(len(groups)))


def is_tied(groups: Ints, scores: Floats) -> Mask:
    """Whether each item shares its group's highest score with another."""
    leads = scores == highest(groups, scores, -np.inf)[groups]
    return np.asarray(leads & (totals(groups, leads)[groups] > 1))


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


def incidence(rows: Ints, columns: Ints, shape: tuple[int, int]) -> Matrix:
    """A matrix with 1 at each given place, however often it is given."""
    matrix = sparse.csr_array((np.ones(len(rows), np.float32), (rows, columns)), shape=shape)
    matrix.data[:] = 1
    return matrix


def rows_with(sizes: Ints, columns: Ints, width: int) -> Matrix:
    """As `incidence`, for columns that come row by row, in rows of these sizes."""
    ones, starts = np.ones(len(columns), np.float32), np.append(0, np.cumsum(sizes))
    matrix = narrowed(sparse.csr_array((ones, columns.copy(), starts), (len(sizes), width)))
    matrix.sum_duplicates()
    matrix.data[:] = 1
    return matrix


def narrowed(matrix: Matrix) -> Matrix:
    """With indices of 32 bits if they fit, which saves a third of its memory."""
    if max(matrix.nnz, *matrix.shape) < 1 << 31:
        matrix.indices = matrix.indices.astype(np.int32, copy=False)
        matrix.indptr = matrix.indptr.astype(np.int32, copy=False)
    return matrix


def scale_columns(matrix: Matrix, factors: Floats) -> Matrix:
    scaled = matrix.copy()
    scaled.data *= factors[scaled.indices]
    scaled.eliminate_zeros()
    return scaled


def only_rows(matrix: Matrix, wanted: Mask) -> Matrix:
    """The other rows are empty."""
    kept = sparse.diags_array(wanted.astype(np.float32)).tocsr() @ matrix
    kept.eliminate_zeros()
    return kept.sorted_indices()


def row_sums(matrix: Matrix) -> Floats:
    return np.asarray(matrix.sum(axis=1), np.float64)


def row_sizes(matrix: Matrix, rows: Ints) -> Ints:
    return np.asarray(matrix.indptr[rows + 1] - matrix.indptr[rows], np.int64)


def row_products(left: Matrix, right: Matrix, pairs: Pairs) -> Floats:
    """The dot product of the two rows of each pair."""
    cells = row_sizes(left, pairs.left) + row_sizes(right, pairs.right)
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


class Resemblance:
    """Dice's coefficient. Unlike the cosine, it tells a row from a fainter copy of that row."""

    def __init__(self, left: Matrix, right: Matrix) -> None:
        self.left, self.right = left, right
        self._squares = _row_squares(left), _row_squares(right)

    def of(self, pairs: Pairs) -> Floats:
        squares = self._squares[0][pairs.left] + self._squares[1][pairs.right]
        return ratio(2 * row_products(self.left, self.right, pairs), squares)


def _row_squares(matrix: Matrix) -> Floats:
    return row_sums(sparse.csr_array((matrix.data**2, matrix.indices, matrix.indptr), matrix.shape))


def ratio(above: Floats, below: Floats) -> Floats:
    """0 where there is nothing below."""
    return np.asarray(np.divide(above, below, out=np.zeros(np.shape(above)), where=below > 0))


def costed_slices(costs: Ints, limit: int) -> list[slice]:
    """Consecutive items that cost about `limit` together."""
    if len(costs) and costs.sum() < limit:
        return [slice(0, len(costs))]
    starts = np.flatnonzero(np.diff(np.cumsum(costs) // limit, prepend=-1)).tolist()
    return [slice(*ends) for ends in zip(starts, [*starts[1:], len(costs)], strict=False)]
