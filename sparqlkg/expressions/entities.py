"""Finds the entity that a user named."""

from urllib.parse import quote

from sparqlkg.errors import InputError
from sparqlkg.expressions.ranges import classes_of
from sparqlkg.graph.gateway import Graph
from sparqlkg.keys.scope import Scope
from sparqlkg.shared.labels import LABEL_PROPERTIES
from sparqlkg.terms import Term, literal, name_term, node_term, text_of

_SHOWN_CANDIDATES = 5


def resolve_entity(graph: Graph, name: str) -> Term:
    """By its IRI, its name in a table, a prefixed name, or an unambiguous local name or label."""
    prefix, colon, rest = name.partition(":")
    spellings = [name_term(name), node_term(name.removeprefix("<").removesuffix(">"))]
    if colon and prefix in graph.prefixes:
        spellings.append(node_term(graph.prefixes[prefix] + rest))
    subjects = classes_of(graph, set(spellings))
    if subjects:
        return next(each for each in spellings if each in subjects)
    endings = sorted({literal(mark + end) for mark in "/#" for end in (name, quote(name))})
    rows = graph.select(
        "expressions/named", endings=endings, labels=LABEL_PROPERTIES, name=literal(name)
    )
    matches = sorted(entity for (entity,) in rows)
    if not matches:
        raise InputError(f"The graph says nothing about {name!r}. Give --entity a subject's IRI.")
    if len(matches) > 1:
        shown = ", ".join(map(text_of, matches[:_SHOWN_CANDIDATES]))
        raise InputError(f"{name!r} fits {len(matches):,} entities. Give an IRI, such as: {shown}")
    return matches[0]


def scopes_around(graph: Graph, entity: Term, scopes: list[Scope]) -> list[Scope]:
    """Those scopes that the entity belongs to."""
    classes = classes_of(graph, [entity])[entity]
    own = [scope for scope in scopes if (scope.type in classes if classes else not scope.type)]
    if not own:
        actual = ", ".join(sorted(text_of(each) for each in classes if not each.startswith("_:")))
        raise InputError(
            f"{text_of(entity)} is in none of the classes searched. "
            f"Its named classes are: {actual or 'none'}."
        )
    return own
