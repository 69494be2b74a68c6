"""The pairs that lead by likeness alone, within their two strata."""

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Side
from sparqlkg.shared.arrays import Floats, Ints, Mask, Pairs, best_other, is_best, ranks


def among_the_best(sides: tuple[Side, Side], pairs: Pairs, likeness: Floats, seeds: Mask) -> Mask:
    """The seeds that are nearly as good as the best of their two strata."""
    # Entities without a partner have a best match too, but it is far worse than a true one.
    strata = stratum_pairs(sides, pairs)
    at = np.flatnonzero(seeds)
    top = at[ranks(strata[at], likeness[at]) < tuning.FEW_PAIRS]
    bar = np.full(strata.max(initial=0) + 1, np.inf)
    np.minimum.at(bar, strata[top], likeness[top])
    # A few pairs confirm nothing about each other, so each must convince on its own.
    is_lone = np.bincount(strata[at], minlength=len(bar))[strata] < tuning.FEW_PAIRS
    return np.asarray(
        seeds
        & (
            likeness
            >= np.maximum(tuning.NEAR_THE_BEST * bar[strata], is_lone * tuning.LONE_LIKENESS)
        )
    )


def stand_out(
    sides: tuple[Side, Side],
    pairs: Pairs,
    likeness: Floats,
    *,
    within_strata: bool = False,
) -> Mask:
    """The mutual best pairs that are well ahead of their rivals of the same stratum.

    With `within_strata`, an entity has a best match in each stratum of the other side.
    """
    rivals = [
        pairs[end] * len(other.strata) + other.strata.of[pairs[1 - end]]
        for end, other in enumerate(sides[::-1])
    ]
    left, right = (best_other(each, likeness) for each in rivals)
    # One side is enough, since the other may hold duplicates.
    found: Mask = np.minimum(left, right) < tuning.CLEAR_LEAD * likeness
    for groups in rivals if within_strata else pairs:
        found &= is_best(groups, likeness)
    return found


def stratum_pairs(sides: tuple[Side, Side], pairs: Pairs) -> Ints:
    """One number for the two strata of each pair."""
    return sides[0].strata.of[pairs.left] * len(sides[1].strata) + sides[1].strata.of[pairs.right]
