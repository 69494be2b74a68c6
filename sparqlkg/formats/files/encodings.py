"""Finds the encoding of an input file."""

import codecs
import re
from collections import deque
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

from sparqlkg.errors import InputError, file_error
from sparqlkg.formats.files.packing import chunks_of, first_bytes
from sparqlkg.formats.reading import repaired

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_WESTERN = ("ascii", "iso8859-1", "cp1252")
_MULTIBYTE = re.compile("[^\x00-\x7f\udc80-\udcff]")


def encoding_of(path: Path, *, quiet: bool) -> str:
    """This passes over the whole file, so one that is over a limit never reaches a reader."""
    head = first_bytes(path, 1024)
    declared = marked_encoding(head) or _declared_encoding(head, path)
    is_settled = declared is not None and declared not in _WESTERN
    # An editor that saves as UTF-8 leaves the declaration alone, so the bytes have the last word.
    if not is_settled and _decodes_as(path, "utf-8"):
        return "utf-8"
    if not is_settled and b"\0" in head:
        raise file_error(path, "this is not a text file, nor one packed as gz, bz2, xz or zip.")
    deque(chunks_of(path), maxlen=0)
    if declared and is_settled:
        return declared
    encoding = "windows-1252" if _decodes_as(path, "windows-1252") else "latin-1"
    if declared:
        return encoding
    line = _first_bad_line(path, "utf-8")
    if any(map(_MULTIBYTE.search, _decoded(path, "utf-8", "surrogateescape"))):
        cause = "this line is cut off or not UTF-8, though other text is. Save it all as UTF-8."
        raise file_error(path, cause, line)
    if not quiet:
        repaired(path, "the text is not UTF-8", f"Read it as {encoding}", line)
    return encoding


def marked_encoding(head: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte of its ASCII characters.
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > len(head) / 4:
            return encoding
    return None


def _declared_encoding(head: bytes, path: Path) -> str | None:
    """What an XML declaration names, unless that is Unicode, which the bytes tell better."""
    if not (declared := _XML_ENCODING.match(head)):
        return None
    name = declared[1].decode()
    try:
        b"<".decode(name, "replace")  # this also refuses codecs that are not for text
    except (LookupError, UnicodeError):
        raise file_error(path, f"unknown encoding {name!r}.", 1) from None
    encoding = codecs.lookup(name).name
    return None if encoding.startswith("utf") else encoding


def _decoded(path: Path, encoding: str, errors: str = "strict") -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    yield from map(decoder.decode, chunks_of(path))
    yield decoder.decode(b"", final=True)


def _decodes_as(path: Path, encoding: str) -> bool:
    try:
        for _ in _decoded(path, encoding):
            pass
    except UnicodeError:
        return False
    return True


def _first_bad_line(path: Path, encoding: str) -> int:
    line = 1
    # Two ways to mark a fault give the same text up to the first one.
    one, other = _decoded(path, encoding, "replace"), _decoded(path, encoding, "backslashreplace")
    for replaced, escaped in zip(one, other, strict=True):
        if replaced != escaped:
            same = takewhile(bool, map(str.__eq__, replaced.split("\n"), escaped.split("\n")))
            return line + sum(same)
        line += replaced.count("\n")
    return line


def undecodable(path: Path, encoding: str) -> InputError:
    name = encoding.removesuffix("-sig").upper()
    cause = f"the file is marked as {name}, but here it is cut off or in another encoding."
    return file_error(path, cause, _first_bad_line(path, encoding))
