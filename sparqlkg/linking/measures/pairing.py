"""From pairs of entities to the pairs of their values, and from those values' similarities back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column
from sparqlkg.model.linker import LEVELS
from sparqlkg.shared.arrays import Floats, Ints, Pairs, costed_slices, is_best, joined, spread

_LEVELS = np.array(LEVELS)


class Question(NamedTuple):
    """How alike these pairs of entities are in two columns, by each of some measures."""

    left: Column
    right: Column
    measures: Sequence[str]
    pairs: Pairs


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
        return _LEVELS.searchsorted(self.similarity, side="right") - 1

    @classmethod
    def joined(cls, parts: Sequence["Agreement"]) -> "Agreement":
        if len(parts) == 1:
            return parts[0]
        return cls(
            np.concatenate([each.pairs for each in parts]),
            np.concatenate([each.similarity for each in parts]),
            np.concatenate([each.frequency for each in parts]),
            joined(*(each.entries for each in parts)),
            parts[0].least_frequency,
        )


class Pairing:
    """Each left value with each right one, for those of a question's pairs that are `at`."""

    def __init__(self, question: Question, at: Ints, starts: Pairs, sizes: Pairs) -> None:
        self.question, self._at, self._sizes = question, at, sizes
        self.size = int(sizes.left @ sizes.right)
        self._entries = starts
        if self.size > len(at):
            self._owners, places = spread(sizes.left * sizes.right)
            self._places = np.divmod(places, sizes.right[self._owners])
            self._entries = Pairs(*map(np.add, starts.take(self._owners), self._places))
        (left, right), (one, other) = question[:2], self._entries
        self.values = Pairs(left.values[one], right.values[other])
        self._frequency = np.maximum(left.frequencies[one], right.frequencies[other])

    def agreement(self, alike: Floats) -> Agreement:
        """`alike` has the similarity of each pair of `values`."""
        is_said = ~np.isnan(alike)
        if self.size == len(self._at):
            said = best = is_said.nonzero()[0]
            similarity = alike[best]
        else:
            said = np.bincount(self._owners, is_said).nonzero()[0]
            alike = np.where(is_said, alike, 0)
            # Of equally similar values, the rarest says the most.
            best = is_best(self._owners, alike - self._frequency * 1e-6).nonzero()[0][said]
            mean = np.maximum(self._mean_best(0, alike), self._mean_best(1, alike))[said]
            similarity = alike[best] - (alike[best] - mean) / 3
        least = max(self.question.left.least_frequency, self.question.right.least_frequency)
        return Agreement(
            self._at[said], similarity, self._frequency[best], self._entries.take(best), least
        )

    def _mean_best(self, end: int, alike: Floats) -> Floats:
        """For each pair, the mean over one entity's values of the best similarity of each."""
        sizes = self._sizes[end]
        starts = sizes.cumsum() - sizes
        best = np.zeros(sizes.sum())
        np.maximum.at(best, starts[self._owners] + self._places[end], alike)
        return np.asarray(np.add.reduceat(best, starts) / sizes)


def pairings(question: Question) -> Iterator[Pairing]:
    """In parts of bounded size. There is one even if no pair has both values."""
    spans = question.left.spans(question.pairs.left), question.right.spans(question.pairs.right)
    starts, sizes = (Pairs(*each) for each in zip(*spans, strict=True))
    costs = sizes.left * sizes.right
    both, parts = costs.nonzero()[0], [slice(None)]
    if costs.sum() > tuning.VALUE_PAIRS_AT_ONCE:
        parts = costed_slices(costs[both], tuning.VALUE_PAIRS_AT_ONCE)
    for at in (both[part] for part in parts):
        yield Pairing(question, at, starts.take(at), sizes.take(at))
