"""Finds out whether a file is N-Triples to its end, as that parser is faster than Turtle's."""

import re
from collections import deque
from pathlib import Path

import pyoxigraph

from sparqlkg.formats import limits
from sparqlkg.formats.repairs import Repairs
from sparqlkg.formats.text import blocks_of, open_text
from sparqlkg.formats.turtle_text import mended_turtle

_IRI = r"<[^>]*+>"
_NODE = rf"(?:{_IRI}|_:[\w-]++)"
_LITERAL = rf'"[^"\\]*+(?:\\.[^"\\]*+)*+"(?:@[\w-]++|\^\^{_IRI})?+'
# The way that dumps are written. It spares nearly every block the parser.
_USUAL_LINES = re.compile(rf"(?:{_NODE}[ \t]{_IRI}[ \t](?:{_NODE}|{_LITERAL}) ?\.\n)*+")


def first_other_line(path: Path) -> int | None:
    """The first line that is not N-Triples, even with repairs."""
    start = 1
    with open_text(path, quiet=True, newline=None) as text:
        for block in blocks_of(text):
            if not _USUAL_LINES.fullmatch(block) and (line := _first_fault(block, path, start)):
                return start + line - 1
            start += block.count("\n")
    return None


def _first_fault(block: str, path: Path, start: int) -> int | None:
    nesting = limits.Nesting(path, limits.TURTLE_TEXT, limits.RDF_NESTING, start, (b"<<",))
    try:
        mended = b"".join(map(nesting.checked, mended_turtle([block], Repairs(), "file:///")))
        deque(pyoxigraph.parse(mended, pyoxigraph.RdfFormat.N_TRIPLES, lenient=True), maxlen=0)
    except SyntaxError as error:
        return error.lineno or 1
    except MemoryError:  # a value over the limit, which the reader reports with its line
        return None
    return None
