"""Which properties and classes of the right graph stand for those of the left."""

import logging
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from sparqlkg.errors import InputError, file_error
from sparqlkg.formats.links.mapping import read_mapping
from sparqlkg.graph.run import Run
from sparqlkg.graph.vocabulary import class_sizes, resolve
from sparqlkg.linking.arguments import Settings
from sparqlkg.linking.pipeline import link_automatically
from sparqlkg.linking.preparation import NothingToLinkError
from sparqlkg.model.linker import Comparison
from sparqlkg.model.links import PropertyPath
from sparqlkg.shared.meeting import Route
from sparqlkg.shared.selection import Selection
from sparqlkg.terms import OWL_DIFFERENT_FROM, OWL_SAME_AS, RDF_TYPE, Term, local_name, text_of

_log = logging.getLogger(__name__)

_Partner = TypeVar("_Partner", Route, Term)

# What a graph says about identity is the answer, and no evidence for it.
_NO_EVIDENCE = {RDF_TYPE, OWL_SAME_AS, OWL_DIFFERENT_FROM}


@dataclass(frozen=True)
class SchemaMapping:
    properties: dict[Term, list[Route]]
    classes: dict[Term, list[Term]]

    def only(self, properties: Collection[Term]) -> "SchemaMapping":
        kept = {name: routes for name, routes in self.properties.items() if name in properties}
        return SchemaMapping(kept, self.classes)


class _Vocabulary:
    def __init__(self, side: Selection) -> None:
        self.graph = side.graph
        used = {name for (name,) in side.graph.select("expressions/used_properties")}
        self.properties = used - _NO_EVIDENCE
        self.classes = set(class_sizes(side.graph))
        self.terms = {text_of(term): term for term in sorted(self.properties | self.classes)}

    def resolve(self, name: str) -> Term:
        known, graph = self.terms.values(), self.graph
        return self.terms.get(name) or resolve(
            name, known, graph.prefixes, "property or class", graph.label
        )

    def knows(self, name: str) -> bool:
        return any(name in (text, local_name(text)) for text in self.terms)

    def route(self, path: PropertyPath) -> Route:
        """Empty unless it follows only properties that may be evidence."""
        steps = [(self.terms.get(step.removeprefix("^"), ""), step[0] == "^") for step in path]
        return tuple(steps) if all(name in self.properties for name, _ in steps) else ()


def map_schemas(run: Run, sides: Sequence[Selection], file: Path | None = None) -> SchemaMapping:
    """By the file, then by equal IRIs, and without a file by learning what is still unmapped."""
    left, right = map(_Vocabulary, sides)
    mapping = SchemaMapping({}, {})
    for pairs in (_read(file, left, right) if file else [], [(t, t) for t in left.terms.values()]):
        routes = ((one, ((other, False),)) for one, other in pairs if other in right.properties)
        _extend(mapping.properties, routes, left.properties)
        _extend(mapping.classes, (pair for pair in pairs if pair[1] in right.classes), left.classes)
    if not file and left.properties - right.properties and right.properties - left.properties:
        comparisons, classes = _learned_pairs(run, sides)
        learned = (_steps(left.route(each.left), right.route(each.right)) for each in comparisons)
        _extend(mapping.properties, (pair for pairs in learned for pair in pairs), left.properties)
        known = (pair for pair in classes if pair[0] in left.terms and pair[1] in right.terms)
        _extend(mapping.classes, ((left.terms[a], right.terms[b]) for a, b in known), left.classes)
    if not mapping.properties:
        raise InputError(
            "No property of the left graph is known to match one of the right graph. "
            "List the pairs in a file, and name it with --mapping."
        )
    return mapping


def _learned_pairs(
    run: Run, sides: Sequence[Selection]
) -> tuple[Sequence[Comparison], list[tuple[str, str]]]:
    """The paths and the classes that the automatic linker finds to correspond."""
    try:
        outcome = link_automatically(run, sides, Settings())
    except NothingToLinkError:
        return [], []
    left, right = outcome.ends
    classes = outcome.dataset.taxonomy.counterparts(outcome.links)
    return outcome.linker.comparisons, sorted((pair[left], pair[right]) for pair in classes)


def _extend(
    mapped: dict[Term, list[_Partner]],
    pairs: Iterable[tuple[Term, _Partner]],
    known: Collection[Term],
) -> None:
    """Map those left terms that are not mapped yet."""
    partners = defaultdict[Term, set[_Partner]](set)
    for one, other in pairs:
        if one in known and one not in mapped:
            partners[one].add(other)
    mapped |= {one: sorted(partners[one]) for one in sorted(partners)}


def _steps(left: Route, right: Route) -> Iterator[tuple[Term, Route]]:
    """Pair each step of a left path with one of the right path, and the last with all the rest."""
    if left and len(left) <= len(right):
        for at, (name, backwards) in enumerate(left, 1):
            if not backwards:  # expressions only go forwards
                yield name, right[at - 1 :] if at == len(left) else right[at - 1 : at]


def _read(file: Path, left: _Vocabulary, right: _Vocabulary) -> list[tuple[Term, Term]]:
    listed, first_row = read_mapping(file)
    pairs, faults = [], []
    for names in dict.fromkeys([first_row, *listed] if first_row else listed):
        try:
            pairs.append((left.resolve(names[0]), right.resolve(names[1])))
        except InputError as error:
            is_header = names == first_row and not (left.knows(names[0]) or right.knows(names[1]))
            if not is_header or listed in ([], [names]):
                faults.append(str(error))
    if not pairs:
        cause = faults[0] if faults else "It lists no pair."
        raise file_error(file, f"no pair fits the two graphs, left first. {cause}")
    if faults:  # an alignment of two ontologies usually has terms that the data does not use
        _log.warning("%s: %d of its pairs do not fit the graphs. %s", file, len(faults), faults[0])
    return pairs
