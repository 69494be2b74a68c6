"""The counts that mined rules would have, had the miner not seen a question's hidden facts."""

from collections.abc import Collection

import numpy as np

from sparqlkg.model.completion_model import KINDS
from sparqlkg.model.families import CONSTANT, Shape
from sparqlkg.rules.completion.candidates import Candidates
from sparqlkg.rules.completion.learning.settings import MIN_SUPPORT, least_confidence
from sparqlkg.rules.completion.rulebook import Rulebook
from sparqlkg.shared.arrays import Floats
from sparqlkg.terms import Term

ABOUT_ENTITY, ABOUT_ANSWER, _NO_BODY = map(KINDS.index, ("about entity", "about answer", "no body"))
"""The kinds before these are paths."""
# Confidences that are equal on paper must be equal, or a recounted one would stand out.
_DIGITS = 10


def _kind(shape: Shape, side: int) -> int:
    rule = shape.rule
    if not rule.body:
        return _NO_BODY
    if CONSTANT in rule.head or rule.head.subject == rule.head.object:
        return ABOUT_ANSWER if rule.head.ends[side] == CONSTANT else ABOUT_ENTITY
    return min(len(rule.body) - len(rule.intervals), ABOUT_ENTITY) - 1


class Counts:
    def __init__(
        self, book: Rulebook, side: int, facts: int, least: float, hubs: Collection[Term]
    ) -> None:
        """The relation has `facts` facts, and its rules were kept from the confidence `least`."""
        families, self._book, self._hubs = book.families, book, hubs
        self.kind = book.by_rule([_kind(each.shape, side) for each in families]).astype(np.int64)
        self._support = book.by_rule([each.support for each in families])
        self._confidence = book.confidence.round(_DIGITS)
        self._least = book.by_rule([max(least, least_confidence(each.shape)) for each in families])
        # A rule that was counted on a sample has seen a given fact with this chance.
        self._sampled = np.minimum(self._support / np.maximum(book.coverage * facts, 1), 1)

    def of_firings(self, candidates: Candidates) -> tuple[Floats, Floats]:
        """Each firing's confidence and support. A rule that would not have been kept has 0."""
        rules = candidates.rule
        confidence, support = self._confidence[rules], self._support[rules]
        if any(each.hidden for each in candidates.chunk.questions):
            lost = self._lost(candidates)
            at = np.flatnonzero(lost)
            left = support[at] - lost[at]
            lower = (self._book.confidence[rules[at]] * left / support[at]).round(_DIGITS)
            is_kept = (left.round() >= MIN_SUPPORT) & (lower >= self._least[rules[at]])
            confidence[at], support[at] = lower * is_kept, left * is_kept
        return confidence, support

    def _lost(self, candidates: Candidates) -> Floats:
        """A rule loses the hidden facts that it predicts, for all candidates of their question."""
        lost, of_rule = np.zeros(len(candidates.rule)), np.zeros(len(self.kind))
        for place, question in enumerate(candidates.chunk.questions):
            reached = candidates.of_question(place)
            if not len(hidden := reached[candidates.is_hidden[reached]]):
                continue
            rules = candidates.rule[candidates.firings(hidden)]
            answers = self._book.numbering.terms(candidates.answer[hidden])
            is_hub = np.repeat([each in self._hubs for each in answers], candidates.sizes[hidden])
            was_left_out = (self.kind[rules] == ABOUT_ANSWER) & is_hub
            was_left_out |= (self.kind[rules] == ABOUT_ENTITY) & (question.entity in self._hubs)
            rules = rules[~was_left_out]
            np.add.at(of_rule, rules, self._sampled[rules])
            first = candidates.starts[reached[0]]
            firings = slice(first, first + candidates.sizes[reached].sum())
            lost[firings] = of_rule[candidates.rule[firings]]
            of_rule[rules] = 0
        return lost
