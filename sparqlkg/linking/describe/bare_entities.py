"""Entities that occur only as objects. They have no values, so only their neighbours link them."""

from collections.abc import Set
from dataclasses import replace

from sparqlkg.linking.describe.paths import OWN_NAME, Description
from sparqlkg.shared.link_sets import end_of
from sparqlkg.terms import Term, is_iri


def add_bare_entities(description: Description, named: Set[str]) -> None:
    """Those in a namespace of the graph's subjects, and those that the user has `named`.

    Any other IRI, such as a home page, belongs to someone else. They all remain values too.
    """
    entities = description.entities
    own = {
        path: [(at, term) for at, term in rows if is_iri(term) and term not in entities.index]
        for path, rows in description.values.items()
        if len(path) == 1 and path != OWN_NAME
    }
    objects = {term for rows in own.values() for _, term in rows}
    spaces = {_namespace(term) for term in entities.terms if objects}
    bare = sorted(x for x in objects if _namespace(x) in spaces or end_of(x) in named)
    description.entities = replace(
        entities, terms=[*entities.terms, *bare], classes=entities.classes + [()] * len(bare)
    )
    index = description.entities.index
    for path, rows in own.items():
        if found := [(at, index[term]) for at, term in rows if term in index]:
            description.neighbours[path] = sorted([*description.neighbours.get(path, ()), *found])


def _namespace(iri: Term) -> str:
    return iri[: max(map(iri.rfind, "/#:")) + 1]
