"""Deeper expressions, made by putting a description of an IRI in its place.

A description holds for no other value of its property, so the expression stays unique. At depth 2
it is one of the IRI's own expressions among those values, and in an expansion it is an
instantiated key.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from sparqlkg.expressions.catalogue import Catalogue
from sparqlkg.expressions.ranges import classes_of
from sparqlkg.expressions.shape import Found, Leaves, Shape, size_of
from sparqlkg.keys.limits import SearchTooLargeError
from sparqlkg.keys.scope import Scope
from sparqlkg.terms import Term, is_iri

_MOST_EXPRESSIONS = 20_000_000
_SUGGESTED_SIZE = 3
_CACHED_LEAVES = 20_000


class _Leaf(NamedTuple):
    property: Term
    value: Term
    expansions: int
    """How many more times it may be expanded."""
    at_root: bool = False


# What stands at the end of a branch: None and one value, or a shape and its leaves.
_Ending = tuple[Shape | None, Leaves]


class Expressions:
    """All the expressions of a scope. Making it mines them, and iterating puts them together."""

    def __init__(
        self, catalogue: Catalogue, scope: Scope, entities: Collection[Term] | None = None
    ) -> None:
        self._catalogue, self._spool = catalogue, catalogue.spool
        self._settings = settings = catalogue.settings
        self._shelf = catalogue.mine(
            scope,
            entities,
            keys=settings.keys,
            complementary=settings.complementary,
            conditional=settings.conditional,
        )
        self._inner_shelves: dict[Term, int] = {}
        self._key_shelves: dict[tuple[Term, Term], int] = {}
        self._endings = lru_cache(_CACHED_LEAVES)(self._find_endings)
        self._count = lru_cache(None)(self._count_endings)
        if settings.is_deep:
            self._describe_leaves(scope)
            self._check_count(scope)

    def __iter__(self) -> Iterator[Found]:
        found = self._spool.read(self._shelf)
        if not self._settings.is_deep:
            return found
        return (
            Found(each.entity, shape, leaves, each.is_key)
            for each in found
            for shape, leaves in self._grafted(each.shape, self._root_leaves(each))
        )

    def _describe_leaves(self, scope: Scope) -> None:
        leaves = self._iri_leaves([self._shelf])
        if self._settings.depth == 2:
            for name, values in sorted(leaves.items()):
                among = Scope(via=name, holders=scope)
                shelf = self._catalogue.mine(among, values, keys=True, complementary=True)
                self._inner_shelves[name] = shelf
            leaves = self._iri_leaves([self._shelf, *self._inner_shelves.values()])
        for _ in range(self._settings.expand):
            if not leaves:
                break
            leaves = self._iri_leaves(self._instantiate_keys(leaves))

    def _iri_leaves(self, shelves: Iterable[int]) -> dict[Term, set[Term]]:
        leaves = defaultdict[Term, set[Term]](set)
        for shelf in shelves:
            for found in self._spool.read(shelf):
                for (name, _), value in zip(found.shape.branches, found.leaves, strict=True):
                    if is_iri(value) and (name, value) not in self._key_shelves:
                        leaves[name].add(value)
        return leaves

    def _instantiate_keys(self, leaves: dict[Term, set[Term]]) -> list[int]:
        """Shelve the keys of each leaf's class, or for want of one, of its property's values."""
        classes = classes_of(self._catalogue.graph, set[Term]().union(*leaves.values()))
        by_scope = defaultdict[Scope, list[tuple[Term, Term]]](list)
        for name, values in sorted(leaves.items()):
            for value in sorted(values & classes.keys()):
                ranking = self._catalogue.range(name).ranking
                best = next((each for each in ranking if each in classes[value]), None)
                by_scope[Scope(best) if best else Scope(via=name)].append((name, value))
        shelves = []
        for scope, members in by_scope.items():
            entities = {value for _, value in members}
            shelves.append(self._catalogue.mine(scope, entities, keys=True, complementary=False))
            self._key_shelves |= dict.fromkeys(members, shelves[-1])
        return shelves

    def _root_leaves(self, found: Found) -> list[_Leaf]:
        return _leaves_of(found, self._settings.expand, at_root=True)

    def _choices(self, leaf: _Leaf) -> tuple[bool, list[tuple[Shape, list[_Leaf]]]]:
        """Whether the leaf may stay as it is, and the descriptions that may replace it."""
        choices: list[tuple[Shape, list[_Leaf]]] = []
        if leaf.expansions and (shelf := self._key_shelves.get((leaf.property, leaf.value))):
            choices += self._described(leaf, shelf, leaf.expansions - 1)
        stays = self._settings.keep_iris or not choices
        if leaf.at_root and is_iri(leaf.value) and leaf.property in self._inner_shelves:
            choices += self._described(leaf, self._inner_shelves[leaf.property], leaf.expansions)
        return stays, choices

    def _described(
        self, leaf: _Leaf, shelf: int, expansions: int
    ) -> Iterator[tuple[Shape, list[_Leaf]]]:
        for found in self._spool.read(shelf, leaf.value):
            known, own = self._catalogue.range(leaf.property), found.shape.type
            # A class's key may fit a value outside the class, unless there is no such value.
            stated = own is not None and own not in known.universal
            shape = Shape(found.shape.branches, own if stated else known.name, stated)
            yield shape, _leaves_of(found, expansions)

    def _find_endings(self, leaf: _Leaf, room: float) -> list[_Ending]:
        stays, choices = self._choices(leaf)
        endings: list[_Ending] = [(None, (leaf.value,))] if stays else []
        for shape, leaves in choices:
            endings += self._grafted(shape, leaves, room)
        return [*dict.fromkeys(endings)]

    def _grafted(
        self, shape: Shape, leaves: list[_Leaf], room: float | None = None
    ) -> Iterator[tuple[Shape, Leaves]]:
        """Every way to end a flat shape's branches, with at most `room` atoms in all."""
        spare = ((self._settings.max_size or math.inf) if room is None else room) - len(leaves)
        if spare < 0:
            return
        options: list[list[_Ending]] = [
            self._endings(leaf, spare) if is_iri(leaf.value) else [(None, (leaf.value,))]
            for leaf in leaves
        ]
        for endings in _combinations(options, spare):
            branches = zip(leaves, endings, strict=True)
            yield (
                shape._replace(branches=tuple((leaf.property, end[0]) for leaf, end in branches)),
                tuple(value for _, values in endings for value in values),
            )

    def _count_endings(self, leaf: _Leaf) -> int:
        stays, choices = self._choices(leaf)
        return stays + sum(self._product(leaves) for _, leaves in choices)

    def _product(self, leaves: list[_Leaf]) -> int:
        return math.prod(self._count(leaf) for leaf in leaves if is_iri(leaf.value))

    def _check_count(self, scope: Scope) -> None:
        if self._settings.max_size is not None:
            return
        total = 0
        for found in self._spool.read(self._shelf):
            total += self._product(self._root_leaves(found))
            if total > _MOST_EXPRESSIONS:
                raise SearchTooLargeError(
                    f"The expressions of {scope} would explode: at this --depth and --expand "
                    f"there are over {_MOST_EXPRESSIONS:,}.",
                    _SUGGESTED_SIZE,
                )


def _leaves_of(found: Found, expansions: int, *, at_root: bool = False) -> list[_Leaf]:
    branches = zip(found.shape.branches, found.leaves, strict=True)
    return [_Leaf(name, value, expansions, at_root) for (name, _), value in branches]


def _combinations(options: list[list[_Ending]], room: float) -> Iterator[tuple[_Ending, ...]]:
    if not options:
        yield ()
        return
    for first in options[0]:
        if (left := room - size_of(first[0])) >= 0:
            yield from ((first, *rest) for rest in _combinations(options[1:], left))
