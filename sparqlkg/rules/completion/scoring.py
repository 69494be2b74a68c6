"""Aggregation: from the rules that give an answer to that answer's score."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from sparqlkg.rules.completion.rulebook import Firings, Rulebook
from sparqlkg.shared.arrays import Floats, Ints

# Sums that are equal on paper must tie.
_DIGITS = 12
_SUMS = ("democracy", "weighted-f")


class Candidates:
    """The distinct pairs of entity and answer that some firings hold, sorted by their numbers."""

    def __init__(self, book: Rulebook, firings: Firings, aggregation: str) -> None:
        self._book, self._aggregation = book, aggregation
        asked, place = np.unique(firings.entity, return_inverse=True)
        answers, self._rule_count = int(firings.answer.max(initial=0)) + 1, len(book.confidence)
        # Sorting one key is several times quicker than sorting by three.
        keys = np.sort((place * answers + firings.answer) * self._rule_count + firings.rule)
        pairs, self._rules = np.divmod(keys, max(self._rule_count, 1))
        self._starts = np.flatnonzero(np.diff(pairs, prepend=-1))
        self._ends = np.append(self._starts[1:], len(keys))
        self._place_of_firing = pairs // answers
        self.entity = asked[self._place_of_firing[self._starts]]
        self.answer = pairs[self._starts] % answers
        self.merit: Floats = AGGREGATIONS[aggregation](self) if len(keys) else np.zeros(0)
        """Rises with the score, and tells apart scores that are too close to 1 for a float."""

    def of_entity(self, entity: int) -> Ints:
        first, last = np.searchsorted(self.entity, [entity, entity + 1])
        return np.arange(first, last)

    def rules(self, candidate: int) -> Ints:
        """The most confident comes first."""
        return self._rules[self._starts[candidate] : self._ends[candidate]]

    def score(self, candidate: int) -> float:
        """From 0 to 1, in the order of the merits."""
        merit = float(self.merit[candidate])
        if self._aggregation == "noisy-or":
            return round(float(-np.expm1(-merit)), _DIGITS)
        # Facts of all relations share one list, so a sum cannot be scaled by its own question's.
        return round(merit / (1 + merit), _DIGITS) if self._aggregation in _SUMS else merit

    def tie_breaks(self, candidates: Ints) -> list[bytes]:
        """Among equal merits, the greater of these wins."""
        if self._aggregation != "max-plus":
            return [b""] * len(candidates)
        starts, ends = 8 * self._starts[candidates], 8 * self._ends[candidates]
        packed = self._packed_confidences
        return [packed[a:b] for a, b in zip(starts.tolist(), ends.tolist(), strict=True)]

    @cached_property
    def _packed_confidences(self) -> bytes:
        # Big-endian floats without a sign compare as their bytes do.
        return self._book.confidence.astype(">f8")[self._rules].tobytes()

    def _sum(self, values: Floats) -> Floats:
        sums: Floats = np.add.reduceat(values, self._starts)
        return sums.round(_DIGITS)

    def _maximum(self) -> Floats:
        return self._book.confidence[self._rules[self._starts]]

    def _democracy(self) -> Floats:
        return np.asarray(self._ends - self._starts, np.float64)

    def _noisy_or(self) -> Floats:
        with np.errstate(divide="ignore"):
            return self._sum(-np.log1p(-self._book.confidence)[self._rules])

    def _weighted_f(self) -> Floats:
        confidence, coverage = self._book.confidence, self._book.coverage
        f_measure = 2 * confidence * coverage / np.maximum(confidence + coverage, 1e-300)
        questions = self._place_of_firing * self._rule_count + self._rules
        _, which, answers = np.unique(questions, return_inverse=True, return_counts=True)
        return self._sum(f_measure[self._rules] / answers[which])


AGGREGATIONS: dict[str, Callable[[Candidates], Floats]] = {
    "max-plus": Candidates._maximum,
    "max": Candidates._maximum,
    "noisy-or": Candidates._noisy_or,
    "democracy": Candidates._democracy,
    "weighted-f": Candidates._weighted_f,
}
