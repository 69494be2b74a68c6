"""Clusters that grow by joins, none of which may break what is known."""

from collections.abc import Hashable, Set
from copy import copy

import numpy as np

from sparqlkg.shared.arrays import Ints, Pairs

Marks = frozenset[Hashable]


class Partition:
    """An entity has marks, and bars some marks from its cluster. Both hold for the whole cluster.

    So two entities that differ bar each other, and one from a clean source bars that source.
    """

    def __init__(self, size: int) -> None:
        self._marks, self._bars = [Marks()] * size, [Marks()] * size
        self._parents = list(range(size))

    def restrict(self, entity: int, marks: Set[Hashable], bars: Set[Hashable]) -> None:
        first = self.first(entity)
        self._marks[first] |= marks
        self._bars[first] |= bars

    def copy(self) -> "Partition":
        other = copy(self)
        other._marks, other._bars = [*self._marks], [*self._bars]
        other._parents = [*self._parents]
        return other

    @property
    def labels(self) -> Ints:
        """For each entity, the first of its cluster."""
        labels = np.array(self._parents, np.int64)
        while ((further := labels[labels]) != labels).any():
            labels = further
        return labels

    def first(self, entity: int) -> int:
        parents = self._parents
        while parents[entity] != entity:
            parents[entity] = parents[parents[entity]]
            entity = parents[entity]
        return entity

    def allows(self, one: int, other: int) -> bool:
        one, other = self.first(one), self.first(other)
        return (
            one != other
            and self._marks[one].isdisjoint(self._bars[other])
            and self._marks[other].isdisjoint(self._bars[one])
        )

    def join(self, one: int, other: int) -> None:
        one, other = sorted((self.first(one), self.first(other)))
        self._parents[other] = one
        self._marks[one] |= self._marks[other]
        self._bars[one] |= self._bars[other]

    def allowed(self, pairs: Pairs) -> Pairs:
        if not any(self._bars):
            return pairs
        verdicts = map(self.allows, pairs.left.tolist(), pairs.right.tolist())
        return pairs.take(np.fromiter(verdicts, bool, pairs.size))
