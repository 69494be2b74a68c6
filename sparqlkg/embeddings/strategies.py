"""From distances to decisions."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sparqlkg.model.embeddings import Fact, Relation
from sparqlkg.shared.arrays import Vectors

AGGREGATES: dict[str, Callable[[Vectors], np.floating]] = {
    "min": np.min,
    "mean": np.mean,
    "max": np.max,
}
RELATION_STRATEGIES = ("k-mode", "min")


class Neighbour(NamedTuple):
    distance: float
    fact: Fact


class Cluster(NamedTuple):
    """The facts of one head, as seen from a triple."""

    distances: Vectors
    nearest: Neighbour

    def distance(self, strategy: str) -> float:
        return float(AGGREGATES[strategy](self.distances))


def best_threshold(judged: Iterable[tuple[float, bool]]) -> float:
    """The threshold that is right most often, if a triple at or below it is called true.

    It lies midway between two distances, and is the lowest of equally good ones.
    """
    gains = Counter[float]()
    for distance, truth in judged:
        gains[distance] += 1 if truth else -1
    values = sorted(gains)
    cuts = [(low + high) / 2 for low, high in pairwise([0, *values])] + values[-1:]
    totals = np.cumsum([0, *map(gains.__getitem__, values)])
    first = 0 if values[0] > 0 else 1  # no threshold refuses a distance of 0
    return cuts[first + int(np.argmax(totals[first:]))]


class Standing(NamedTuple):
    votes: int
    distance: float
    """That of the relation's nearest fact."""

    @property
    def order(self) -> tuple[int, float]:
        return -self.votes, self.distance


def standings(neighbours: Sequence[Neighbour], k: int) -> dict[Relation, Standing]:
    """The relations of the neighbours, which come nearest first, with the best one first.

    The k nearest facts vote, and with them any that is exactly as near as the last. Distance
    orders the rest, so MIN is K-MODE with k = 1.
    """
    reach = neighbours[min(k, len(neighbours)) - 1].distance
    nearest: dict[Relation, float] = {}
    votes = Counter[Relation]()
    for distance, fact in neighbours:
        nearest.setdefault(fact.relation, distance)
        if distance <= reach:
            votes[fact.relation] += 1
    found = {relation: Standing(votes[relation], nearest[relation]) for relation in nearest}
    return dict(sorted(found.items(), key=lambda item: (item[1].order, item[0])))


def filtered_rank(
    ranked: dict[Relation, Standing], answer: Relation, also_true: Collection[Relation]
) -> float:
    """Other true relations and reversed ones do not count against it. A tie has its mean rank."""
    own = ranked[answer].order
    rivals = [
        standing.order
        for relation, standing in ranked.items()
        if relation != answer and relation not in also_true and not relation.reverse
    ]
    return 1 + sum(rival < own for rival in rivals) + rivals.count(own) / 2
