"""The one way to open an input file: it undoes compression and finds the encoding.

The path `-` is standard input.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from sparqlkg.errors import file_error
from sparqlkg.formats.files.compression import BLOCK
from sparqlkg.formats.files.conversion import converted
from sparqlkg.formats.files.encodings import encoding_of, marked_encoding, undecodable
from sparqlkg.formats.files.packing import (
    first_bytes,
    open_bytes,
    read_errors,
    unpacked_name,
)
from sparqlkg.formats.files.places import part_of, without_part
from sparqlkg.formats.files.sniffing import extension_of
from sparqlkg.formats.reading import STANDARD_INPUT
from sparqlkg.formats.registry import BINARY_TABLES

_HEAD = 1 << 16


def content_name(path: Path) -> str:
    """The lower-case name that tells a file's format: `a.ttl` for `A.TTL.gz`.

    A name without an extension gets the one that fits the content.
    """
    name = "stdin" if path == STANDARD_INPUT else unpacked_name(path).lower()
    if not (Path(name).suffix or converted(path)):
        name += extension_of(read_head(path))
    part = part_of(path)
    return name if part is None else f"{name}#{part.lower()}"


def content_extension(path: Path) -> str:
    """That of the text which `open_text` gives, so `.csv` for a workbook."""
    if table := converted(path):
        return table.extension
    extension = Path(content_name(without_part(path))).suffix
    if extension not in BINARY_TABLES.extensions:
        return extension
    # Some programs export text under the name of a workbook.
    head = read_head(path)
    if extension == ".parquet" or head.lstrip().startswith("<") or "\0" in head:
        raise file_error(
            path, f"the content is not what {extension} says. Save it again, or as CSV."
        )
    if part_of(path) is not None:
        raise file_error(path, "this is text, which has no sheets.")
    return ".csv"


@contextmanager
def open_text(path: Path, *, quiet: bool = False, newline: str | None = "") -> Iterator[TextIO]:
    """Open a file as text, with its line ends as they are, or all as LF if `newline` is None.

    A guessed encoding is reported, unless `quiet` says that another pass does so.
    """
    with read_errors(path):
        encoding = encoding_of(path, quiet=quiet)
        try:
            with open_bytes(path) as stream:
                yield io.TextIOWrapper(stream, encoding=encoding, newline=newline)
        except UnicodeError:
            raise undecodable(path, encoding) from None


def read_text(path: Path) -> str:
    with open_text(path) as stream:
        return stream.read()


def read_lines(path: Path) -> list[str]:
    """The lines with their ends, without the byte-order marks that joining files leaves."""
    with open_text(path) as stream:
        return [line.removeprefix("\ufeff") for line in stream]


def read_head(path: Path) -> str:
    """The start, for telling the format. It is not checked, so this is quick.

    It ends with a whole line, unless that line is very long.
    """
    with read_errors(path):
        head = first_bytes(path, _HEAD)
    text = head.decode(marked_encoding(head[:1024]) or "utf-8", "replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    end = text.rfind("\n", len(text) // 2) + 1
    return text[:end] if end and len(head) == _HEAD else text


def blocks_of(text: TextIO) -> Iterator[str]:
    """Many whole lines at a time, without the byte-order marks that joining files leaves."""
    while block := text.read(BLOCK) + text.readline():
        yield block.removeprefix("\ufeff").replace("\n\ufeff", "\n")
