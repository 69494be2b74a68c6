"""How far a file may go. docs/sources.md states these limits, which are far above real use."""

import re
from itertools import accumulate
from pathlib import Path

from sparqlkg.errors import InputError, file_error

MB = 1 << 20

LINE = 64 * MB
DOCUMENT_LINE = 512 * MB
"""XML and JSON are often written as one line."""
VALUE = 16 * MB
"""The RDF parser's own limit."""

UNPACKED_FREELY = 32 * MB
UNPACKED_RATIO = 200
ARCHIVE_FILES = 10_000

CONVERSION_MEMORY, CONVERSION_MEMORY_RATIO = 1024 * MB, 100
CONVERSION_SECONDS, CONVERSION_SECONDS_PER_MB = 30, 30
"""For the process that reads a workbook or a Parquet file: at least, and more for its size."""

NESTING = 128
RDF_NESTING = 4096
"""Turtle and RDF/XML spell a list with a level or two for each member."""
QUERY_OPERATORS = 2000
"""The engine nests a chain such as `a + b + c` or `{} UNION {} UNION {}` a level for each link."""

ENTITIES = 1000
EXPANDED_FREELY = 8 * MB
EXPANDED_RATIO = 20
ALIASED_VALUES = 100_000

RULE_CHARACTERS = 65_536
RULE_ATOMS = 32
RULE_INEQUALITIES = 600
"""Enough to keep all the terms of the longest path apart."""
CLASS_COMBINATIONS = 10_000
"""In a link key, an `and` of `or`s is multiplied out."""

LONG_VALUE = f"a value is over the limit of {VALUE // MB} MB, or is never closed."

_STRING = rb'"(?:[^"\\\n]++|\\.)*+"?'
_LONG_STRING = rb'"""(?:[^"\\]++|\\.|"(?!""))*+(?:""")?'
_IN_EITHER_QUOTES = b"|".join(
    each.replace(b'"', quote) for each in (_LONG_STRING, _STRING) for quote in (b'"', b"'")
)
JSON_TEXT = re.compile(_STRING)
TURTLE_TEXT = re.compile(
    rb"""<(?<!<<)[^\x00-\x20<>"{}]*+>|\\.|#[^\n]*|""" + _IN_EITHER_QUOTES, re.DOTALL
)
"""Where a bracket is no bracket, in Turtle and in SPARQL."""

_STEPS = {**dict.fromkeys(b"([{", 1), **dict.fromkeys(b")]}", -1)}
_NO_BRACKETS = bytes(byte for byte in range(256) if byte not in _STEPS)


def most_unpacked(packed: int) -> int:
    return max(UNPACKED_FREELY, UNPACKED_RATIO * packed)


def too_deep(path: Path | str, limit: int, line: int | None) -> InputError:
    return file_error(path, f"this is nested too deeply. The limit is {limit:,} levels.", line)


class Nesting:
    """Follows a text's brackets, since a parser may crash on too many of them."""

    def __init__(
        self,
        path: Path | str,
        text: re.Pattern[bytes],
        limit: int,
        line: int = 1,
        openings: tuple[bytes, ...] = (b"[", b"(", b"{", b"<<"),
    ) -> None:
        self._openings = openings
        self._path = path
        self._text = text
        self._limit = limit
        self._line = line
        self._depth = 0

    def checked(self, chunk: bytes) -> bytes:
        """The next chunk, which must not end within a string."""
        if self._depth or any(opening in chunk for opening in self._openings):
            self._follow(chunk)
        self._line += chunk.count(b"\n")
        return chunk

    def _follow(self, chunk: bytes) -> None:
        brackets = _plain_brackets(self._text.sub(b"", chunk)).translate(None, _NO_BRACKETS)
        for depth in accumulate(map(_STEPS.__getitem__, brackets), initial=self._depth):
            if depth > self._limit:
                raise too_deep(self._path, self._limit, self._line + self._lines_within(chunk))
        self._depth = depth

    def _lines_within(self, chunk: bytes) -> int:
        """How many of the chunk's lines end before the limit is passed."""
        bare = _plain_brackets(self._text.sub(lambda text: b"\n" * text[0].count(b"\n"), chunk))
        depths = accumulate((_STEPS.get(byte, 0) for byte in bare), initial=self._depth)
        end = next(at for at, depth in enumerate(depths) if depth > self._limit)
        return bare.count(b"\n", 0, end)


def _plain_brackets(text: bytes) -> bytes:
    return (
        text.replace(b"<<(", b"(").replace(b")>>", b")").replace(b"<<", b"(").replace(b">>", b")")
    )
