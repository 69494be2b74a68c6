"""Finds the encoding of an input file."""

import codecs
import re
from collections import deque
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

from sparqlkg.errors import InputError, file_error
from sparqlkg.formats.files.code_pages import holds_utf8, likelier_than_western
from sparqlkg.formats.files.compression import COMPRESSED
from sparqlkg.formats.files.packing import chunks_of, first_bytes
from sparqlkg.formats.reading import given_encoding, once_in_a_run, repaired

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


def encoding_of(path: Path, *, quiet: bool) -> str:
    encoding, guessed_at = _found(path)
    if guessed_at and not quiet:
        outcome = f"Read it as {encoding}. If that is wrong, give --encoding"
        repaired(path, "the text is not UTF-8", outcome, guessed_at)
    return encoding


def checked_encoding(name: str | None) -> str | None:
    """What `--encoding` gives."""
    if name is not None and not _is_for_text(name):
        raise InputError(
            f"--encoding takes a name such as windows-1251 or shift_jis, not {name!r}."
        )
    return name


@once_in_a_run
def _found(path: Path) -> tuple[str, int | None]:
    """The encoding and, if it is a guess, the first line that is not UTF-8.

    This passes over the whole file, so one that is over a limit never reaches a reader.
    """
    head = first_bytes(path, 1024)
    declared = marked_encoding(head) or _declared_encoding(head, path)
    is_settled = declared is not None and declared not in _WESTERN
    # An editor that saves as UTF-8 leaves the declaration alone, so the bytes have the last word.
    if not is_settled and _decodes_as(path, "utf-8"):
        return "utf-8", None
    if not is_settled and b"\0" in head:
        packed = ", ".join(COMPRESSED)
        raise file_error(path, f"this is not a text file, nor one packed as {packed}.")
    deque(chunks_of(path), maxlen=0)
    if (given := given_encoding()) and not marked_encoding(head):
        if not _decodes_as(path, given):
            cause = f"this line is not {given}, which --encoding names."
            raise file_error(path, cause, _first_bad_line(path, given))
        return given, None
    if declared and is_settled:
        return declared, None
    western = "windows-1252" if _decodes_as(path, "windows-1252") else "latin-1"
    if declared:
        return western, None
    line = _first_bad_line(path, "utf-8")
    others = (each for each in likelier_than_western(chunks_of(path)) if _decodes_as(path, each))
    encoding = next(others, western)
    if holds_utf8(_decoded(path, "utf-8", "surrogateescape"), by_chance=encoding != western):
        cause = "this line is cut off or not UTF-8, though other text is. Save it all as UTF-8."
        raise file_error(path, cause, line)
    return encoding, line


def _is_for_text(encoding: str) -> bool:
    try:
        b"<".decode(encoding, "replace")
    except (LookupError, ValueError):
        return False
    return True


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
    if not _is_for_text(name):
        raise file_error(path, f"unknown encoding {name!r}.", 1)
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
