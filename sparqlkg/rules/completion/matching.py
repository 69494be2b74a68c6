"""Asks where the bodies of a family hold."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sparqlkg.graph.gateway import Graph, columns_of
from sparqlkg.model.families import CONSTANT, Shape, Value
from sparqlkg.rules.completion.patterns import pattern_of
from sparqlkg.rules.completion.tables import Numbering, stacked
from sparqlkg.shared.arrays import Ints
from sparqlkg.shared.batching import values_blocks
from sparqlkg.terms import Term

SUBJECT_GIVEN, OBJECT_GIVEN = 0, 1
"""The end of the head that a question names."""


class Matches(NamedTuple):
    """Parallel arrays. Where the head has a constant, the entity or the answer is 0."""

    entity: Ints
    via: Ints
    """The end of the first step, if that was asked for, or else 0."""
    body: Ints
    answer: Ints
    ways: Ints
    """How many sets of facts make the body hold."""


@dataclass(frozen=True)
class Matcher:
    graph: Graph
    numbering: Numbering
    side: int
    asked: Sequence[Term] | Sequence[tuple[Term, Term]]
    """Entities, or else pairs of an entity and the end of a first step from it."""

    def matches(
        self, shape: Shape, bodies: Sequence[tuple[Value, ...]], inner: Sequence[Term] = ()
    ) -> tuple[Matches, dict[Term, Ints]]:
        """Also gives a column for each of the head's variables and the `inner` ones."""
        ends = [None if end == CONSTANT else end for end in shape.rule.head.ends]
        given, wanted = ends[self.side], ends[1 - self.side]
        pattern = pattern_of(shape, given)
        if pattern.first and isinstance(self.asked[0], tuple):
            pattern = replace(pattern, via=pattern.first.ends[pattern.first.subject == given])
        shown = list(dict.fromkeys(filter(None, (given, pattern.via, wanted, *inner))))
        parts = []
        for batch in values_blocks(self.graph, enumerate(bodies)):
            answer = self.graph.answer(
                "completion/matches",
                pattern=pattern,
                entities=self.asked,
                rows=[(number, *body) for number, body in batch],
                shown=shown,
                wanted=wanted,
                is_subject=self.side == OBJECT_GIVEN,
            )
            numbers, counts, *terms = columns_of(answer)
            whole = (np.fromiter(map(int, each), np.int64) for each in (numbers, counts))
            parts.append([*whole, *map(self.numbering.numbers, terms)])
        body, ways, *others = stacked(parts, 2 + len(shown))
        columns = dict(zip(shown, others, strict=True))
        entity, via, found = (
            columns[each] if each else np.zeros_like(body) for each in (given, pattern.via, wanted)
        )
        return Matches(entity, via, body, found, ways), columns
