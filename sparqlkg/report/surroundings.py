"""Fetches the facts of linked entities, and of the nodes behind them, for the review page."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from functools import cache, partial

from sparqlkg.graph.gateway import Graph, Row
from sparqlkg.graph.run import Run
from sparqlkg.model.links import PropertyPath, property_path
from sparqlkg.progress import step
from sparqlkg.report.review import Fact, Facts, Named
from sparqlkg.shared.batching import batches
from sparqlkg.terms import (
    OWL,
    RDF_TYPE,
    RDFS,
    Term,
    is_blank,
    is_iri,
    language_of,
    spellings,
    text_of,
)

_MOST_STEPS = 4
_MOST_VALUES = 20
_NODES_A_QUERY = 500
# Nodes that no evidence leads through are fetched only up to this number, at each step.
_NODES_AN_ENTITY = 5
_NODES_FOR_ANY_GRAPH = 2_000
# These lead into the ontology, or to another thing: not to a part of the entity.
_NOT_FOLLOWED = {
    RDF_TYPE,
    *(f"<{RDFS}{name}>" for name in ("subClassOf", "subPropertyOf", "domain", "range")),
    *(f"<{OWL}{name}>" for name in ("equivalentClass", "equivalentProperty", "inverseOf")),
    *(f"<{OWL}{name}>" for name in ("disjointWith", "differentFrom")),
}

Edge = tuple[Term, bool]
"""A property, and whether it is followed backwards."""


class Surroundings:
    """`paths` and `values` are those that the evidence cites. They are never left out."""

    def __init__(
        self, graph: Graph, paths: Collection[PropertyPath], values: Collection[str]
    ) -> None:
        self._graph, self._paths, self._cited = graph, paths, values
        self._leading_on = {each for path in paths for each in path[:-1]}
        self.facts: dict[str, Facts] = {}
        self.terms: dict[str, Term] = {}
        """How the graph spells each node and property that was found."""

    def fetch(self, run: Run, entities: Collection[str]) -> None:
        nodes = sorted(_terms_of(entities))
        asked: set[Term] = set()
        room = _NODES_FOR_ANY_GRAPH + _NODES_AN_ENTITY * len(entities)
        for distance in range(_MOST_STEPS):
            asked.update(nodes)
            needed: set[Term] = set()
            others = Counter[Term]()
            for name, node in self._fetch_level(run, nodes, distance):
                if node in asked:
                    continue
                if name in self._leading_on:
                    needed.add(node)
                else:
                    others[node] += 1
            # A node that few others point to is likely a part of its entity.
            parts = sorted(others.keys() - needed, key=lambda node: (others[node], node))
            nodes = sorted([*needed, *parts[:room]])

    def _fetch_level(self, run: Run, nodes: list[Term], distance: int) -> list[tuple[str, Term]]:
        """Record the nodes' facts. Returns the named nodes that they lead to, with the step."""
        steps = {each for path in self._paths for each in path[distance:]}
        inverses = sorted(_terms_of(each[1:] for each in steps if each.startswith("^")))
        size = min(_NODES_A_QUERY, self._graph.profile.values_rows)
        blocks = list(batches(nodes, size))
        onward: list[tuple[str, Term]] = []
        with step(f"Reading facts of the {self._graph.label} graph", len(blocks)) as advance:
            for rows in run.map(partial(self._ask, inverses), blocks):
                answer = _Answer(rows, self._cited)
                for node in filter(is_iri, answer.edges):
                    self.terms[text_of(node)] = node
                    self.facts[text_of(node)] = answer.facts_of(node)
                self.terms |= {text_of(term): term for term in {row[1] for row in rows}}
                onward += answer.onward
                advance(1)
        return onward

    def _ask(self, inverses: list[Term], nodes: list[Term]) -> list[Row]:
        return self._graph.select(
            "report/facts", nodes=nodes, inverses=inverses, most_blanks=_MOST_STEPS - 1
        )


class _Answer:
    """Nests one answer's rows. Nothing in the result depends on their order or on blank labels."""

    def __init__(self, rows: list[Row], cited: Collection[str]) -> None:
        self._cited = cited
        self.edges: dict[Term, dict[Edge, list[Term]]] = defaultdict(lambda: defaultdict(list))
        for node, prop, value, backwards in rows:
            self.edges[node][prop, bool(backwards)].append(value)
        self.onward: list[tuple[str, Term]] = []

    def facts_of(self, node: Term, behind: tuple[Term, ...] = ()) -> Facts:
        if len(behind) == _MOST_STEPS or node in behind:
            return ()
        edges = self.edges.get(node, {})
        order = sorted(edges, key=lambda edge: edge[::-1])
        return tuple(self._fact(edge, edges[edge], (*behind, node)) for edge in order)

    def _fact(self, edge: Edge, terms: list[Term], behind: tuple[Term, ...]) -> Fact:
        name = _step_name(edge)
        plain = [term for term in terms if not is_blank(term)]
        if len(plain) > 1:
            plain.sort(key=_english_first)
            plain[_MOST_VALUES:] = [x for x in plain[_MOST_VALUES:] if text_of(x) in self._cited]
        if edge[0] not in _NOT_FOLLOWED:
            self.onward += [(name, term) for term in plain if is_iri(term)]
        blanks = [self.facts_of(term, behind) for term in terms if is_blank(term)]
        if len(blanks) > 1:
            blanks.sort(key=repr)
            blanks[_MOST_VALUES:] = filter(self._is_cited, blanks[_MOST_VALUES:])
        values = (Named(text_of(term)) if is_iri(term) else text_of(term) for term in plain)
        return Fact(name, (*values, *blanks), len(terms) - len(plain) - len(blanks))

    def _is_cited(self, value: str | Named | Facts) -> bool:
        if isinstance(value, tuple):
            return any(self._is_cited(each) for fact in value for each in fact.values)
        return (value.name if isinstance(value, Named) else value) in self._cited


@cache
def _step_name(edge: Edge) -> str:
    return property_path([edge])[0]


def _english_first(term: Term) -> tuple[bool, Term]:
    return language_of(term).lower().partition("-")[0] not in ("", "en"), term


def _terms_of(names: Iterable[str]) -> set[Term]:
    return {term for name in names for term in spellings(name)}
