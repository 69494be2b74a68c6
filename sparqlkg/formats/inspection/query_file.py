"""A SPARQL query that a user wrote."""

import re
from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats import limits
from sparqlkg.formats.files.text import open_text
from sparqlkg.formats.reading import claim

_DATA = re.compile(rb"(?<![\w?$:-])VALUES\b[\s\w?$()]*+\{[^{}]*+\}", re.IGNORECASE)
_OPERATOR = re.compile(rb"[-+*/!^{;,.]|\|+|&&|\b(?:FILTER|BIND|AS)\b", re.IGNORECASE)


def read_query(path: Path) -> str:
    claim(path)
    with open_text(path, newline=None) as stream:
        return require_shallow(stream.read(), path)


def require_shallow(query: str, name: Path | str) -> str:
    """Deep brackets and long chains overflow the embedded engine's stack, and end the process."""
    text = query.encode(errors="replace")
    limits.Nesting(name, limits.TURTLE_TEXT, limits.NESTING).checked(text)
    syntax = _DATA.sub(b"", limits.TURTLE_TEXT.sub(b"", text))
    if len(_OPERATOR.findall(syntax)) > limits.QUERY_OPERATORS:
        cause = f"over the limit of {limits.QUERY_OPERATORS:,} operators and patterns. Use VALUES."
        raise file_error(name, cause)
    return query
