"""A graph's classes and properties, and finding one by the name that a user typed."""

from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches

from sparqlkg.errors import InputError
from sparqlkg.graph.gateway import Graph
from sparqlkg.terms import Term, is_iri, local_name, text_of


def class_sizes(graph: Graph) -> dict[Term, int]:
    """The number of instances of each named class, in the order of the IRIs."""
    return {name: int(size) for name, size in sorted(graph.select("graph/classes"))}


def resolve_class(graph: Graph, name: str) -> Term:
    return resolve(name, class_sizes(graph), graph.prefixes, "class", graph.label)


def resolve_classes(graph: Graph, names: str | Iterable[str] | None) -> list[Term] | None:
    """The classes that one name or several stand for. No name gives None, which means all."""
    wanted = [names] if isinstance(names, str) else list(names or ())
    if not wanted:
        return None
    known = class_sizes(graph)
    return sorted({resolve(name, known, graph.prefixes, "class", graph.label) for name in wanted})


def resolve(
    name: str, known: Collection[Term], prefixes: Mapping[str, str], kind: str, label: str = "graph"
) -> Term:
    """The known term that an IRI, a prefixed name or an unambiguous local name stands for."""
    texts = {text_of(term): term for term in sorted(known) if is_iri(term)}
    prefix, colon, rest = name.partition(":")
    expanded = prefixes[prefix] + rest if colon and prefix in prefixes else name
    for spelling in (name, name.removeprefix("<").removesuffix(">"), expanded):
        if spelling in texts:
            return texts[spelling]
        if f"<{spelling}>" in known:
            return f"<{spelling}>"
    place = "the graph" if label == "graph" else f"the {label} graph"
    # An endpoint declares no prefixes, so an unknown prefix leaves the local name to decide.
    local = rest if colon and prefix not in prefixes and "/" not in rest else name
    matches = [text for text in texts if local_name(text) == local]
    if len(matches) == 1:
        return texts[matches[0]]
    if matches:
        raise InputError(f"{name!r} is ambiguous in {place}. Use one of: {', '.join(matches)}")
    raise InputError(f"There is no {kind} {name!r} in {place}. {_suggestion(name, texts, kind)}")


def _suggestion(name: str, texts: Collection[str], kind: str) -> str:
    by_local_name = {local_name(text).lower(): text for text in texts}
    nearest = get_close_matches(local_name(name).lower(), by_local_name, n=1, cutoff=0)
    if not nearest:
        return f"It has no {kind} at all."
    text = by_local_name[nearest[0]]
    listed = " `sparqlkg describe` lists them all." * (kind in ("class", "property", "relation"))
    return f"The nearest is {local_name(text)} ({text}).{listed}"
