"""The first links, from likeness alone. The linker learns everything else from them."""

import numpy as np

from sparqlkg.linking.blocking.leaders import among_the_best, stand_out
from sparqlkg.linking.describe.columns import Side
from sparqlkg.linking.scoring import Scorer
from sparqlkg.shared.arrays import Floats, Mask, Pairs, best_other, is_best


def find_seeds(scorer: Scorer, *, with_ties: bool = False) -> Mask:
    """The mutual best pairs that are among the best of their strata, and the known links.

    `with_ties` is for copies on both sides, where no pair can lead.
    """
    dataset, pairs = scorer.dataset, scorer.pairs
    likeness = scorer.likeness * dataset.likeness.own_words_factor(pairs)
    likeness *= dataset.likeness.stratum_factor(pairs) * ~pairs.among(dataset.known_different)
    seeds = np.zeros(pairs.size, bool)
    # An entity with little of its own is most like its neighbour's partner, until that is gone.
    for _ in range(2):
        taken = pairs.take(seeds)
        free = np.flatnonzero(~np.isin(pairs.left, taken.left) & ~np.isin(pairs.right, taken.right))
        seeds[free] = _leading(dataset.sides, pairs.take(free), likeness[free], with_ties)
    seeds = among_the_best(dataset.sides, pairs, likeness, seeds)
    return seeds | pairs.among(dataset.known_same)


def _leading(sides: tuple[Side, Side], pairs: Pairs, likeness: Floats, with_ties: bool) -> Mask:
    """Close siblings leave no clear lead, so any lead at one end is enough."""
    rival = np.minimum(*(best_other(ends, likeness) for ends in pairs))
    is_mutual = is_best(pairs.left, likeness) & is_best(pairs.right, likeness)
    return is_mutual & ((likeness > rival) | with_ties | stand_out(sides, pairs, likeness))
