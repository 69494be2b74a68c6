"""The probability that two entities are one thing, for any pair.

The judge can only speak about an entity's best pairs. A curve through its verdicts turns the match
weight of any other pair into a probability.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.clustering.contest import contest
from sparqlkg.linking.clustering.pairs import sizes_of
from sparqlkg.linking.decision.contenders import find_contenders
from sparqlkg.linking.decision.judge import shipped_judge
from sparqlkg.linking.decision.ranking import unranked, with_beliefs
from sparqlkg.linking.learning.minimum import minimise
from sparqlkg.linking.pairwise import Values, position_in, unordered
from sparqlkg.linking.scoring import DECISIVE, Dataset
from sparqlkg.model.linker import Linker
from sparqlkg.shared.arrays import Floats, Ints, Pairs, totals
from sparqlkg.shared.logistic import expit

_SLOPES = (-3, 1)  # as logarithms


@dataclass(frozen=True)
class Chances:
    """Without a curve, it takes the match weights for log-odds."""

    scores: Values
    base: float
    """The score of a pair about which nothing is known."""
    slope: float = 1.0
    intercept: float = 0.0
    judged: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    """The codes of the pairs that the judge has seen, sorted."""
    verdicts: Floats = field(default_factory=lambda: np.empty(0))

    def log_odds(self, pairs: Pairs) -> Floats:
        scores = self.scores(pairs)
        found = np.minimum(self.slope * scores + self.intercept, scores + tuning.MOST_CREDIT)
        at = position_in(self.judged, unordered(pairs).codes)
        found[at >= 0] = self.verdicts[at[at >= 0]]
        return found

    def __call__(self, pairs: Pairs, spans: Ints) -> Floats:
        """A match weight supposes that an entity has one duplicate at most. Between two clusters,
        the prior odds grow with the number of their pairs, until they are even."""
        room = max(-self.slope * self.base - self.intercept, 0)
        growth = np.minimum(min(self.slope, 1) * np.log(spans), room)
        return np.asarray(expit(self.log_odds(pairs) + growth))


def judged_chances(
    dataset: Dataset, linker: Linker, scores: Values, labels: Ints, between: Pairs
) -> Chances:
    """By a contest of these clusters."""
    pairs, _ = contest(labels, between)
    weights = scores(pairs)
    if not (weights > -DECISIVE / 2).any():
        return Chances(scores, linker.base)
    at, contenders = find_contenders(
        dataset, with_beliefs(dataset, unranked(linker, pairs, weights))
    )
    verdicts = shipped_judge().log_odds(contenders)
    # Each member of a large cluster has the same rivals, so together they count as a pair does.
    sizes = sizes_of(labels).clip(2)
    shares = 2 / np.maximum(*(sizes[ends] for ends in contenders.pairs))
    curve = Chances(scores, linker.base, *fit_curve(weights[at], expit(verdicts), shares))
    # The judge sees a pair's rivals, and the curve what it said of all such pairs. Both count.
    both = (verdicts + curve.log_odds(contenders.pairs)) / 2
    both = np.where(contenders.is_beyond_doubt, np.maximum(both, verdicts), both)
    judged, which = np.unique(unordered(contenders.pairs).codes, return_inverse=True)
    return replace(curve, judged=judged, verdicts=totals(which, both) / np.bincount(which))


def fit_curve(scores: Floats, chances: Floats, shares: Floats) -> tuple[float, float]:
    """The slope and the intercept of a weighted logistic regression, pulled toward 1 and 0."""
    spreads = np.array(tuning.CURVE_SPREADS)

    def loss(point: Floats) -> tuple[float, Floats]:
        scaled = np.exp(point[0]) * scores
        log_odds = scaled + point[1]
        misfit = shares * (expit(log_odds) - chances)
        value = (shares * (np.logaddexp(0, log_odds) - chances * log_odds)).sum()
        slope = np.array([(misfit * scaled).sum(), misfit.sum()])
        return value + ((point / spreads) ** 2).sum() / 2, slope + point / spreads**2

    low, high = np.array([_SLOPES, (-DECISIVE, DECISIVE)]).T
    found = minimise(loss, low, high)
    return float(np.exp(found[0])), float(found[1])
