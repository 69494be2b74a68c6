"""Rules about one entity: a fact of the entity, or none at all, predicts a constant or a loop."""

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import product
from sys import intern

from sparqlkg.graph.gateway import Graph
from sparqlkg.model.families import CONSTANT, Family, Member, Shape
from sparqlkg.model.rules import OBJECT, SUBJECT, Atom, Rule
from sparqlkg.rules.completion.families import family_of
from sparqlkg.rules.completion.learning.settings import (
    MIN_SUPPORT,
    RelationSize,
    confidence,
    hash_limit,
    least_confidence,
)
from sparqlkg.shared.batching import values_blocks
from sparqlkg.terms import Term

_RELATION, _TERM, _ANY = "?relation0", "?term1", "?c"

# Counting pairs every two facts of an entity. Entities with the most facts are left out until
# this many pairs remain, or this many for each fact of the graph.
_PAIRS, _PAIRS_PER_FACT = 10_000_000, 100
_MOST_HUBS = 1_000
_SAMPLED_FACTS = 50_000
_MOST_DEFAULT_ANSWERS = 100

_Body = tuple[Term, ...]


class ConstantMiner:
    """Safe to use from several threads."""

    def __init__(self, graph: Graph, sizes: Mapping[Term, RelationSize], least: float) -> None:
        self._graph, self._sizes, self._least = graph, sizes, least
        self._entities, self.hubs = _entities_and_hubs(graph, sizes)
        # Many heads share a body.
        self._body_sizes = cache(lambda *_kind: dict[_Body, int]())
        self._shared: dict[_Body, _Body] = {}

    def families(self, relation: Term) -> list[Family]:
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
        return [family_of(shape, members) for shape, members in families.items() if members]

    def _defaults(self, head: Atom, entity: Term) -> list[Member]:
        """Rules without a body: the most frequent answers, for where nothing better is known."""
        rows = self._graph.select(
            "completion/frequent_answers", head=head, entity=entity, limit=_MOST_DEFAULT_ANSWERS
        )
        facts = self._sizes[head.relation].facts
        members = (
            Member((), constant, confidence(support, self._entities), support / facts, support)
            for constant, text in sorted(rows)
            if (support := int(text)) >= MIN_SUPPORT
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
            "hubs": self.hubs,
            "hash_limit": hash_limit(share),
        }
        rows = self._graph.select("completion/constant_support", head=head, **scope)
        found = [(tuple(row[2:]), row[1], int(row[0])) for row in rows]
        if CONSTANT in head and (atom.subject == entity) == (head.subject == entity):
            # Such a body says that the entity has an answer already, or has this very one.
            found = [
                (body, constant, support)
                for body, constant, support in found
                if body[0] != head.relation or body[1:] not in ((), (constant,))
            ]
        sizes = self._body_sizes(atom.subject == entity, shape.parameters, share)
        self._count_bodies(sizes, (body for body, _, _ in found), scope)
        least = max(self._least, least_confidence(shape))
        shared = self._shared.setdefault
        return sorted(
            Member(
                shared(body, body),
                intern(constant),
                weight,
                min(support / (share * facts), 1),
                support,
            )
            for body, constant, support in found
            if (weight := confidence(support, sizes[body])) >= least
            # A rule that is never wrong says nothing new, until one of its facts is hidden.
            and (support < sizes[body] or support > MIN_SUPPORT)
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
