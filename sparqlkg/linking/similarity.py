"""Compares the values that pairs of entities have in two columns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import fuzz
from rapidfuzz.distance import OSA
from rapidfuzz.process import cpdist
from scipy import sparse

from sparqlkg.linking.columns import Column, ValueTable
from sparqlkg.model.linker import LEVELS, Measure
from sparqlkg.shared.arrays import (
    Floats,
    Ints,
    Matrix,
    Pairs,
    costed_slices,
    is_best,
    ratio,
    row_sums,
    scale_columns,
    spread,
    totals,
)

NEAR = 0.75

_ALMOST = 0.99
_BY_CHANCE = 0.4  # unrelated texts of one language are this alike by their edits
_LONGEST_PART = 40  # characters
_VALUE_PAIRS_AT_ONCE = 1_000_000
# Numbers are near if few of the columns' numbers lie between them: the share, and its similarity.
_GAPS = np.log([1e-5, 0.001, 0.005, 0.02, 0.06, 0.15, 1.0])
_GAP_SIMILARITIES = [_ALMOST, 0.87, 0.75, 0.6, 0.45, 0.3, 0.0]


@dataclass(frozen=True)
class Agreement:
    """The outcome for those pairs in which both entities have a value."""

    pairs: Ints
    """Positions among the pairs that were asked about."""
    similarity: Floats
    frequency: Floats
    """How common the best-matching value is."""
    entries: Pairs
    """That value's entry in each column."""
    least_frequency: float
    """The frequency of a value that one entity has."""

    @cached_property
    def levels(self) -> Ints:
        return np.searchsorted(LEVELS, self.similarity, side="right") - 1


class Comparer:
    def __init__(self, table: ValueTable, word_rarity: Floats) -> None:
        self.table = table
        self._words = scale_columns(table.words, word_rarity).sorted_indices()
        self._masses = row_sums(self._words)
        self._sizes: Ints = np.diff(self._words.indptr).astype(np.int64)
        self._cells = Pairs(spread(self._sizes)[0], self._words.indices).codes

    def weighted_words(self, values: Ints) -> Matrix:
        """A row for each value, of unit length."""
        words = self._words[values]
        return sparse.diags_array(row_sums(words.power(2)) ** -0.5) @ words

    def is_numeric(self, column: Column) -> bool:
        return bool(np.isnan(self.table.numbers[column.values]).mean() < 0.3)

    def measures_for(self, left: Column, right: Column) -> tuple[Measure, ...]:
        if self.is_numeric(left) and self.is_numeric(right):
            return ("text", "number")
        shorter, longer = sorted(self.table.lengths[each.values].mean() for each in (left, right))
        return (
            ("text", "part") if 1.3 * shorter <= longer and shorter <= _LONGEST_PART else ("text",)
        )

    def compare(self, left: Column, right: Column, measure: Measure, pairs: Pairs) -> Agreement:
        left_starts, left_sizes = left.spans(pairs.left)
        right_starts, right_sizes = right.spans(pairs.right)
        sizes = left_sizes * right_sizes
        both = np.flatnonzero(sizes)
        similarity, frequency = np.empty((2, len(both)))
        best = Pairs(np.empty(len(both), np.int64), np.empty(len(both), np.int64))
        for part in costed_slices(sizes[both], _VALUE_PAIRS_AT_ONCE):
            at = both[part]
            owner, place = spread(sizes[at])
            row, column = np.divmod(place, right_sizes[at][owner])
            entries = Pairs(left_starts[at][owner] + row, right_starts[at][owner] + column)
            alike = self._similarity(left, right, measure, entries)
            common = np.maximum(left.frequencies[entries.left], right.frequencies[entries.right])
            # Of equally similar values, the rarest says the most.
            first = np.flatnonzero(is_best(owner, alike - common * 1e-6))
            similarity[part] = alike[first]
            if len(owner) > len(at):
                mean = np.maximum(
                    _mean_best(owner, row, left_sizes[at], alike),
                    _mean_best(owner, column, right_sizes[at], alike),
                )
                similarity[part] -= (alike[first] - mean) / 3
            frequency[part] = common[first]
            best.left[part], best.right[part] = entries.take(first)
        return Agreement(
            both, similarity, frequency, best, max(left.least_frequency, right.least_frequency)
        )

    def _similarity(self, left: Column, right: Column, measure: Measure, entries: Pairs) -> Floats:
        values = Pairs(left.values[entries.left], right.values[entries.right])
        equal = values.left == values.right
        if measure == "link":
            return np.asarray(equal, np.float64)
        for classes in self.table.equality_classes:
            equal |= classes[values.left] == classes[values.right]
        codes, inverse = np.unique(values.codes[~equal], return_inverse=True)
        distinct = Pairs(codes >> 32, codes & 0xFFFFFFFF)
        if measure == "number":
            near = self._nearness(left, right, distinct)
        elif measure == "part":
            near = self._containment(distinct)
        else:
            near = self._resemblance(distinct)
        similarity: Floats = np.ones(values.size)
        similarity[~equal] = near[inverse]
        return similarity

    def _resemblance(self, values: Pairs) -> Floats:
        """By edits in either word order, or by shared words, whichever is higher."""
        table = self.table
        by_edits = _edit_similarity(table.joined, values)
        at = np.flatnonzero(table.is_unordered[values.left] | table.is_unordered[values.right])
        by_edits[at] = np.maximum(by_edits[at], _edit_similarity(table.ordered, values.take(at)))
        shared = self._shared_mass(values)
        masses = self._masses[values.left], self._masses[values.right]
        by_words = (ratio(shared, np.minimum(*masses)) * 2 + ratio(shared, np.maximum(*masses))) / 3
        return np.asarray(np.minimum(np.maximum(by_edits, by_words), _ALMOST))

    def _shared_mass(self, values: Pairs) -> Floats:
        words, shared = self._words, np.empty(values.size)
        sizes = self._sizes[values.left]
        for part in costed_slices(sizes, _VALUE_PAIRS_AT_ONCE):
            owner, place = spread(sizes[part])
            cells = words.indptr[values.left[part]][owner] + place
            wanted = Pairs(values.right[part][owner], words.indices[cells]).codes
            is_shared = self._cells[np.searchsorted(self._cells[:-1], wanted)] == wanted
            shared[part] = totals(owner, words.data[cells] * is_shared, len(sizes[part]))
        return shared

    def _containment(self, values: Pairs) -> Floats:
        """How well the shorter text is found within the longer."""
        texts = self.table.joined
        found = cpdist(texts[values.left], texts[values.right], scorer=fuzz.partial_ratio) / 100
        # A short text is half found in almost any long one.
        return np.minimum(np.asarray(found, np.float64) ** 1.5, _ALMOST)

    def _nearness(self, left: Column, right: Column, values: Pairs) -> Floats:
        numbers = self.table.numbers
        scale = np.sort(numbers[np.concatenate((left.values, right.values))])
        ends = np.sort([numbers[values.left], numbers[values.right]], axis=0)
        between = np.searchsorted(scale, ends[1], "right") - np.searchsorted(scale, ends[0], "left")
        near = np.interp(np.log(np.maximum(between - 1, 1) / len(scale)), _GAPS, _GAP_SIMILARITIES)
        return np.where(np.isnan(ends[1]), 0.0, np.where(ends[0] == ends[1], 1.0, near))


def _edit_similarity(texts: NDArray[np.object_], values: Pairs) -> Floats:
    left, right = texts[values.left].tolist(), texts[values.right].tolist()
    found = cpdist(left, right, scorer=OSA.normalized_similarity, score_cutoff=_BY_CHANCE)
    return np.asarray(found, np.float64)


def _mean_best(owner: Ints, place: Ints, sizes: Ints, alike: Floats) -> Floats:
    """For each pair, the mean over one entity's values of the best similarity that each finds."""
    starts = np.cumsum(sizes) - sizes
    best = np.zeros(sizes.sum())
    np.maximum.at(best, starts[owner] + place, alike)
    return np.asarray(np.add.reduceat(best, starts) / sizes)
