"""Candidates: the closure of the pair descriptions under meet.

A candidate is known by its extent, the set of descriptions that meet it. Each condition holds for
a set of descriptions, and the extents are the intersections of those sets.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from operator import or_

from sparqlkg.linkkeys.pairs import Pairs
from sparqlkg.linkkeys.workspace import Side, Workspace
from sparqlkg.model.linkkeys import ClassExpression, ClassPair, Condition, LinkKey
from sparqlkg.shared.arrays import bits_of
from sparqlkg.shared.bitsets import Bits


@dataclass(frozen=True)
class Closure:
    keys: dict[Bits, LinkKey]
    """By extent."""
    complete: bool


class _Classes:
    """The classes of one side of the descriptions."""

    def __init__(self, side: Side, kinds: Sequence[int]) -> None:
        places: list[list[int]] = [[] for _ in side.kinds]
        for place, kind in enumerate(kinds):
            places[kind].append(place)
        self._side = side
        self._columns = [*map(bits_of, places)]
        # For each kind, the descriptions of the other kinds that cover it.
        self._more_general = [0] * len(side.kinds)
        for general, column in enumerate(self._columns):
            for kind in side.kinds_in(ClassExpression((side.kinds[general],))):
                self._more_general[kind] |= column if kind != general else 0

    def within(self, classes: ClassExpression) -> Bits:
        return reduce(or_, (self._columns[kind] for kind in self._side.kinds_in(classes)), 0)

    def of(self, extent: Bits) -> ClassExpression:
        """The disjunction of the classes of an extent's descriptions, in its shortest form."""
        rows = zip(self._side.kinds, self._columns, self._more_general, strict=True)
        return ClassExpression(
            tuple([kind for kind, own, wider in rows if extent & own and not extent & wider])
        )

    def exclusions(self, everything: Bits) -> list[Bits]:
        """For each kind, what remains of a class expression that must not cover it."""
        rows = zip(self._columns, self._more_general, strict=True)
        return [everything & ~(own | wider) for own, wider in rows if own]


class Lattice:
    def __init__(self, space: Workspace, pairs: Pairs) -> None:
        places = defaultdict[Condition, list[int]](list)
        for place, description in enumerate(pairs.descriptions):
            for condition in description.conditions:
                places[condition].append(place)
        self._conditions = sorted(places)
        self._columns = [bits_of(places[condition]) for condition in self._conditions]
        numbers = {condition: at for at, condition in enumerate(self._conditions)}
        self._met = [sorted(numbers[c] for c in each.conditions) for each in pairs.descriptions]
        self._everything = (1 << len(pairs.descriptions)) - 1
        self._left = _Classes(space.left, [each.left_kind for each in pairs.descriptions])
        self._right = _Classes(space.right, [each.right_kind for each in pairs.descriptions])

    def within(self, classes: Iterable[ClassPair], limit: int) -> Closure:
        """The candidates that the instances of each of these pairs of classes have."""
        scopes = (self._left.within(each.left) & self._right.within(each.right) for each in classes)
        extents = list(islice(self._extents(scopes, self._columns), limit + 1))
        return Closure({each: self._key(each) for each in extents[:limit]}, len(extents) <= limit)

    def whole(self, limit: int) -> dict[Bits, LinkKey] | None:
        """All candidates with all their class expressions, or None if they are too many."""
        exclusions = [
            bits for side in (self._left, self._right) for bits in side.exclusions(self._everything)
        ]
        found = self._extents([self._everything], self._columns + exclusions)
        extents = list(islice(found, limit + 1))
        return {each: self._key(each) for each in extents} if len(extents) <= limit else None

    def _extents(self, scopes: Iterable[Bits], columns: Sequence[Bits]) -> Iterator[Bits]:
        """Breadth first, so that a limit leaves out the keys that need most conditions."""
        seen = {0}
        waiting: deque[tuple[Bits, Sequence[Bits]]] = deque()

        def cut(extent: Bits, by: Iterable[Bits], later: Sequence[Bits]) -> Iterator[Bits]:
            for column in by:
                if (part := extent & column) not in seen:
                    seen.add(part)
                    waiting.append((part, later))
                    yield part

        for scope in scopes:
            yield from cut(scope, self._columns, columns)  # a candidate has a condition
        while waiting:
            extent, undecided = waiting.popleft()
            undecided = [column for column in undecided if 0 != extent & column != extent]
            yield from cut(extent, undecided, undecided)

    def _key(self, extent: Bits) -> LinkKey:
        # What all descriptions meet, any one of them does. Eq sorts after In, and takes its place.
        conditions = (
            self._conditions[at]
            for at in self._met[extent.bit_length() - 1]
            if extent & self._columns[at] == extent
        )
        strongest = {(each.left, each.right): each for each in conditions}
        classes = ClassPair(self._left.of(extent), self._right.of(extent))
        return LinkKey(classes, tuple(strongest.values()))
