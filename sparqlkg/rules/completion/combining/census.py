"""How many facts the entities have, in the whole graph or at one end of a relation."""

from collections.abc import Sequence
from functools import cached_property
from itertools import repeat

import numpy as np

from sparqlkg.graph.gateway import Graph
from sparqlkg.shared.arrays import Floats, Ints
from sparqlkg.terms import Term


class Census:
    def __init__(
        self, graph: Graph, relation: Term | None = None, side: int = 0, entities: int = 0
    ) -> None:
        """`entities` is the number of all entities, with or without such a fact."""
        rows = sorted(graph.select("completion/ends", relation=relation, side=side))
        self.places = {entity: at for at, (entity, _) in enumerate(rows)}
        """The entities that have a fact, in the order of their terms."""
        self._facts = np.array([*(int(count) for _, count in rows), 0])
        self._entities = max(entities, len(rows))
        self.total = int(self._facts.sum())

    def place_of(self, entities: Sequence[Term]) -> Ints:
        """-1 for an entity without facts."""
        return np.fromiter(map(self.places.get, entities, repeat(-1)), np.int64, len(entities))

    def facts_of(self, entities: Sequence[Term]) -> Ints:
        return self._facts[self.place_of(entities)]

    def appetite(self, facts: Ints, hidden: Ints) -> Floats:
        """Of the other entities with at least so many facts, the share that has more.

        It is near 0 for one that has its value of a functional property. The entity itself, which
        has `hidden` more facts, must not count: that would give them away.
        """
        more = np.maximum(self._with_at_least[facts + 1] - (hidden > 0), 0)
        return np.asarray((more + 0.5) / np.maximum(self._with_at_least[facts], 1))

    @cached_property
    def _with_at_least(self) -> Ints:
        holders = np.bincount(self._facts[:-1], minlength=1)
        holders[0] = self._entities - len(self.places)
        return np.append(np.cumsum(holders[::-1])[::-1], 0)
