"""Applies the rules of one relation. SPARQL matches the bodies, and each match fires its rules."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from sparqlkg.graph.gateway import Graph
from sparqlkg.rules.completion.families import CONSTANT, Families, Member, Shape, Value
from sparqlkg.rules.completion.patterns import pattern_of
from sparqlkg.shared.arrays import Ints, columns_of, runs
from sparqlkg.shared.batching import batches, values_blocks
from sparqlkg.terms import Term

SUBJECT_GIVEN, OBJECT_GIVEN = 0, 1
"""The end of the head that a question names."""

_ENTITIES_PER_QUERY = 500
# One entity can fire a million rules, so the firings are spelled out for a few at a time.
_ENTITIES_PER_CHUNK = 32


class Firings(NamedTuple):
    """Parallel arrays: a rule gives an answer for an entity."""

    entity: Ints
    answer: Ints
    rule: Ints


class Chunk(NamedTuple):
    entities: list[Term]
    firings: Firings
    known: dict[Term, list[Term]]
    """The answers that the graph has already."""


@dataclass(frozen=True)
class _Family:
    shape: Shape
    bodies: list[tuple[Value, ...]]
    rule: Ints
    body: Ints
    constant: Ints


class _Table:
    """Columns of numbers, sorted by the first."""

    def __init__(self, *columns: Ints) -> None:
        order = np.argsort(columns[0])
        self._keys, *self._others = (column[order] for column in columns)

    def find(self, keys: Ints) -> list[Ints]:
        """For each row that has one of the keys: the index of that key, and the other columns."""
        first = np.searchsorted(self._keys, keys)
        sizes = np.searchsorted(self._keys, keys, side="right") - first
        index, rows = np.repeat(np.arange(len(keys)), sizes), runs(first, sizes)
        return [index, *(column[rows] for column in self._others)]


@dataclass(frozen=True)
class _Matched:
    """A family's rules, and where their bodies hold."""

    shape: Shape
    side: int
    rules: _Table
    matches: _Table

    def firings(self, entities: Ints) -> Firings:
        ends = self.shape.rule.head.ends
        if ends[self.side] == CONSTANT:
            asked, rule, body = self.rules.find(entities)
            fired, answer = self.matches.find(body)
            rule = rule[fired]
        else:
            asked, body, matched = self.matches.find(entities)
            fired, rule, constant = self.rules.find(body)
            answer = constant if CONSTANT in ends else matched[fired]
        entity = entities[asked[fired]]
        kept = entity != answer if self.shape.forbids_loops else slice(None)
        return Firings(entity[kept], answer[kept], rule[kept])


class Rulebook:
    """Rules are numbered by falling confidence, and terms as they turn up. For one thread."""

    def __init__(self, graph: Graph, relation: Term, families: Families) -> None:
        self._graph = graph
        self.relation = relation
        self._numbers: dict[Term, int] = defaultdict(count().__next__)
        self._terms: list[Term] = []
        rules = [(shape, member) for shape, members in families.items() for member in members]
        confidence = np.array([member.confidence for _, member in rules])
        self._order = np.argsort(-confidence, kind="stable")
        self._rules = rules
        self.confidence = confidence[self._order]
        self.coverage = np.array([member.coverage for _, member in rules])[self._order]
        ends = np.cumsum([len(members) for members in families.values()])
        numbers = np.split(np.argsort(self._order), ends)
        self._families = [
            self._family(shape, members, rule)
            for (shape, members), rule in zip(families.items(), numbers, strict=False)
            if members
        ]

    def rule(self, number: int) -> tuple[Shape, Member]:
        return self._rules[int(self._order[number])]

    def numbers(self, terms: Sequence[Term]) -> Ints:
        return np.fromiter(map(self._numbers.__getitem__, terms), np.int64, len(terms))

    def term(self, number: int) -> Term:
        if number >= len(self._terms):
            self._terms = list(self._numbers)
        return self._terms[number]

    def subjects(self) -> list[Term]:
        """The subjects that a rule may fire for."""
        found: set[Term] = set()
        for family in self._families:
            subject = family.shape.rule.head.subject
            if subject == CONSTANT:
                found.update(map(self.term, family.constant.tolist()))
            elif first := pattern_of(family.shape, subject).first:
                places = [at for at, name in enumerate(family.shape.parameters) if name in first]
                rows = sorted({tuple(body[at] for at in places) for body in family.bodies})
                names = [family.shape.parameters[at] for at in places]
                for batch in values_blocks(self._graph, rows):
                    answer = self._graph.select(
                        "completion/subjects", atom=first, parameters=names, rows=batch
                    )
                    found.update(term for (term,) in answer)
        return sorted(found)

    def apply(self, side: int, entities: Sequence[Term]) -> Iterator[Chunk]:
        """What the rules say for each entity, at this side of the head."""
        for batch in batches(entities, _ENTITIES_PER_QUERY):
            matched = [each for f in self._families if (each := self._match(f, side, batch))]
            known: dict[Term, list[Term]] = defaultdict(list)
            for entity, answer in self._graph.select(
                "completion/known", relation=self.relation, side=side, entities=batch
            ):
                known[entity].append(answer)
            for chunk in batches(batch, _ENTITIES_PER_CHUNK):
                numbers, nothing = self.numbers(chunk), self.numbers([])
                parts = [(nothing,) * 3, *(each.firings(numbers) for each in matched)]
                yield Chunk(chunk, Firings(*map(np.concatenate, zip(*parts, strict=True))), known)

    def _family(self, shape: Shape, members: list[Member], rule: Ints) -> _Family:
        bodies: dict[tuple[Value, ...], int] = {}
        body = np.array([bodies.setdefault(member.body, len(bodies)) for member in members])
        constant = self.numbers([member.constant for member in members])
        return _Family(shape, list(bodies), rule, body, constant)

    def _match(self, family: _Family, side: int, entities: list[Term]) -> _Matched | None:
        shape = family.shape
        given, wanted = shape.rule.head.ends[side], shape.rule.head.ends[1 - side]
        # With no body, a rule can only give its constant, or the entity itself.
        if not shape.rule.body and wanted not in (CONSTANT, given):
            return None
        if given != CONSTANT:
            matches = self._matches(family, side, range(len(family.bodies)), entities)
            rules = _Table(family.body, family.rule, family.constant)
            return _Matched(shape, side, rules, _Table(*matches))
        used = np.isin(family.constant, self.numbers(entities))
        _, *matches = self._matches(family, side, np.unique(family.body[used]).tolist(), [])
        rules = _Table(family.constant[used], family.rule[used], family.body[used])
        return _Matched(shape, side, rules, _Table(*matches))

    def _matches(
        self, family: _Family, side: int, bodies: Sequence[int], entities: list[Term]
    ) -> list[Ints]:
        """The columns entity, body and answer. Where the head has a constant, one is blank."""
        ends = [None if end == CONSTANT else end for end in family.shape.rule.head.ends]
        parts = [[self.numbers([])] * 3]
        for batch in values_blocks(self._graph, bodies):
            answer = self._graph.answer(
                "completion/matches",
                pattern=pattern_of(family.shape, ends[side]),
                entities=entities,
                rows=[(number, *family.bodies[number]) for number in batch],
                wanted=ends[1 - side],
                is_subject=side == OBJECT_GIVEN,
            )
            given, body, wanted = columns_of(answer)
            parts.append(
                [self.numbers(given), np.fromiter(map(int, body), np.int64), self.numbers(wanted)]
            )
        return [*map(np.concatenate, zip(*parts, strict=True))]
