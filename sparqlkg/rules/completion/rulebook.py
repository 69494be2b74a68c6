"""Applies the rules of one relation. SPARQL matches the bodies, and each match fires its rules."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sparqlkg.graph.gateway import Graph
from sparqlkg.model.families import CONSTANT, Family, Member, Shape
from sparqlkg.rules.completion.families import Families
from sparqlkg.rules.completion.matching import Matcher, Matches
from sparqlkg.rules.completion.numeric_matching import numeric_matches
from sparqlkg.rules.completion.patterns import pattern_of
from sparqlkg.rules.completion.tables import Numbering, Table, stacked, summed
from sparqlkg.shared.arrays import Floats, Ints, distinct
from sparqlkg.shared.batching import batches, values_blocks
from sparqlkg.terms import Term

_QUESTIONS_PER_QUERY = 500
# One entity can fire a million rules, so the firings are spelled out for a few at a time.
_QUESTIONS_PER_CHUNK = 32


class Question(NamedTuple):
    entity: Term
    hidden: tuple[Term, ...] = ()
    """Answers whose facts this question must not see. It takes mined rules to hide any."""


class Firings(NamedTuple):
    """Parallel arrays: a rule gives an answer to a question, by its place in the chunk."""

    question: Ints
    answer: Ints
    rule: Ints
    ways: Ints


class Chunk(NamedTuple):
    side: int
    questions: list[Question]
    firings: Firings
    known: list[Ints]
    """For each question, the answers that the graph has already, less the hidden ones."""


@dataclass(frozen=True)
class _Family:
    members: Family
    rule: Ints
    constant: Ints


@dataclass(frozen=True)
class _Matched:
    """A family's rules, and where their bodies hold."""

    shape: Shape
    side: int
    rules: Table
    matches: Table
    """By the body if the question names the head's constant, and otherwise by the question."""

    def firings(self, places: Ints, entities: Ints) -> Firings:
        ends = self.shape.rule.head.ends
        if ends[self.side] == CONSTANT:
            asked, rule, body = self.rules.find(entities)
            fired, answer, ways = self.matches.find(body)
            rule = rule[fired]
        else:
            asked, body, matched, ways = self.matches.find(places)
            fired, rule, constant = self.rules.find(body)
            answer, ways = constant if CONSTANT in ends else matched[fired], ways[fired]
        asked = asked[fired]
        kept = entities[asked] != answer if self.shape.forbids_loops else slice(None)
        return Firings(asked[kept], answer[kept], rule[kept], ways[kept])


class Rulebook:
    """Rules are numbered by falling confidence. For one thread."""

    def __init__(self, graph: Graph, relation: Term, families: Families) -> None:
        self.graph, self.relation = graph, relation
        self.numbering = Numbering()
        self.numbers = self.numbering.numbers
        self.families = [each for each in families if len(each)]
        self._firsts = np.cumsum([0, *map(len, self.families)])
        confidence = np.concatenate([np.zeros(0), *(each.confidence for each in self.families)])
        self._order = np.argsort(-confidence, kind="stable")
        self.confidence = confidence[self._order]
        self.coverage = self.by_rule([each.coverage for each in self.families])
        self.has_body = self.by_rule([len(each.shape.rule.body) for each in self.families]) > 0
        numbers = np.split(np.argsort(self._order), self._firsts[1:])
        self._families = [
            _Family(each, rule, self.numbers(each.constants)[each.constant])
            for each, rule in zip(self.families, numbers, strict=False)
        ]

    def by_rule(self, columns: Sequence[np.ndarray | float]) -> Floats:
        """From a column or one value for each of `families`, a value for each rule's number."""
        whole = map(np.broadcast_to, columns, map(len, self.families))
        return np.concatenate([np.zeros(0), *whole])[self._order]

    def rule(self, number: int) -> tuple[Shape, Member]:
        place = int(self._order[number])
        at = int(self._firsts.searchsorted(place, side="right")) - 1
        return self.families[at].shape, self.families[at].member(place - self._firsts[at])

    def entities(self, side: int) -> list[Term]:
        """Those that a rule with a body may fire for, at this side of the head."""
        found: set[Term] = set()
        for family in self._families:
            shape = family.members.shape
            if not shape.rule.body:
                continue
            if (given := shape.rule.head.ends[side]) == CONSTANT:
                found.update(self.numbering.terms(distinct(family.constant)))
            elif first := pattern_of(shape, given).first:
                places = [at for at, name in enumerate(shape.parameters) if name in first]
                rows = sorted({tuple(body[at] for at in places) for body in family.members.bodies})
                scope = {"atom": first, "entity": given, "side": side}
                names = [shape.parameters[at] for at in places]
                for batch in values_blocks(self.graph, rows):
                    answer = self.graph.select(
                        "completion/entities", parameters=names, rows=batch, **scope
                    )
                    found.update(term for (term,) in answer)
        return sorted(found)

    def apply(self, side: int, questions: Sequence[Question]) -> Iterator[Chunk]:
        """What the rules say to each question, whose entity is at this side of the head."""
        for batch in batches(questions, _QUESTIONS_PER_QUERY):
            entities = self.numbers([each.entity for each in batch])
            matcher = Matcher(self.graph, self.numbering, side, sorted({q.entity for q in batch}))
            matched = list(self._matched(matcher, batch, entities))
            known: dict[Term, list[Term]] = defaultdict(list)
            for entity, answer in self.graph.select(
                "completion/known", relation=self.relation, side=side, entities=matcher.asked
            ):
                known[entity].append(answer)
            for places in batches(range(len(batch)), _QUESTIONS_PER_CHUNK):
                chunk = [batch[at] for at in places]
                parts = [each.firings(np.array(places), entities[places]) for each in matched]
                seen = [self.numbers([*set(known[q.entity]) - set(q.hidden)]) for q in chunk]
                yield Chunk(side, chunk, Firings(*stacked(parts, 4)), seen)

    def _matched(
        self, matcher: Matcher, questions: list[Question], entities: Ints
    ) -> Iterator[_Matched]:
        side, wanted, rules = matcher.side, {}, {}
        for family in self._families:
            shape, body = family.members.shape, family.members.body.astype(np.int64)
            given, answer = shape.rule.head.ends[side], shape.rule.head.ends[1 - side]
            if given == CONSTANT and shape.rule.body:
                used = np.isin(family.constant, entities)
                rules[shape] = Table(family.constant[used], family.rule[used], body[used])
                wanted[family.members] = distinct(body[used])
            # With no body, a rule can only give its constant, or the entity itself.
            elif shape.rule.body or answer in (CONSTANT, given):
                rules[shape] = Table(body, family.rule, family.constant)
                wanted[family.members] = np.arange(len(family.members.bodies))
        lost = self._through_hidden(matcher, questions)
        for shape, found in _matches(matcher, wanted).items():
            if shape.rule.head.ends[side] == CONSTANT:
                columns = [found.body, found.answer, found.ways]
            else:
                columns = Table(found.entity, found.body, found.answer, found.ways).find(entities)
                if shape in lost:
                    *keys, ways = stacked([columns, lost[shape]], 4)
                    columns = summed(keys, ways)
                    columns = [each[columns[-1] > 0] for each in columns]
            yield _Matched(shape, side, rules[shape], Table(*columns))

    def _through_hidden(
        self, matcher: Matcher, questions: list[Question]
    ) -> dict[Shape, list[Ints]]:
        """The ways to take away, as negative numbers, with their questions, bodies and answers.

        A mined path never returns to its start, so only a first step can be a hidden fact.
        """
        hidden = [(at, q.entity, answer) for at, q in enumerate(questions) for answer in q.hidden]
        lost: dict[Shape, list[Ints]] = {}
        # Seen from its other end, a hidden fact starts at the entity only if it is a loop.
        loops = [each for each in hidden if each[1] == each[2]]
        for end, facts in ((matcher.side, hidden), (1 - matcher.side, loops)):
            if not facts:
                continue
            places, entities, answers = zip(*facts, strict=True)
            asked = Table(self.numbers(entities) << 32 | self.numbers(answers), np.array(places))
            wanted = {each: self._starting(each, matcher.side, end) for each in self.families}
            parts = defaultdict(list)
            for pairs in values_blocks(self.graph, sorted(zip(entities, answers, strict=True))):
                for shape, found in _matches(replace(matcher, asked=pairs), wanted).items():
                    row, place = asked.find(found.entity << 32 | found.via)
                    parts[shape].append(
                        [place, found.body[row], found.answer[row], -found.ways[row]]
                    )
            lost |= {shape: stacked(each, 4) for shape, each in parts.items()}
        return lost

    def _starting(self, family: Family, side: int, end: int) -> Ints:
        """The bodies whose first step is a fact of the head's relation, entered at this end."""
        given = family.shape.rule.head.ends[side]
        first = pattern_of(family.shape, given).first
        if first is None or first.ends[end] != given:
            return np.zeros(0, np.int64)
        at = family.shape.parameters.index(first.relation)
        return np.flatnonzero([body[at] == self.relation for body in family.bodies])


def _matches(matcher: Matcher, wanted: Mapping[Family, Ints]) -> dict[Shape, Matches]:
    """Where the bodies with these numbers hold."""
    numbers = {family.shape: each for family, each in wanted.items() if len(each)}
    bodies = {f.shape: [f.bodies[at] for at in each.tolist()] for f, each in wanted.items()}
    found = numeric_matches(matcher, bodies)
    found |= {s: matcher.matches(s, bodies[s])[0] for s in numbers if s not in found}
    return {shape: each._replace(body=numbers[shape][each.body]) for shape, each in found.items()}
