"""A triple seen from its ends: beside the facts of its head, and backwards beside its object's."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import starmap, zip_longest
from statistics import fmean

from sparqlkg.embeddings.strategies import Cluster
from sparqlkg.embeddings.words import Phraser
from sparqlkg.model.embeddings import Fact
from sparqlkg.shared.arrays import Vectors


@dataclass(frozen=True)
class Ends:
    """The clusters of a triple's ends. One that has no fact, or was not asked, has none."""

    head: Cluster | None
    tail: Cluster | None = None

    def distance(self, strategy: str) -> float | None:
        distances = [each.distance(strategy) for each in (self.head, self.tail) if each]
        return fmean(distances) if distances else None


def distances_of(seen: Iterable[tuple[Ends, bool]], strategy: str) -> list[tuple[float, bool]]:
    """Each with its truth, for the triples that have one."""
    judged = ((ends.distance(strategy), truth) for ends, truth in seen)
    return [(distance, truth) for distance, truth in judged if distance is not None]


@dataclass(frozen=True)
class Viewer:
    phraser: Phraser
    encode: Callable[[Sequence[str]], Vectors]
    cluster: Callable[[str, Vectors, Fact | None], Cluster | None]
    both_ends: bool

    def ends(self, facts: Sequence[Fact], hidden: Sequence[Fact] = ()) -> Iterator[Ends]:
        """`hidden` has, for each fact, one of the index that it must not be compared with."""
        sides = [self._clusters(facts, hidden)]
        if self.both_ends:
            backwards = ([fact.backwards for fact in each] for each in (facts, hidden))
            sides.append(self._clusters(*backwards))
        return map(Ends, *sides)

    def _clusters(self, facts: Sequence[Fact], hidden: Sequence[Fact]) -> Iterator[Cluster | None]:
        vectors = self.encode(list(map(self.phraser.whole, facts)))
        asked = zip_longest((fact.head for fact in facts), vectors, hidden)
        return starmap(self.cluster, asked)
