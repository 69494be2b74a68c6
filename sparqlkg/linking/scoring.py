"""A pair's match weight under a linker: a sum of parts, each of which can be shown."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from sparqlkg.linking.blocking.tfidf import Likeness
from sparqlkg.linking.describe.columns import Column, Columns, Side
from sparqlkg.linking.learning.classes import Taxonomy, class_scores
from sparqlkg.linking.measures.comparer import Comparer
from sparqlkg.linking.measures.pairing import Agreement, Question
from sparqlkg.linking.pairwise import in_parts
from sparqlkg.model.linker import BY_NEIGHBOURS, EVERY_CLASS, Comparison, Linker
from sparqlkg.parallel.executor import Executor
from sparqlkg.shared.arrays import Floats, Mask, Pairs, pairs_of
from sparqlkg.terms import OWL_DIFFERENT_FROM

DECISIVE = 1000.0
"""The weight of a part that no evidence can outweigh."""

# A value's rarity counts in full only if the other is equal to it.
_RARITY_BY_LEVEL = np.array([0, 0, 0, 0.25, 0.5, 0.75, 1])


@dataclass(frozen=True)
class Dataset:
    """Both graphs in comparable form, and what the user knows about their entities."""

    sides: tuple[Side, Side]
    comparer: Comparer
    likeness: Likeness
    known_same: Pairs
    known_different: Pairs
    executor: Executor

    @cached_property
    def taxonomy(self) -> Taxonomy:
        return Taxonomy(self.sides)

    @cached_property
    def stated_different(self) -> Pairs:
        left, right = (side.entities for side in self.sides)
        stated = left.statements[OWL_DIFFERENT_FROM] + right.statements[OWL_DIFFERENT_FROM]
        return pairs_of(
            (left.index[one], right.index[other])
            for pair in stated
            for one, other in (pair, pair[::-1])
            if one in left.index and other in right.index
        )

    def duplicated(self, linker: Linker) -> tuple[Mask, Mask]:
        """For each entity of each side, whether it is declared to be one of several copies."""
        left, right = (
            np.array([name in names or EVERY_CLASS in names for name in side.strata.names])[
                side.strata.of
            ]
            for side, names in zip(self.sides, linker.duplicates or ((), ()), strict=True)
        )
        return left, right


@dataclass(frozen=True)
class Scorer:
    """Scores one list of pairs, with any linker. Values are compared only once."""

    dataset: Dataset
    pairs: Pairs
    _agreements: dict[tuple[object, ...], Agreement] = field(default_factory=dict)

    @cached_property
    def likeness(self) -> Floats:
        return self.dataset.likeness.of(self.pairs)

    def agreements(self, wanted: Sequence[tuple[Column, Column, str]]) -> list[Agreement]:
        """For each two columns, by a measure."""
        new: dict[tuple[Column, Column], list[str]] = defaultdict(list)
        for left, right, measure in wanted:
            if (left.path, right.path, measure) not in self._agreements:
                new[left, right].append(measure)
        questions = [Question(*columns, own, self.pairs) for columns, own in new.items()]
        for each, found in zip(questions, self.dataset.comparer.compare(questions), strict=True):
            for measure, agreement in zip(each.measures, found, strict=True):
                self._agreements[each.left.path, each.right.path, measure] = agreement
        return [self._agreements[left.path, right.path, name] for left, right, name in wanted]

    def parts(
        self, linker: Linker, neighbours: tuple[Columns, Columns] | None = None
    ) -> list[tuple[Comparison, Agreement]]:
        """The comparisons of values, or those of linked neighbours if their columns are given."""
        left, right = neighbours or (side.columns for side in self.dataset.sides)
        own = [
            each
            for each in linker.comparisons
            if (each.measure == BY_NEIGHBOURS) == bool(neighbours)
            and each.left in left
            and each.right in right
        ]
        found = self.agreements([(left[x.left], right[x.right], x.measure) for x in own])
        return [*zip(own, found, strict=True)]

    def other_parts(self, linker: Linker) -> dict[str, Floats]:
        """The parts that come from no single pair of values, by name."""
        dataset, pairs = self.dataset, self.pairs
        is_known = pairs.among(dataset.known_same)
        return {
            "base": np.full(pairs.size, linker.base),
            "likeness": linker.likeness * self.likeness,
            "classes": class_scores(dataset.sides, linker.class_weights, pairs),
            "conflicting classes": -DECISIVE
            * (dataset.taxonomy.in_conflict(linker.conflicts, pairs) & ~is_known),
            "owl:differentFrom": -DECISIVE * (pairs.among(dataset.stated_different) & ~is_known),
            "known verdict": DECISIVE * is_known - DECISIVE * pairs.among(dataset.known_different),
        }

    def scores(self, linker: Linker) -> Floats:
        scores: Floats = np.sum(list(self.other_parts(linker).values()), axis=0)
        for comparison, agreement in self.parts(linker):
            scores[agreement.pairs] += weights_of(comparison, agreement)
        return scores


def scores_of(dataset: Dataset, linker: Linker, pairs: Pairs) -> Floats:
    """As a scorer's, but in parts, and without keeping how the values compared."""
    dataset.likeness.of(pairs), dataset.taxonomy  # once, and not in each part
    return in_parts(dataset.executor, partial(_scores, dataset, linker), pairs, "Comparing values")


def _scores(dataset: Dataset, linker: Linker, pairs: Pairs) -> Floats:
    return Scorer(dataset, pairs).scores(linker)


def weights_of(comparison: Comparison, agreement: Agreement) -> Floats:
    """What a comparison adds to each pair that has both values."""
    by_level = np.array(comparison.weights)[agreement.levels]
    return np.asarray(by_level + comparison.rarity * rarity_of(comparison, agreement))


def rarity_of(comparison: Comparison, agreement: Agreement) -> Floats:
    # In a small batch every value looks common. A saved linker knows how rare they really are.
    frequency = agreement.frequency - max(agreement.least_frequency - comparison.frequency, 0)
    return np.asarray(_RARITY_BY_LEVEL[agreement.levels] * np.log(comparison.frequency / frequency))
