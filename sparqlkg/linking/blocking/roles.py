"""Which strata play the same role.

A person, their address and their birth record all reach the same values, so each resembles the
person in the other graph. The choice among them is made once for each stratum, not for each entity.
"""

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.leaders import among_the_best, stand_out, stratum_pairs
from sparqlkg.linking.describe.columns import Side
from sparqlkg.shared.arrays import Floats, Ints, Mask, Pairs, totals


def has_roles(side: Side) -> bool:
    """Not if it is one stratum, but for a few odd entities among very many."""
    return bool(np.bincount(side.strata.of).max() < len(side) * (1 - tuning.ODD_ENTITIES))


def wrong_roles(sides: tuple[Side, Side], pairs: Pairs, likeness: Floats, shared: Floats) -> Ints:
    """The `stratum_pairs` whose entities mostly have a better match in some other stratum.

    `shared` is how much the two of a pair have in common, whatever else they have.
    """
    groups = stratum_pairs(sides, pairs)
    stands_out = stand_out(sides, pairs, likeness, within_strata=True)
    is_seed = among_the_best(sides, pairs, likeness, stands_out)
    merit = likeness**2 * shared**1.5
    strengths = totals(groups[is_seed], merit[is_seed])
    best = [np.zeros(len(side)) for side in sides]
    wrong = []
    for group in np.argsort(-strengths, kind="stable")[: np.count_nonzero(strengths)]:
        at = np.flatnonzero(groups == group)
        own = pairs.take(at)
        is_taken: Mask = np.maximum(best[0][own.left], best[1][own.right]) > likeness[at] / 2
        if is_seed[at].sum() >= tuning.LEAST_SUPPORT and is_taken[is_seed[at]].mean() >= 0.5:
            # One stratum may hold both roles, as people do who are each other's parents.
            free = at[~is_taken]
            remaining = likeness[free][stand_out(sides, pairs.take(free), likeness[free])]
            if (remaining**3).sum() < 0.5 * (likeness[at][is_seed[at]] ** 3).sum():
                wrong.append(group)
                continue
        winners = at[stands_out[at] & ~is_taken]
        for end in (0, 1):
            best[end][pairs[end][winners]] = likeness[winners]
    return np.array(wrong, np.int64)
