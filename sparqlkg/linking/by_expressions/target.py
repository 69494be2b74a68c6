"""The right graph as a work graph, in which a leaf of the left graph leads to the values like it.

A node is `<n:i>`. It `<w:has>` a value `<v:i>`, which stands for a term under one pair of
properties, and it reaches other nodes by the routes `<r:i>` of the mapping. A leaf `<l:i>` is
`<w:like>` some values. An entity's `<w:kind>` says which classes of the left it may belong to.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from sparqlkg.graph.run import Run
from sparqlkg.linking.by_expressions.comparison import Comparison, ValueIndex
from sparqlkg.linking.by_expressions.mapping import SchemaMapping
from sparqlkg.shared.batching import values_blocks
from sparqlkg.shared.downloads import announce
from sparqlkg.shared.meeting import Route
from sparqlkg.shared.path_values import path_values
from sparqlkg.shared.selection import Selection
from sparqlkg.terms import RDF_TYPE, Term, is_iri, is_literal

HAS, LIKE = "<w:has>", "<w:like>"
_KIND, _ANY_KIND, _UNMAPPED_KIND = "<w:kind>", "<w:any>", "<w:unmapped>"

_TYPE: Route = ((RDF_TYPE, False),)
# Past this, following the routes costs the server more than it can save.
_MOST_FOLLOWED = 5

_Fact = tuple[Term, Route, Term]
_Triple = tuple[Term, Term, Term]


class Leaf(NamedTuple):
    node: Term
    holders: int
    similarities: dict[Term, float]
    """For each value node that is like it."""


class Extent(NamedTuple):
    """How much of the right graph's classes to copy."""

    entities: Collection[Term] | None
    """The only ones that can match, if those are known."""
    nesting: int
    """How many nodes an expression may pass on the way from an entity to a leaf."""
    advice: str
    """What to say if that is much."""


class Target:
    def __init__(
        self,
        run: Run,
        right: Selection,
        mapping: SchemaMapping,
        comparison: Comparison,
        extent: Extent,
    ) -> None:
        self.graph, self.mapping = run.work_graph(), mapping
        self._wanted, self._comparison = set(right.classes or ()), comparison
        self.entities: dict[Term, Term] = {}
        """The right graph's IRI for each node that may be linked to."""
        self.values: dict[Term, tuple[Route, Term]] = {}
        """The right graph's route and term for each value node."""
        self._nodes: dict[Term, Term] = {}
        self._holders = Counter[Term]()
        self._value_nodes = defaultdict[Term, dict[tuple[Route, Term], Term]](dict)
        self._indexes: dict[Term, ValueIndex] = {}
        self._leaves: dict[tuple[Term, Term], Leaf] = {}
        in_use = right.graph.select("expressions/classes_in_use", classes=right.classes)
        self._classes_in_use = {name for (name,) in in_use}
        routes = sorted({each for own in mapping.properties.values() for each in own})
        self.edges = {route: f"<r:{number}>" for number, route in enumerate(routes)}
        facts = list(_read_facts(right, routes, extent)) if routes else []
        self.graph.add(self._fact_triples(facts, extent.nesting > 0))
        self.graph.add(self._kind_triples(facts))

    def _node(self, term: Term) -> Term:
        return self._nodes.setdefault(term, f"<n:{len(self._nodes)}>")

    def _fact_triples(self, facts: list[_Fact], deep: bool) -> Iterator[_Triple]:
        ours = defaultdict[Route, list[Term]](list)
        for name, partners in self.mapping.properties.items():
            for partner in partners:
                ours[partner].append(name)
        for subject, partner, term in facts:
            node = self._node(subject)
            for name in ours[partner] if is_iri(term) or is_literal(term) else ():
                value = self._value_nodes[name].setdefault(
                    (partner, term), f"<v:{len(self.values)}>"
                )
                self.values[value] = partner, term
                self._holders[value] += 1
                yield node, HAS, value
            if deep and ours[partner] and not is_literal(term):
                yield node, self.edges[partner], self._node(term)

    def _kind_triples(self, facts: list[_Fact]) -> Iterator[_Triple]:
        classes = defaultdict[Term, set[Term]](set)
        for subject, route, term in facts:
            classes[subject].update([term] if route == _TYPE else [])
        mapped = {name for names in self.mapping.classes.values() for name in names}
        for subject, own in classes.items():
            if is_iri(subject) and (not self._wanted or own & self._wanted):
                self.entities[self._node(subject)] = subject
                for kind in (_ANY_KIND, *sorted(own & mapped or [_UNMAPPED_KIND])):
                    yield self._node(subject), _KIND, kind

    def kinds_for(self, left_class: Term | None) -> list[Term]:
        """A match must be in the class's counterpart, unless either of the two has none."""
        partners = self.mapping.classes.get(left_class or "", [])
        in_use = [each for each in partners if each in self._classes_in_use]
        return [*in_use, _UNMAPPED_KIND] if in_use else [_ANY_KIND]

    def leaf(self, name: Term, term: Term) -> Leaf:
        return self._leaves[name, term]

    def add_leaves(self, leaves: Iterable[tuple[Term, Term]]) -> None:
        """Compare the new ones among these pairs of a left property and a value."""
        new = defaultdict[Term, list[Term]](list)
        for name, term in sorted(set(leaves).difference(self._leaves)):
            new[name].append(term)
        for name, terms in new.items():
            if name not in self._indexes:
                values = {node: term for (_, term), node in self._value_nodes[name].items()}
                self._indexes[name] = ValueIndex(values, self._comparison)
            alike: dict[Term, dict[Term, float]] = {term: {} for term in terms}
            for term, value, similarity in self._indexes[name].like(terms):
                alike[term][value] = similarity
            for term, similarities in alike.items():
                holders = sum(self._holders[value] for value in similarities)
                self._leaves[name, term] = Leaf(f"<l:{len(self._leaves)}>", holders, similarities)
            self.graph.add(
                (self.leaf(name, term).node, LIKE, value) for term in terms for value in alike[term]
            )


def _read_facts(right: Selection, routes: Sequence[Route], extent: Extent) -> Iterator[_Fact]:
    graph, entities = right.graph, extent.entities
    classes = right.classes if extent.nesting <= _MOST_FOLLOWED else None
    if entities is not None:
        announce(graph, len(entities) * (len(routes) + 1), "They are the evidence of the links.")
    blocks = [[]] if entities is None else values_blocks(graph, sorted(entities))
    scope = {"routes": routes, "classes": classes, "depth": extent.nesting}
    for columns in path_values(
        graph,
        "expressions/target_facts",
        ({**scope, "entities": block} for block in blocks),
        lambda number: routes[int(number)] if number else _TYPE,
        advice=extent.advice if entities is None else None,
    ):
        yield from zip(*columns, strict=True)
