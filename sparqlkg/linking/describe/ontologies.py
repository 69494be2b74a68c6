"""Tells when classes or concepts are what should be linked, and adds the hierarchy of classes."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from sparqlkg.graph.gateway import Graph
from sparqlkg.linking import tuning
from sparqlkg.linking.describe.entities import SUBCLASS_OF
from sparqlkg.linking.describe.labels import pooled_languages
from sparqlkg.linking.describe.paths import Description, Path
from sparqlkg.model.linker import Linker
from sparqlkg.model.links import Step, property_path
from sparqlkg.shared.selection import Selection
from sparqlkg.terms import OWL, RDF, RDFS, SKOS, Term

CLASSES = frozenset((f"<{OWL}Class>", f"<{RDFS}Class>"))
CONCEPT = f"<{SKOS}Concept>"
_CLASSES_AND_CONCEPTS = sorted((*CLASSES, CONCEPT))
_SCHEMA = (
    *(f"<{OWL}{sort}Property>" for sort in ("Object", "Datatype", "Annotation")),
    f"<{RDF}Property>",
    f"<{OWL}Ontology>",
    f"<{SKOS}ConceptScheme>",
)
_AXIOMS = (SUBCLASS_OF, f"<{OWL}equivalentClass>")
_FILLERS = tuple(f"<{OWL}{name}>" for name in ("someValuesFrom", "allValuesFrom", "onClass"))
_EDITORIAL = frozenset(
    f"{space}{name}"
    for space, names in (
        (SKOS, "changeNote editorialNote historyNote"),
        (OWL, "versionInfo"),
        ("http://purl.org/dc/elements/1.1/", "contributor creator date"),
        ("http://purl.org/dc/terms/", "contributor created creator date issued modified"),
    )
    for name in names.split()
)


class _Census(NamedTuple):
    classes: list[Term]
    """Those whose instances are the graph's classes, or its concepts if it has more of them."""
    size: int
    individuals: int
    """Counted only up to `size`."""


def is_ontology(selection: Selection) -> bool:
    """Whether its entities are classes or concepts."""
    return bool(selection.classes) and {*(selection.classes or ())} <= {*_CLASSES_AND_CONCEPTS}


def select_ontologies(selections: Sequence[Selection], linker: Linker | None) -> list[Selection]:
    """Narrows a side to its classes or concepts, if it holds mainly those and the user chose none.

    A schema may outnumber a few records, so the other side must agree, unless there are hardly any.
    """
    if linker and not pooled_languages(linker):
        return list(selections)
    counts = [_Census([], 0, 0) if x.classes or x.table else _census(x.graph) for x in selections]
    is_mainly = [
        is_ontology(each) or own.individuals < own.size
        for each, own in zip(selections, counts, strict=True)
    ]
    return [
        each._replace(classes=own.classes)
        if own.size
        and (linker or all(is_mainly) or own.individuals < tuning.STRAY_INDIVIDUALS * own.size)
        else each
        for each, own in zip(selections, counts, strict=True)
    ]


def _census(graph: Graph) -> _Census:
    rows = graph.select("linking/class_sizes", classes=_CLASSES_AND_CONCEPTS)
    sizes = {name: int(count) for name, count in rows if int(count)}
    if not sizes:
        return _Census([], 0, 0)
    classes = sorted(CLASSES & sizes.keys())
    if sizes.get(CONCEPT, 0) >= max(sizes.values()):
        classes = [CONCEPT]
    size = max(sizes[name] for name in classes)
    vocabulary = [*_CLASSES_AND_CONCEPTS, *_SCHEMA]
    ((individuals,),) = graph.select(
        "linking/individuals", classes=classes, vocabulary=vocabulary, limit=size
    )
    return _Census(classes, size, int(individuals))


def drop_bookkeeping(description: Description) -> None:
    """Who edited a concept, when, and in which scheme, says nothing about what it means."""
    for path, rows in list(description.values.items()):
        is_boilerplate = len(rows) > tuning.MOST_FAN_OUT * len({term for _, term in rows})
        if is_boilerplate or path[0] in _EDITORIAL:
            del description.values[path]


def add_hierarchy(graph: Graph, description: Description) -> None:
    """Subclasses and restrictions become relations. A restriction is named by its property."""
    related: dict[Term, list[tuple[Term, Term]]] = defaultdict(list)
    walks: dict[Term, Counter[tuple[Term, ...]]] = defaultdict(Counter)
    related[SUBCLASS_OF] += description.entities.statements[SUBCLASS_OF]
    walks[SUBCLASS_OF][SUBCLASS_OF,] = 1
    for prop, axiom, filler, one, other in graph.iterate(
        "linking/restrictions", axioms=_AXIOMS, fillers=_FILLERS
    ):
        related[prop].append((one, other))
        walks[prop][axiom, filler] += 1
    index = description.entities.index
    for prop, pairs in related.items():
        ends = {(index[a], index[b]) for a, b in pairs if a != b and a in index and b in index}
        walk = max(sorted(walks[prop]), key=walks[prop].__getitem__)
        for backwards in (False, True) if ends else ():
            steps: Path = tuple(Step(each, backwards) for each in walk)
            path = property_path([(prop, backwards)])
            rows = {(b, a) for a, b in ends} if backwards else ends
            description.neighbours[path] = sorted(rows.union(description.neighbours.get(path, ())))
            description.steps.setdefault(path, steps[::-1] if backwards else steps)
