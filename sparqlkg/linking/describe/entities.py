"""The entities of one graph, and what its ontology says about their classes."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sparqlkg.graph.gateway import Graph
from sparqlkg.shared.batching import values_blocks
from sparqlkg.shared.downloads import announce_query, class_advice
from sparqlkg.shared.texts import Texts
from sparqlkg.terms import (
    OWL,
    OWL_DIFFERENT_FROM,
    RDF,
    RDF_TYPE,
    RDFS,
    UNIVERSAL_CLASSES,
    Term,
    literal,
)

SUBCLASS_OF = f"<{RDFS}subClassOf>"
DISJOINT_WITH = f"<{OWL}disjointWith>"
STATED = (SUBCLASS_OF, DISJOINT_WITH, OWL_DIFFERENT_FROM)
_ABOUT_VOCABULARY = (
    SUBCLASS_OF,
    DISJOINT_WITH,
    *(f"<{RDFS}{name}>" for name in ("subPropertyOf", "domain", "range")),
    *(f"<{OWL}{name}>" for name in ("equivalentClass", "equivalentProperty", "inverseOf")),
)
NOT_EVIDENCE = frozenset((RDF_TYPE, OWL_DIFFERENT_FROM, *_ABOUT_VOCABULARY))
# Unless it holds everything, a class of RDF, RDFS or OWL holds vocabulary.
_VOCABULARY_SPACES = (f"<{RDF}", f"<{RDFS}", f"<{OWL}")
VOCABULARY = {
    "properties": _ABOUT_VOCABULARY,
    "spaces": [literal(space[1:]) for space in _VOCABULARY_SPACES],
    "universal": sorted(UNIVERSAL_CLASSES),
}
"""What the macro `not_vocabulary` needs to know."""


@dataclass(frozen=True)
class Entities:
    terms: list[Term] | Texts
    """Sorted. Everywhere else an entity is its position here."""
    classes: list[tuple[Term, ...]]
    statements: dict[Term, list[tuple[Term, Term]]]
    """The pairs that the STATED properties relate."""

    def __len__(self) -> int:
        return len(self.terms)

    @cached_property
    def index(self) -> dict[Term, int]:
        return {term: position for position, term in enumerate(self.terms)}

    def __reduce__(self) -> tuple[Any, ...]:
        # Another process only reads the terms, so it need not hold an object for each.
        terms = Texts.of(self.terms) if isinstance(self.terms, list) else self.terms
        return Entities, (terms, self.classes, self.statements)


def find_entities(graph: Graph, classes: list[Term] | None) -> Entities:
    """The instances of the classes, or else every named subject that is not vocabulary."""
    advice = class_advice(graph, has_classes=bool(classes))
    announce_query(graph, advice, "linking/own_facts", classes=classes)
    statements: dict[Term, list[tuple[Term, Term]]] = {prop: [] for prop in NOT_EVIDENCE}
    whole = [DISJOINT_WITH, SUBCLASS_OF] if classes else sorted(NOT_EVIDENCE)
    for prop, subject, value in graph.iterate("linking/statements", properties=whole):
        statements[prop].append((subject, value))
    if classes:
        for prop, template in (
            (RDF_TYPE, "linking/classes_of"),
            (OWL_DIFFERENT_FROM, "linking/related"),
        ):
            rows = graph.iterate(template, classes=classes, properties=[prop])
            statements[prop] = [(subject, value) for subject, value in rows]
        terms = sorted({subject for subject, _ in statements[RDF_TYPE]})
    else:
        subjects = {subject for (subject,) in graph.iterate("linking/subjects")}
        terms = sorted(subjects - _vocabulary(statements))
    types: dict[Term, list[Term]] = defaultdict(list)
    for subject, name in statements[RDF_TYPE]:
        if name not in UNIVERSAL_CLASSES:
            types[subject].append(name)
    return Entities(
        terms=terms,
        classes=[tuple(sorted(types.get(term, ()))) for term in terms],
        statements={prop: statements[prop] for prop in STATED},
    )


def _vocabulary(statements: dict[Term, list[tuple[Term, Term]]]) -> set[Term]:
    vocabulary = {subject for prop in _ABOUT_VOCABULARY for subject, _ in statements[prop]}
    for subject, name in statements[RDF_TYPE]:
        vocabulary.add(name)
        if name not in UNIVERSAL_CLASSES and name.startswith(_VOCABULARY_SPACES):
            vocabulary.add(subject)
    return vocabulary


def described_among(graph: Graph, iris: Iterable[Term]) -> set[Term]:
    """Those that the graph has facts about, and that are not vocabulary. Any other is a value."""
    return {
        entity
        for block in values_blocks(graph, sorted(iris))
        for (entity,) in graph.iterate("linking/described", things=block, vocabulary=VOCABULARY)
    }
