"""The edges between the entities of one graph, each in both directions."""

from functools import cached_property

import numpy as np
from scipy import sparse

from sparqlkg.linking.decision.ranking import Neighbour
from sparqlkg.linking.describe.columns import Side
from sparqlkg.model.links import PropertyPath, Step
from sparqlkg.shared.arrays import Floats, Ints, Mask, Matrix, Pairs, runs, totals, union


class Edges:
    """Sorted by start and stop. Relation 2n + 1 is the inverse of relation 2n."""

    def __init__(self, side: Side) -> None:
        # A longer path is an edge only if it leads through something that is no entity.
        paths = [
            path
            for path in side.neighbours
            if not any(step.startswith("^") for step in path) and path[:-1] not in side.neighbours
        ]
        self.paths: list[PropertyPath] = [
            each for path in paths for each in (path, tuple(f"^{step}" for step in path[::-1]))
        ]
        self._steps = [
            each
            for path in paths
            for each in (side.steps[path], tuple(Step(x, not y) for x, y in side.steps[path][::-1]))
        ]
        self._terms = side.terms
        ends = [
            each for path in paths for each in (side.neighbours[path], side.neighbours[path][::-1])
        ]
        starts, stops = (
            np.concatenate([np.empty(0, np.int64), *(each[end] for each in ends)]) for end in (0, 1)
        )
        relations = np.repeat(np.arange(len(ends)), [len(each[0]) for each in ends])
        order = np.lexsort((relations, stops, starts))
        order = order[starts[order] != stops[order]]
        self.starts: Ints = starts[order]
        self.stops: Ints = stops[order]
        self.relations: Ints = relations[order].astype(np.int64)
        self.entities = len(side)

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def degrees(self) -> Ints:
        return np.bincount(self.starts, minlength=self.entities)

    @cached_property
    def fan_outs(self) -> Floats:
        """For each edge, how many entities reach its stop by its relation."""
        codes = Pairs(self.stops, self.relations).codes
        _, inverse, counts = np.unique(codes, return_inverse=True, return_counts=True)
        return np.asarray(counts[inverse], np.float64)

    @cached_property
    def _codes(self) -> Ints:
        return Pairs(self.starts, self.stops).codes

    def leaving(self, entities: Ints, to: Mask) -> tuple[Ints, Ints]:
        """The edges from these entities to the wanted ones: whose each is, and its position."""
        wanted = np.flatnonzero(to[self.stops])
        counts = np.bincount(self.starts[wanted], minlength=self.entities)
        sizes = counts[entities]
        places = runs((np.cumsum(counts) - counts)[entities], sizes)
        return np.repeat(np.arange(len(entities)), sizes), wanted[places]

    def between(self, pairs: Pairs) -> tuple[Ints, Ints]:
        """The edges from a pair's first entity to its second: whose each is, and its position."""
        first = np.searchsorted(self._codes, pairs.codes)
        found = np.flatnonzero(self._codes[first.clip(max=len(self) - 1)] == pairs.codes)
        sizes = np.searchsorted(self._codes, pairs.codes[found], "right") - first[found]
        return np.repeat(found, sizes), runs(first[found], sizes)

    def among(self, wanted: Ints) -> Floats:
        """For each entity, how many of its neighbours are among the wanted."""
        starts, stops = union(Pairs(self.starts, self.stops))
        return totals(starts, np.isin(stops, wanted), self.entities)

    def neighbours(self, at: Ints) -> list[Neighbour]:
        """Where these edges lead."""
        columns = self.relations[at], self._terms[self.stops[at]], self.fan_outs[at]
        return [
            Neighbour(self.paths[relation], self._steps[relation], term, int(holders))
            for relation, term, holders in zip(*(each.tolist() for each in columns), strict=True)
        ]

    def arriving(self, sources: Mask) -> Matrix:
        """For each entity and relation, how many of the sources reach it by that relation."""
        at = np.flatnonzero(sources[self.starts])
        places = (self.stops[at], self.relations[at])
        return sparse.csr_array((np.ones(len(at)), places), (self.entities, len(self.paths)))
