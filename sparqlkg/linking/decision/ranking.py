"""The pairs that were considered, with their scores: what the decision starts from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from sparqlkg.linking.decision.assignment import assign
from sparqlkg.linking.decision.features import Features
from sparqlkg.linking.describe.paths import Path
from sparqlkg.linking.scoring import Dataset
from sparqlkg.model.linker import Comparison, Linker
from sparqlkg.model.links import PropertyPath
from sparqlkg.shared.arrays import Floats, Ints, Pairs, joined
from sparqlkg.terms import Term


class Neighbour(NamedTuple):
    path: PropertyPath
    steps: Path
    term: Term
    holders: int
    """How many entities reach it by that path."""


class NeighbourPair(NamedTuple):
    """Two neighbours as evidence for the pair with this number."""

    number: int
    left: Neighbour
    right: Neighbour
    similarity: float
    weight: float


class Structure:
    """What linked neighbours say about the pairs of a ranking. Without edges, that is nothing."""

    def evidence(self, at: Ints) -> Iterator[NeighbourPair]:
        """For the pairs at these positions, which are numbered from 0."""
        return iter(())

    def features(self, at: Ints) -> Features:
        return {}

    @property
    def relations(self) -> tuple[Comparison, ...]:
        """The pairs of relations that this run found to correspond."""
        return ()


@dataclass(frozen=True)
class Ranking:
    """An entry in each array for each pair that was considered."""

    linker: Linker
    pairs: Pairs
    scores: Floats
    """From values and classes."""
    from_neighbours: Floats
    relief: Floats
    """What is given back of the weights against, in graphs whose values seldom agree."""
    priors: Floats
    beliefs: Floats
    """By belief propagation, in which pairs compete for their entities."""
    structure: Structure
    floor: float = -np.inf
    """A pair whose score is lower has no chance."""

    @property
    def totals(self) -> Floats:
        return self.scores + self.from_neighbours + self.relief

    @property
    def is_blind(self) -> bool:
        """Whether neither values nor neighbours say anything about any pair."""
        return not (self.linker.comparisons or self.from_neighbours.any())

    def with_pairs(self, pairs: Pairs, scores: Floats) -> "Ranking":
        """The new ones come last, and have only their values."""
        more = unranked(self.linker, pairs, scores)
        arrays: dict[str, Any] = {
            name: np.append(each, getattr(more, name))
            for name, each in vars(self).items()
            if isinstance(each, np.ndarray)
        }
        return replace(self, pairs=joined(self.pairs, pairs), **arrays)


def unranked(linker: Linker, pairs: Pairs, scores: Floats, floor: float = -np.inf) -> Ranking:
    from_neighbours, relief, priors, beliefs = np.zeros((4, pairs.size))
    return Ranking(
        linker, pairs, scores, from_neighbours, relief, priors, beliefs, Structure(), floor
    )


def with_beliefs(dataset: Dataset, ranking: Ranking) -> Ranking:
    strata = [[side.strata.of] for side in dataset.sides]
    duplicated = dataset.duplicated(ranking.linker)
    at, (beliefs, priors) = ranking.totals >= ranking.floor, np.zeros((2, ranking.pairs.size))
    beliefs[at], priors[at] = assign(strata, ranking.pairs.take(at), ranking.totals[at], duplicated)
    beliefs[ranking.pairs.among(dataset.known_same)] = 1
    return replace(ranking, beliefs=beliefs, priors=priors)
