"""A SPARQL query that a user wrote."""

from pathlib import Path

from sparqlkg.formats import limits
from sparqlkg.formats.reading import claim
from sparqlkg.formats.text import open_text


def read_query(path: Path) -> str:
    claim(path)
    with open_text(path, newline=None) as stream:
        return require_shallow(stream.read(), path)


def require_shallow(query: str, name: Path | str) -> str:
    """Deep brackets overflow the embedded engine's stack, which ends the process."""
    limits.Nesting(name, limits.TURTLE_TEXT, limits.NESTING).checked(query.encode(errors="replace"))
    return query
