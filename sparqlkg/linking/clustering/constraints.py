"""What holds for whole clusters: known verdicts, what the graphs state, classes, clean sources."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from sparqlkg.errors import InputError
from sparqlkg.linking.clustering.partition import Partition
from sparqlkg.linking.learning.classes import ClassPair
from sparqlkg.linking.scoring import Dataset
from sparqlkg.shared.arrays import Pairs
from sparqlkg.terms import text_of


@dataclass(frozen=True)
class Constraints:
    known: Pairs
    """The user's links, which overrule all but the user's differences."""
    stated: Pairs
    """The graphs' links, which overrule nothing that is certain."""
    apart: Pairs
    """Further pairs that are not one thing."""
    origins: Pairs
    """Entities with their sources. A cluster has one entity of each at most."""

    def start(self, dataset: Dataset, conflicts: tuple[ClassPair, ...] = ()) -> Partition:
        """The clusters that are known, and all that a join must respect."""
        partition = Partition(len(dataset.sides[0]))
        for pairs in (dataset.known_different, dataset.stated_different):
            _keep_apart(partition, pairs)
        for entity, source in _listed(self.origins):
            partition.restrict(entity, {("source", source)}, {("source", source)})
        for one, other in _listed(self.known):
            partition.join(one, other)
        _require_agreement(partition, dataset)
        for one, other in _listed(self.stated):
            if partition.allows(one, other):
                partition.join(one, other)
        _keep_apart(partition, self.apart)
        for entity, classes, excluded in dataset.taxonomy.exclusions(conflicts):
            partition.restrict(entity, classes, excluded)
        return partition


def _keep_apart(partition: Partition, pairs: Pairs) -> None:
    others: dict[int, set[Hashable]] = defaultdict(set)
    for one, other in _listed(pairs):
        others[one].add(other)
        partition.restrict(other, {other}, set())
    for one, own in others.items():
        partition.restrict(one, set(), own)


def _require_agreement(partition: Partition, dataset: Dataset) -> None:
    terms = dataset.sides[0].entities.terms
    for one, other in _listed(dataset.known_different):
        if one != other and partition.first(one) == partition.first(other):
            names = f"{text_of(terms[one])} and {text_of(terms[other])}"
            raise InputError(f"{names} are given as different, but the known links join them.")


def _listed(pairs: Pairs) -> Iterator[tuple[int, int]]:
    return zip(pairs.left.tolist(), pairs.right.tolist(), strict=True)
