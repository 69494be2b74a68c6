"""The candidates to learn from. Of very many, those of a sample of the entities will do."""

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.leaders import among_the_best, stratum_pairs
from sparqlkg.linking.scoring import Dataset
from sparqlkg.shared.arrays import Ints, Mask, Pairs, distinct, evenly, is_best, ranks


def is_sampled(pairs: Pairs) -> bool:
    return pairs.size > tuning.PAIRS_TO_LEARN


def draw_sample(dataset: Dataset, pairs: Pairs) -> Pairs:
    """Some mutual best pairs, with all their rivals.

    Entities drawn at random would seldom have their partners in the sample, and in graphs that
    overlap little they would seldom have any.
    """
    if not is_sampled(pairs):
        return pairs
    likeness = dataset.likeness.of(pairs)
    at = np.flatnonzero(is_best(pairs.left, likeness) & is_best(pairs.right, likeness))
    best, known = pairs.take(at), dataset.known_same
    is_likely = among_the_best(dataset.sides, best, likeness[at], np.ones(len(at), bool))
    best = best.take(_spread_over(2 * stratum_pairs(dataset.sides, best) + is_likely))
    known = known.take(evenly(known.size, tuning.LINKS_TO_MATCH))
    left, right = (np.isin(pairs[end], distinct(best[end], known[end])) for end in (0, 1))
    return pairs.take(left | right)


def _spread_over(groups: Ints) -> Mask:
    """At even steps through each group. A small group gives more than its share."""
    sizes = np.bincount(groups)[groups]
    wanted = (tuning.LINKS_TO_MATCH * sizes // len(groups)).clip(tuning.TRUSTED_LINKS)
    places = ranks(groups, np.zeros(len(groups)))
    return np.asarray(places * wanted % sizes < wanted)
