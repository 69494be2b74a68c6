"""The entities of one graph, and what its ontology says about their classes."""

from collections import defaultdict
from dataclasses import dataclass

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.vocabulary import resolve
from sparqlkg.terms import OWL, OWL_DIFFERENT_FROM, RDF, RDF_TYPE, RDFS, UNIVERSAL_CLASSES, Term

SUBCLASS_OF = f"<{RDFS}subClassOf>"
DISJOINT_WITH = f"<{OWL}disjointWith>"
_ABOUT_VOCABULARY = (
    SUBCLASS_OF,
    DISJOINT_WITH,
    *(f"<{RDFS}{name}>" for name in ("subPropertyOf", "domain", "range")),
    *(f"<{OWL}{name}>" for name in ("equivalentClass", "equivalentProperty", "inverseOf")),
)
NOT_EVIDENCE = frozenset((RDF_TYPE, OWL_DIFFERENT_FROM, *_ABOUT_VOCABULARY))
# Unless it holds everything, a class of RDF, RDFS or OWL holds vocabulary.
_VOCABULARY_SPACES = (f"<{RDF}", f"<{RDFS}", f"<{OWL}")


@dataclass(frozen=True)
class Entities:
    terms: list[Term]
    """Sorted. Everywhere else an entity is its position here."""
    index: dict[Term, int]
    classes: list[tuple[Term, ...]]
    described: frozenset[Term]
    """The named things that the graph has facts about. Any other IRI is a mere value."""
    statements: dict[Term, list[tuple[Term, Term]]]
    """The pairs that SUBCLASS_OF, DISJOINT_WITH and OWL_DIFFERENT_FROM relate."""

    def __len__(self) -> int:
        return len(self.terms)


def find_entities(graph: Graph, classes: list[Term] | None) -> Entities:
    """The instances of the classes, or else every named subject that is not vocabulary."""
    statements: dict[Term, list[tuple[Term, Term]]] = {prop: [] for prop in NOT_EVIDENCE}
    for prop, subject, value in graph.iterate(
        "linking/statements", properties=sorted(NOT_EVIDENCE)
    ):
        statements[prop].append((subject, value))
    types: dict[Term, list[Term]] = defaultdict(list)
    vocabulary = {subject for prop in _ABOUT_VOCABULARY for subject, _ in statements[prop]}
    for subject, name in statements[RDF_TYPE]:
        vocabulary.add(name)
        if name not in UNIVERSAL_CLASSES:
            types[subject].append(name)
            if name.startswith(_VOCABULARY_SPACES):
                vocabulary.add(subject)
    subjects = {subject for (subject,) in graph.iterate("linking/subjects")}
    if classes:
        terms = sorted({subject for subject, name in statements[RDF_TYPE] if name in classes})
    else:
        terms = sorted(subjects - vocabulary)
    return Entities(
        terms=terms,
        index={term: position for position, term in enumerate(terms)},
        classes=[tuple(sorted(types.get(term, ()))) for term in terms],
        described=frozenset(subjects - vocabulary).union(terms),
        statements={
            prop: statements[prop] for prop in (SUBCLASS_OF, DISJOINT_WITH, OWL_DIFFERENT_FROM)
        },
    )


def entity_position(graph: Graph, classes: list[Term] | None, name: str) -> int:
    """The position of the entity that a user named."""
    index = find_entities(graph, classes).index
    return index[resolve(name, index, graph.prefixes, "entity", graph.label)]
