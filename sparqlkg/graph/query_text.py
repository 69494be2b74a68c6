"""Small operations on SPARQL text that never look inside a string or an IRI."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise

from sparqlkg.errors import InputError
from sparqlkg.graph.serialiser import serialise
from sparqlkg.terms import Term, iri

_OPAQUE = (
    r'"""(?:[^"\\]|\\.|"(?!""))*+"""|' + r"'''(?:[^'\\]|\\.|'(?!''))*+'''|"
    r'"(?:[^"\\\n]|\\.)*+"|' + r"'(?:[^'\\\n]|\\.)*+'|"
    r'<[^\x00-\x20<>"{}|^`]*>|\\.'
)
_COMMENT = re.compile(rf"({_OPAQUE})|#[^\n\r]*", re.DOTALL)
_WORD = r"[?$]\w+|(?:[^\W\d](?:[\w.·-]*[\w·-])?)?:[\w:-]*|\w+|[{}()]"
_TOKEN = re.compile(rf"{_OPAQUE}|#[^\n\r]*|({_WORD})", re.DOTALL)
_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
_UNREPEATABLE = {"NOW", "RAND", "UUID", "STRUUID", "SERVICE", "GRAPH", "FROM", "DESCRIBE"}


def without_comments(query: str) -> str:
    return _COMMENT.sub(lambda match: match[1] or "", query)


def rewritten(query: str, pattern: str, replacement: str) -> str:
    """As `re.sub`, but no match starts inside a string, an IRI or a comment."""
    either = re.compile(rf"{pattern}|(?P<kept>{_OPAQUE}|#[^\n\r]*)", re.DOTALL)
    return either.sub(lambda match: match["kept"] or match.expand(replacement), query)


def form_of(query: str) -> str | None:
    """SELECT, ASK, CONSTRUCT or DESCRIBE. None for anything else, such as an update."""
    for word, _ in _words(query):
        if word.upper() in _FORMS:
            return word.upper()
        if word.upper() not in ("PREFIX", "BASE", "VERSION") and not word.endswith(":"):
            break
    return None


def with_prefixes(query: str, prefixes: Mapping[str, str]) -> str:
    """Declare the prefixes that a query uses without declaring. Line numbers stay as they are."""
    words = [word for word, _ in _words(query)]
    declared = {words[at + 1] for at, word in enumerate(words[:-1]) if word.upper() == "PREFIX"}
    used = {word.partition(":")[0] for word in words if ":" in word}
    missing = sorted(name for name in used & prefixes.keys() if f"{name}:" not in declared)
    return "".join(f"PREFIX {name}: {serialise(iri(prefixes[name]))} " for name in missing) + query


def is_repeatable(query: str) -> bool:
    """Whether the answer depends on nothing but the default graph."""
    return _UNREPEATABLE.isdisjoint(word.upper() for word, _ in _words(query))


def within_graph(query: str, graph: Term, *, by_pattern: bool = False) -> str:
    """The query with a FROM clause, so that its text alone says what it reads.

    `by_pattern` uses GRAPH instead, where that means the same.
    """
    start, end = _dataset_span(query)
    if start != end:
        raise InputError("The query names its graph with FROM. Leave out FROM or --graph.")
    if by_pattern and form_of(query) in ("SELECT", "ASK") and is_repeatable(query):
        edges = [at for word, at in _top_level(query) if word in "{}" and at >= start]
        opening, closing = (edges[0], edges[1] + 1) if len(edges) >= 2 else (0, 0)
        if closing and "EXISTS" not in (query[:opening] + query[closing:]).upper():
            pattern = f"{{ GRAPH {serialise(graph)} {query[opening:closing]} }}"
            return query[:opening] + pattern + query[closing:]
    return with_dataset(query, f"FROM {serialise(graph)}\n")


def with_dataset(query: str, clauses: str) -> str:
    _, place = _dataset_span(query)
    before = query[:place] if query[:place].endswith("\n") else f"{query[:place]}\n"
    return f"{before}{clauses}{query[place:]}"


def as_subquery(query: str) -> tuple[str, str, str]:
    """A SELECT query's prologue, the part that may stand in another query, and its FROM clauses."""
    select = next(start for word, start in _top_level(query) if word == "SELECT")
    start, end = _dataset_span(query)
    return query[:select], query[select:start] + query[end:], query[start:end]


def top_level_words(query: str) -> list[str]:
    """The words outside all brackets, in upper case."""
    return [word for word, _ in _top_level(query)]


def top_level_limit(query: str) -> int | None:
    words = top_level_words(query)
    return int(words[words.index("LIMIT") + 1]) if "LIMIT" in words[:-1] else None


def counted_variables(query: str) -> set[str]:
    """The variables that a COUNT or a SUM is selected as, at any depth."""
    counted, openers = set[str](), list[str]()
    for (word, _), (following, _) in pairwise(_words(query)):
        if word == "(":
            openers.append(following.upper())
        elif word == ")":
            del openers[-1:]
        elif word.upper() == "AS" and openers[-1:] in (["COUNT"], ["SUM"]):
            counted.add(f"?{following[1:]}")
    return counted


def _dataset_span(query: str) -> tuple[int, int]:
    """Where the FROM clauses are, or would be."""
    first, awaits_template = None, form_of(query) == "CONSTRUCT"
    for word, start in _top_level(query):
        if word == "FROM":
            first = first or start
        elif word == "{" and awaits_template:
            awaits_template = False
        elif word in ("WHERE", "{", "ORDER", "LIMIT", "OFFSET", "VALUES"):
            return first or start, start
    return first or len(query), len(query)


def _top_level(query: str) -> Iterator[tuple[str, int]]:
    depth = 0
    for word, start in _words(query):
        depth -= word in "})"
        if depth == 0:
            yield word.upper(), start
        depth += word in "{("


def _words(query: str) -> Iterator[tuple[str, int]]:
    return ((match[1], match.start()) for match in _TOKEN.finditer(query) if match[1])
