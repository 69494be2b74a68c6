"""Finds the entity that a user named, without listing the graph's entities."""

from contextlib import suppress
from urllib.parse import quote

from sparqlkg.errors import InputError
from sparqlkg.formats.rules.rule_text import RuleSyntaxError, parse_term
from sparqlkg.graph.gateway import Graph
from sparqlkg.shared.labels import LABEL_PROPERTIES
from sparqlkg.terms import (
    Term,
    is_literal,
    literal,
    local_name,
    name_term,
    node_term,
    text_of,
    unbracketed,
)

_MOST_SHOWN = 10


def resolve_entity(graph: Graph, name: str, *, objects: bool) -> Term:
    """By a table's name, an IRI or a prefixed name, or else by a local name, or else by a label.

    With `objects`, the entity need not be a subject, and may be a quoted literal.
    """
    matches = (
        _by_spelling(graph, name, objects)
        or _by_local_name(graph, name, objects)
        or _by_label(graph, name)
    )
    if not matches:
        raise InputError(
            f"There is no {'entity' if objects else 'subject'} {name!r} in the graph. "
            "Give its IRI, a prefixed or local name, its label, or its name in the table."
        )
    if len(matches) > 1:
        shown = ", ".join(map(text_of, sorted(matches)[:_MOST_SHOWN]))
        raise InputError(
            f"{name!r} is ambiguous: it fits {len(matches):,} entities. Use an IRI, such as {shown}"
        )
    return matches[0]


def _by_spelling(graph: Graph, name: str, objects: bool) -> list[Term]:
    spellings = [name_term(name), node_term(unbracketed(name))]
    prefix, colon, rest = name.partition(":")
    if colon and prefix in graph.prefixes:
        spellings.append(node_term(graph.prefixes[prefix] + rest))
    with suppress(RuleSyntaxError):
        if objects and name.startswith('"') and is_literal(quoted := parse_term(name)):
            spellings.append(quoted)
    rows = graph.select("shared/present", rows=list(enumerate(spellings)), objects=objects)
    return [spellings[min(int(at) for (at,) in rows)]] if rows else []


def _by_local_name(graph: Graph, name: str, objects: bool) -> list[Term]:
    # An endpoint declares no prefixes, so an unknown prefix leaves the local name to decide.
    prefix, colon, rest = name.partition(":")
    is_prefixed = colon and prefix not in graph.prefixes and "/" not in rest
    for local in filter(None, (name, rest) if is_prefixed else (name,)):
        endings = sorted({literal(mark + end) for mark in "/#:" for end in (local, quote(local))})
        rows = graph.select("shared/ending_in", endings=endings, objects=objects)
        if found := [term for (term,) in rows if _ends_in(term, local)]:
            return found
    return []


def _ends_in(term: Term, local: str) -> bool:
    """A colon begins a local name only where no slash does: `Category:Paris` is not `Paris`."""
    return local_name(text_of(term)) == local or term.endswith((f"/{local}>", f"#{local}>"))


def _by_label(graph: Graph, name: str) -> list[Term]:
    rows = graph.select("shared/labelled", properties=LABEL_PROPERTIES, text=literal(name))
    return [term for (term,) in rows]
