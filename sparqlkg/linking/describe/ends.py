"""The terms at which paths end, as numbers. Many paths of a graph end at the same ones."""

from collections import defaultdict
from collections.abc import Callable
from itertools import count, islice, repeat

import numpy as np

from sparqlkg.shared.arrays import Mask, Pairs
from sparqlkg.terms import UNNAMEABLE, Term, is_iri

_VALUE, _NODE, _BLANK = range(3)


class Ends:
    """An entity's number is its position. The others depend on the order in which answers come."""

    def __init__(self, entities: list[Term]) -> None:
        self._entities = dict(zip(entities, count()))
        self._numbers = defaultdict(count(len(entities)).__next__, self._entities)
        self._terms = list(entities)
        self._sorts = np.full(len(entities), _NODE, np.int8)

    def pairs(self, entities: list[Term], ends: list[Term]) -> tuple[Pairs, Mask]:
        """The rows of an answer, and which of them start at an entity. Any thread may call it."""
        left = np.fromiter(map(self._entities.get, entities, repeat(-1)), np.int64)
        return Pairs(left, np.fromiter(map(self._numbers.__getitem__, ends), np.int64)), left >= 0

    def classify(self, described: Callable[[list[Term]], set[Term]] | None) -> None:
        """Of the new IRIs, those that are `described` are nodes. The others are values."""
        new = [*islice(self._numbers, len(self._terms), None)]
        nodes = described([*filter(is_iri, new)]) if described else set()
        sorts = (
            _BLANK if x.startswith(UNNAMEABLE) else _NODE if x in nodes else _VALUE for x in new
        )
        self._terms += new
        self._sorts = np.append(self._sorts, np.fromiter(sorts, np.int8))

    def divided(self, ends: Pairs) -> tuple[list[tuple[int, Term]], Pairs, bool]:
        """The sorted values, the nodes, and whether any is blank. Its label would say nothing."""
        sorts = self._sorts[ends.right]
        entities, values = (each.tolist() for each in ends.take(sorts == _VALUE))
        rows = sorted(zip(entities, map(self._terms.__getitem__, values), strict=True))
        return rows, ends.take(sorts == _NODE), _BLANK in sorts
