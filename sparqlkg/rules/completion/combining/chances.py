"""From the evidence to the probability that a candidate is true."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sparqlkg.model.completion_model import INPUTS, LEVELS, OF_THE_BEST, Combination
from sparqlkg.rules.completion.combining.evidence import Evidence
from sparqlkg.rules.completion.combining.network import outputs
from sparqlkg.shared.arrays import Floats, Ints, highest, is_best, ratio, totals
from sparqlkg.terms import Term

_OF_THE_BEST = [INPUTS.index(name) for name in OF_THE_BEST]


def probabilities(merits: Floats) -> Floats:
    return np.asarray(-np.expm1(-merits)).round(6)


def bands(scores: Floats) -> Ints:
    """For each score, the place of the highest level that it reaches."""
    return np.searchsorted(-np.array(LEVELS), -scores)


@dataclass(frozen=True)
class Chances:
    combination: Combination
    relation: Term
    side: int
    evidence: Evidence

    @cached_property
    def if_lacking(self) -> Floats:
        """For each contender, the chance that it is the answer, if its question lacks one."""
        rows, question = self.evidence.rows, self.evidence.question
        if self.combination.ranker is None:
            return rows[:, INPUTS.index("confidence")]
        odds = np.exp(outputs(self.combination.ranker, self.relation, self.side, rows))
        return np.asarray(odds / (1 + totals(question, odds))[question])

    @cached_property
    def summary(self) -> tuple[Ints, Floats]:
        """The questions that have a contender, and the LACK_INPUTS of each."""
        question, chance = self.evidence.question, self.if_lacking
        best = is_best(question, chance)
        asked = question[best]
        extra = np.log(chance[best]), np.log(totals(question, chance)[asked])
        return asked, np.column_stack([self.evidence.rows[best][:, _OF_THE_BEST], *extra])

    @cached_property
    def lacking(self) -> tuple[Floats, Floats]:
        """For each contender, how many answers its question lacks: by the rate, and in reason.

        In a graph that lacks less than is assumed, the rate would give a person several births.
        """
        found = np.ones(len(self.evidence.known))
        if self.combination.lack is not None:
            asked, rows = self.summary
            found[asked] = np.exp(outputs(self.combination.lack, self.relation, self.side, rows))
        question = self.evidence.question
        return found[question], np.minimum(found, 1 + self.evidence.known)[question]

    @cached_property
    def of_contenders(self) -> Floats:
        """-log(1 - probability). A question that lacks several answers draws several times."""
        _, lacking = self.lacking
        once = np.minimum(self.if_lacking * np.minimum(lacking, 1), 1 - 1e-15)
        return np.asarray(-np.log1p(-once) * np.maximum(lacking, 1))

    def of_all(self, question: Ints) -> Floats:
        """The same for all candidates. The others follow the contenders, in their rough order."""
        rough, contenders = self.evidence.rough, self.evidence.contenders
        asked, size = self.evidence.question, len(self.evidence.known)
        last = -highest(asked, -self.of_contenders, -np.inf, size)
        edge = -highest(asked, -rough[contenders], -np.inf, size)
        scale = ratio(np.nan_to_num(last, posinf=0) / 2, edge)
        merits = np.minimum(rough, edge[question]) * scale[question]
        merits[contenders] = self.of_contenders
        return np.asarray(merits)
