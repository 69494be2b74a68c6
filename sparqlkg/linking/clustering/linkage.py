"""Average linkage: two clusters join if their members are the same thing on average.

So one bad link cannot join two large clusters. The average is taken over a few members of each,
whether or not those were candidates, and many joins are made in each round.
"""

from collections.abc import Callable

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.clustering.pairs import between_clusters, mirrored, sizes_of
from sparqlkg.linking.clustering.partition import Partition
from sparqlkg.shared.arrays import Floats, Ints, Pairs, is_best, spread, totals

Affinity = Callable[[Pairs, Ints], Floats]
"""Of each pair, given how many pairs there are between its two clusters."""
Nearby = Callable[[Ints], Pairs]
"""Given each entity's cluster: pairs of entities whose clusters are worth a try."""


def link_by_average(start: Partition, nearby: Nearby, affinity: Affinity, cut: float) -> Partition:
    """Joins until no two clusters that are near each other reach the `cut`."""
    partition, labels = start.copy(), start.labels
    edges, is_fresh = nearby(labels), True
    while True:
        edges = between_clusters(labels, edges)
        means = averages(labels, edges, affinity)
        best_first = np.argsort(-means, kind="stable")[: np.count_nonzero(means >= cut)]
        edges = partition.allowed(edges.take(best_first))
        if edges.size:
            _join_best(partition, edges, np.bincount(labels).tolist())
            labels, is_fresh = partition.labels, False
        elif is_fresh:
            return partition
        else:
            edges, is_fresh = nearby(labels), True


def with_best_pairs(partition: Partition, nearby: Nearby, affinity: Affinity) -> Ints:
    """The labels if each single entity joins the cluster that is its best, and whose best it is."""
    labels = partition.labels
    edges = between_clusters(labels, nearby(labels))
    means = np.tile(averages(labels, edges, affinity), 2)
    is_mutual = np.all(is_best(mirrored(edges).left, means).reshape(2, -1), axis=0)
    best, sizes = partition.allowed(edges.take(is_mutual)), sizes_of(labels)
    best = best.take(np.minimum(sizes[best.left], sizes[best.right]) == 1)
    firsts = np.arange(len(labels))
    firsts[best.right] = best.left
    return firsts[labels]


def averages(labels: Ints, edges: Pairs, affinity: Affinity) -> Floats:
    """For each two clusters, the mean between their first members."""
    members, sizes = np.argsort(labels, kind="stable"), np.bincount(labels)
    starts, taken = np.cumsum(sizes) - sizes, sizes.clip(max=tuning.LINKAGE_SAMPLE)
    counts = taken[edges.left] * taken[edges.right]
    edge, place = spread(counts)
    row, column = np.divmod(place, taken[edges.right][edge])
    pairs = Pairs(
        members[starts[edges.left][edge] + row], members[starts[edges.right][edge] + column]
    )
    spans = sizes[edges.left] * sizes[edges.right]
    return np.asarray(totals(edge, affinity(pairs, spans[edge]), edges.size) / counts)


def with_fellows(labels: Ints) -> Pairs:
    """Each member of a cluster, with each of the few first others."""
    members, sizes = np.argsort(labels, kind="stable"), np.bincount(labels)
    entities, place = spread(sizes[labels].clip(max=tuning.LINKAGE_SAMPLE + 1))
    pairs = Pairs(entities, members[(np.cumsum(sizes) - sizes)[labels[entities]] + place])
    return pairs.take(pairs.left != pairs.right)


def _join_best(partition: Partition, edges: Pairs, sizes: list[int]) -> None:
    """The edges come best first. Two clusters join if each is the other's best.

    The larger may then take in others whose best it is, until it has doubled. After that its
    averages are too old.
    """
    seen: set[int] = set()
    room: dict[int, int] = {}
    for one, other in zip(edges.left.tolist(), edges.right.tolist(), strict=True):
        large, small = (one, other) if sizes[one] >= sizes[other] else (other, one)
        left = room.get(large, 0 if large in seen else sizes[large]) - sizes[small]
        if small not in seen and left >= 0 and partition.allows(large, small):
            partition.join(large, small)
            room[large] = left
        seen.update((one, other))
