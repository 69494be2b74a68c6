"""Rules about one entity: a fact of the entity, or none at all, predicts a constant or a loop."""

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import product

from sparqlkg.graph.gateway import Graph
from sparqlkg.model.rules import OBJECT, SUBJECT, Atom, Rule
from sparqlkg.rules.completion.families import CONSTANT, Member, Shape
from sparqlkg.rules.completion.learning.settings import (
    MIN_CONFIDENCE,
    MIN_SUPPORT,
    RelationSize,
    confidence,
    hash_limit,
)
from sparqlkg.shared.batching import values_blocks
from sparqlkg.terms import Term

_RELATION, _TERM, _ANY = "?relation0", "?term1", "?c"

# Counting pairs every two facts of an entity. Entities with the most facts are left out until
# this many pairs remain, or this many for each fact of the graph.
_PAIRS, _PAIRS_PER_FACT = 10_000_000, 100
_MOST_HUBS = 1_000
_SAMPLED_FACTS = 50_000
# Without a constant, a body averages over entities that have little in common.
_MIN_GENERAL_CONFIDENCE = 0.5
_MOST_DEFAULT_ANSWERS = 100

_Body = tuple[Term, ...]


class ConstantMiner:
    """Safe to use from several threads."""

    def __init__(self, graph: Graph, sizes: Mapping[Term, RelationSize], least: float) -> None:
        self._graph, self._sizes, self._least = graph, sizes, least
        self._entities, self._hubs = _entities_and_hubs(graph, sizes)
        # Many heads share a body.
        self._body_sizes = cache(lambda *_kind: dict[_Body, int]())

    def families(self, relation: Term) -> dict[Shape, list[Member]]:
        heads = (
            Atom(SUBJECT, relation, CONSTANT),
            Atom(CONSTANT, relation, OBJECT),
            Atom(SUBJECT, relation, SUBJECT),
        )
        families = {}
        for head in heads:
            entity = OBJECT if head.subject == CONSTANT else SUBJECT
            unequal = (head.ends,) if CONSTANT in head else ()
            families[Shape(Rule(head, (), unequal), ())] = self._defaults(head, entity)
            for other, forward in product((_TERM, _ANY), (True, False)):
                atom = Atom(entity, _RELATION, other) if forward else Atom(other, _RELATION, entity)
                parameters = (_RELATION, _TERM) if other == _TERM else (_RELATION,)
                shape = Shape(Rule(head, (atom,), unequal), parameters)
                families[shape] = self._members(shape, entity)
        return families

    def _defaults(self, head: Atom, entity: Term) -> list[Member]:
        """Rules without a body: the most frequent answers, for where nothing better is known."""
        rows = self._graph.select(
            "completion/frequent_answers", head=head, entity=entity, limit=_MOST_DEFAULT_ANSWERS
        )
        facts = self._sizes[head.relation].facts
        members = (
            Member((), constant, confidence(int(support), self._entities), int(support) / facts)
            for constant, support in sorted(rows)
            if int(support) >= MIN_SUPPORT
        )
        return [member for member in members if member.confidence >= self._least]

    def _members(self, shape: Shape, entity: Term) -> list[Member]:
        head, (atom,) = shape.rule.head, shape.rule.body
        facts = self._sizes[head.relation].facts
        share = 1.0
        while share * facts > _SAMPLED_FACTS:
            share /= 2
        scope = {
            "atom": atom,
            "entity": entity,
            "parameters": shape.parameters,
            "hubs": self._hubs,
            "hash_limit": hash_limit(share),
        }
        rows = self._graph.select("completion/constant_support", head=head, **scope)
        found = [(tuple(row[2:]), row[1], int(row[0])) for row in rows]
        sizes = self._body_sizes(atom.subject == entity, shape.parameters, share)
        self._count_bodies(sizes, (body for body, _, _ in found), scope)
        is_general = _ANY in atom and CONSTANT in head
        least = max(self._least, _MIN_GENERAL_CONFIDENCE if is_general else MIN_CONFIDENCE)
        return sorted(
            Member(body, constant, weight, min(support / (share * facts), 1))
            for body, constant, support in found
            # A rule that is never wrong has nothing new to say.
            if support < sizes[body] and (weight := confidence(support, sizes[body])) >= least
        )

    def _count_bodies(
        self, sizes: dict[_Body, int], bodies: Iterable[_Body], scope: Mapping[str, object]
    ) -> None:
        missing = sorted({body for body in bodies if body not in sizes})
        for batch in values_blocks(self._graph, missing):
            rows = [(number, *body) for number, body in enumerate(batch)]
            counts = dict(self._graph.select("completion/constant_body", rows=rows, **scope))
            sizes.update({body: int(counts.get(str(at), 0)) for at, body in enumerate(batch)})


def _entities_and_hubs(graph: Graph, sizes: Mapping[Term, RelationSize]) -> tuple[int, list[Term]]:
    ((entities, pairs),) = graph.select("completion/degrees", hubs=0)
    allowed = max(_PAIRS, _PAIRS_PER_FACT * sum(size.facts for size in sizes.values()))
    excess, hubs = int(pairs) - allowed, []
    if excess > 0:
        rows = graph.select("completion/degrees", hubs=_MOST_HUBS)
        for hub, degree in sorted(rows, key=lambda row: (-int(row[1]), row[0])):
            if excess > 0:
                hubs.append(hub)
                excess -= int(degree) ** 2
    return int(entities), hubs
