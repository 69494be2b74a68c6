"""Pairs within one side, which have no left and right."""

import numpy as np

from sparqlkg.linking.pairwise import unordered
from sparqlkg.shared.arrays import Floats, Ints, Pairs, is_best, joined, union


def mirrored(pairs: Pairs) -> Pairs:
    """Each pair both ways round."""
    return joined(pairs, Pairs(pairs.right, pairs.left))


def sizes_of(labels: Ints) -> Ints:
    """For each entity, the size of its cluster."""
    return np.bincount(labels)[labels]


def between_clusters(labels: Ints, pairs: Pairs) -> Pairs:
    """The pairs of different clusters that these pairs of entities connect."""
    ends = unordered(Pairs(labels[pairs.left], labels[pairs.right]))
    return union(ends.take(ends.left != ends.right))


def best_between(labels: Ints, pairs: Pairs, scores: Floats) -> Ints:
    """The position of the best pair between each two clusters."""
    at = np.flatnonzero(labels[pairs.left] != labels[pairs.right])
    ends = unordered(Pairs(labels[pairs.left[at]], labels[pairs.right[at]]))
    return at[is_best(np.unique(ends.codes, return_inverse=True)[1], scores[at])]
