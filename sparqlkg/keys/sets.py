"""Sets of properties as integers: bit i stands for a scope's property i."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations

from sparqlkg.shared.bitsets import Bits, indices

PropertySet = Bits


def singles(properties: PropertySet) -> list[PropertySet]:
    return [1 << index for index in indices(properties)]


def subsets(properties: PropertySet, size: int) -> Iterator[PropertySet]:
    return map(sum, combinations(singles(properties), size))


def in_order(sets: Iterable[PropertySet]) -> list[PropertySet]:
    """Smallest first, and then by their properties."""
    return sorted(sets, key=lambda each: (each.bit_count(), [*indices(each)]))


class Family:
    """Sets, indexed so that those which contain a given set are quick to find."""

    def __init__(self, sets: Iterable[PropertySet] = ()) -> None:
        self.sets: list[PropertySet] = []
        self._holding: defaultdict[int, int] = defaultdict(int)
        for each in sets:
            self.add(each)

    def add(self, properties: PropertySet) -> None:
        for index in indices(properties):
            self._holding[index] |= 1 << len(self.sets)
        self.sets.append(properties)

    def holding(self, properties: PropertySet) -> int:
        """A bit for the position of each set that contains these properties."""
        positions = (1 << len(self.sets)) - 1
        for index in indices(properties):
            positions &= self._holding[index]
        return positions

    def supersets(self, properties: PropertySet) -> Iterator[PropertySet]:
        return (self.sets[position] for position in indices(self.holding(properties)))

    def extensions(self, properties: PropertySet, among: PropertySet) -> Iterator[PropertySet]:
        """The sets with one more property from `among` that are still within some set."""
        positions = self.holding(properties)
        for index in indices(among & ~properties):
            if positions & self._holding[index]:
                yield properties | 1 << index


def maximal(sets: Iterable[PropertySet]) -> list[PropertySet]:
    kept = Family()
    for each in sorted(sets, key=int.bit_count, reverse=True):
        if not kept.holding(each):
            kept.add(each)
    return kept.sets
