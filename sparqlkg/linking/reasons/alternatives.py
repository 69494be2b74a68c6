"""The pairs that are no links, but that a reviewer should see."""

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.outcome import Outcome
from sparqlkg.linking.scoring import DECISIVE
from sparqlkg.shared.arrays import Ints, Mask, distinct, is_best


def near_misses(outcome: Outcome) -> Ints:
    """The best pairs under the threshold whose entities have no link, best first."""
    pairs, confidences = outcome.ranking.pairs, outcome.verdicts.confidences
    is_free = ~outcome.is_linked[0][pairs.left] & ~outcome.is_linked[1][pairs.right]
    at = np.flatnonzero(is_free & (confidences >= tuning.LEAST_OFFERED))
    at = at[is_best(pairs.left[at], confidences[at]) | is_best(pairs.right[at], confidences[at])]
    return at[np.argsort(-confidences[at], kind="stable")]


def best_rivals(outcome: Outcome, of: Ints, is_eligible: Mask) -> Ints:
    """At each end of the given pairs, the best of the other eligible pairs."""
    pairs = outcome.ranking.pairs
    is_other = is_eligible & ~np.isin(np.arange(pairs.size), of)
    # Confidences are rounded, so match weights settle their ties.
    merit = outcome.verdicts.confidences + outcome.ranking.totals * 1e-8
    found = []
    for ends in pairs:
        at = np.flatnonzero(is_other & np.isin(ends, ends[of]))
        found.append(at[is_best(ends[at], merit[at])])
    return distinct(*found)


def alternatives(outcome: Outcome) -> Ints:
    """The rivals of doubtful links, and the best near misses."""
    chosen, confidences = outcome.verdicts.chosen, outcome.verdicts.confidences
    is_eligible = outcome.ranking.scores > -DECISIVE / 2
    is_eligible[chosen] = False
    rivals = best_rivals(outcome, chosen[confidences[chosen] < tuning.DOUBTFUL], is_eligible)
    return distinct(rivals, near_misses(outcome)[: tuning.MOST_ALTERNATIVES])
