"""Finds out whether a file is N-Triples to its end, as that parser is faster than Turtle's."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path

import pyoxigraph

from sparqlkg.formats import limits
from sparqlkg.formats.rdf.repairs import Repairs
from sparqlkg.formats.rdf.turtle_text import mended_turtle

_IRI = r"<[^>]*+>"
_NODE = rf"(?:{_IRI}|_:[\w-]++)"
_LITERAL = rf'"[^"\\]*+(?:\\.[^"\\]*+)*+"(?:@[\w-]++|\^\^{_IRI})?+'
# The way that dumps are written. It spares nearly every block the parser.
_USUAL_LINES = re.compile(rf"(?:{_NODE}[ \t]{_IRI}[ \t](?:{_NODE}|{_LITERAL}) ?\.\n)*+")


def first_other_line(blocks: Iterable[str], path: Path) -> int | None:
    """The first line that is not N-Triples, even with repairs."""
    start = 1
    for block in blocks:
        if not _USUAL_LINES.fullmatch(block) and (line := _first_fault(block, path, start)):
            return start + line - 1
        start += block.count("\n")
    return None


def mended_lines(
    blocks: Iterable[str], path: Path, repairs: Repairs, base: str, start: int = 1
) -> Iterator[bytes]:
    """N-Triples or N-Quads, fit for the parser. Only triple terms nest in them."""
    nesting = limits.Nesting(path, limits.TURTLE_TEXT, limits.RDF_NESTING, start, (b"<<",))
    return map(nesting.checked, mended_turtle(blocks, repairs, base))


def _first_fault(block: str, path: Path, start: int) -> int | None:
    try:
        mended = b"".join(mended_lines([block], path, Repairs(), "file:///", start))
        deque(pyoxigraph.parse(mended, pyoxigraph.RdfFormat.N_TRIPLES, lenient=True), maxlen=0)
    except SyntaxError as error:
        return error.lineno or 1
    except MemoryError:  # a value over the limit, which the reader reports with its line
        return None
    return None
