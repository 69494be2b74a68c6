"""Compares the values that pairs of entities have in two columns, by any measure."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.describe.value_table import ValueTable
from sparqlkg.linking.measures.base import Measure
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.linking.measures.weighted_words import WeightedWords
from sparqlkg.model.linker import LEVELS
from sparqlkg.shared.arrays import Floats, Ints, Pairs, costed_slices, is_best, spread

NEAR = LEVELS[4]
"""The similarity from which two values are said to agree."""


@dataclass(frozen=True)
class Agreement:
    """The outcome for those pairs in which both entities have a value that compares."""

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
        self.table, self.words = table, WeightedWords(table, word_rarity)
        self._measures = {name: each(table, self.words) for name, each in MEASURES.items()}

    def measures_for(self, left: Column, right: Column) -> list[Measure]:
        suitable = [each for each in self._measures.values() if each.suits(left, right)]
        return [each for each in suitable if each.is_exclusive] or suitable

    def compare(self, left: Column, right: Column, measure: str, pairs: Pairs) -> Agreement:
        return self.compare_by(left, right, [measure], pairs)[0]

    def compare_by(
        self, left: Column, right: Column, measures: Sequence[str], pairs: Pairs
    ) -> list[Agreement]:
        """The outcome by each measure. The values are paired only once for all of them."""
        left_starts, left_sizes = left.spans(pairs.left)
        right_starts, right_sizes = right.spans(pairs.right)
        sizes = left_sizes * right_sizes
        both = np.flatnonzero(sizes)
        similarity, frequency = np.empty((2, len(measures), len(both)))
        is_said = np.empty((len(measures), len(both)), bool)
        best = np.empty((len(measures), 2, len(both)), np.int64)
        for part in costed_slices(sizes[both], tuning.VALUE_PAIRS_AT_ONCE):
            at = both[part]
            owner, place = spread(sizes[at])
            row, column = np.divmod(place, right_sizes[at][owner])
            entries = Pairs(left_starts[at][owner] + row, right_starts[at][owner] + column)
            values = Pairs(left.values[entries.left], right.values[entries.right])
            codes, inverse = np.unique(values.codes, return_inverse=True)
            distinct = Pairs(codes >> 32, codes & 0xFFFFFFFF)
            common = np.maximum(left.frequencies[entries.left], right.frequencies[entries.right])
            for number, measure in enumerate(measures):
                alike = self.similarity(left, right, measure, distinct)[inverse]
                is_silent = np.isnan(alike)
                is_said[number, part] = np.bincount(owner, ~is_silent) > 0
                alike[is_silent] = 0
                first, shortfall = owner, np.zeros(1)
                if len(owner) > len(at):
                    # Of equally similar values, the rarest says the most.
                    first = np.flatnonzero(is_best(owner, alike - common * 1e-6))
                    shortfall = alike[first] - np.maximum(
                        _mean_best(owner, row, left_sizes[at], alike),
                        _mean_best(owner, column, right_sizes[at], alike),
                    )
                similarity[number, part] = alike[first] - shortfall / 3
                frequency[number, part] = common[first]
                best[number, 0, part], best[number, 1, part] = entries.take(first)
        least = max(left.least_frequency, right.least_frequency)
        return [
            Agreement(both[said], alike[said], common[said], Pairs(*ends).take(said), least)
            for said, alike, common, ends in zip(is_said, similarity, frequency, best, strict=True)
        ]

    def similarity(self, left: Column, right: Column, measure: str, values: Pairs) -> Floats:
        return self._measures[measure].similarity(left, right, values)


def _mean_best(owner: Ints, place: Ints, sizes: Ints, alike: Floats) -> Floats:
    """For each pair, the mean over one entity's values of the best similarity that each finds."""
    starts = np.cumsum(sizes) - sizes
    best = np.zeros(sizes.sum())
    np.maximum.at(best, starts[owner] + place, alike)
    return np.asarray(np.add.reduceat(best, starts) / sizes)
