"""Aggregation: from the rules that give an answer to that answer's score."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from sparqlkg.model.completion_model import Combination
from sparqlkg.rules.completion.candidates import Candidates
from sparqlkg.rules.completion.combining.census import Census
from sparqlkg.rules.completion.combining.chances import Chances, probabilities
from sparqlkg.rules.completion.combining.evidence import Witness
from sparqlkg.rules.completion.rulebook import Rulebook
from sparqlkg.shared.arrays import Floats, Ints

LEARNED, MAX_PLUS = "learned", "max-plus"
# Sums that are equal on paper must tie.
_DIGITS = 12
_SUMS = ("democracy", "weighted-f")


@dataclass(frozen=True)
class Scored:
    candidates: Candidates
    aggregation: str
    merit: Floats
    """Rises with the score, and tells apart scores that are too close to 1 for a float."""

    def scores(self, which: Ints) -> Floats:
        """From 0 to 1, in the order of the merits."""
        merit = self.merit[which]
        if self.aggregation == LEARNED:
            return probabilities(merit)
        if self.aggregation == "noisy-or":
            return np.asarray(-np.expm1(-merit)).round(_DIGITS)
        # Facts of all relations share one list, so a sum cannot be scaled by its own question's.
        return (merit / (1 + merit)).round(_DIGITS) if self.aggregation in _SUMS else merit

    def tie_breaks(self, which: Ints) -> list[bytes]:
        """Among equal merits, the greater of these wins."""
        if self.aggregation != MAX_PLUS:
            return [b""] * len(which)
        starts = 8 * self.candidates.starts[which]
        ends, packed = starts + 8 * self.candidates.sizes[which], self._packed_confidences
        return [packed[a:b] for a, b in zip(starts.tolist(), ends.tolist(), strict=True)]

    @cached_property
    def _packed_confidences(self) -> bytes:
        # Big-endian floats without a sign compare as their bytes do.
        return self.candidates.book.confidence.astype(">f8")[self.candidates.rule].tobytes()


Scorer = Callable[[Candidates], Scored]
Aggregation = Callable[[Rulebook, int], Scorer]
"""Gives the scorer for the questions at one side of a relation."""


def fixed(name: str) -> Aggregation:
    def score(candidates: Candidates) -> Scored:
        return Scored(candidates, name, FORMULAS[name](candidates))

    return lambda _book, _side: score


def learned(combination: Combination, degrees: Census) -> Aggregation:
    def score(witness: Witness, candidates: Candidates) -> Scored:
        if not len(candidates):
            return Scored(candidates, LEARNED, np.zeros(0))
        evidence = witness.evidence(candidates)
        chances = Chances(combination, witness.book.relation, witness.side, evidence)
        return Scored(candidates, LEARNED, chances.of_all(candidates.question))

    return lambda book, side: partial(score, Witness(book, side, degrees, 0))


def _sum(candidates: Candidates, values: Floats) -> Floats:
    sums: Floats = np.add.reduceat(values, candidates.starts)
    return sums.round(_DIGITS)


def _maximum(candidates: Candidates) -> Floats:
    return candidates.book.confidence[candidates.rule[candidates.starts]]


def _democracy(candidates: Candidates) -> Floats:
    return np.asarray(candidates.sizes, np.float64)


def _noisy_or(candidates: Candidates) -> Floats:
    with np.errstate(divide="ignore"):
        return _sum(candidates, -np.log1p(-candidates.book.confidence)[candidates.rule])


def _weighted_f(candidates: Candidates) -> Floats:
    confidence, coverage = candidates.book.confidence, candidates.book.coverage
    f_measure = 2 * confidence * coverage / np.maximum(confidence + coverage, 1e-300)
    asked = np.repeat(candidates.question * len(confidence), candidates.sizes) + candidates.rule
    _, which, answers = np.unique(asked, return_inverse=True, return_counts=True)
    return _sum(candidates, f_measure[candidates.rule] / answers[which])


FORMULAS: dict[str, Callable[[Candidates], Floats]] = {
    MAX_PLUS: _maximum,
    "max": _maximum,
    "noisy-or": _noisy_or,
    "democracy": _democracy,
    "weighted-f": _weighted_f,
}
AGGREGATIONS = (LEARNED, *FORMULAS)
