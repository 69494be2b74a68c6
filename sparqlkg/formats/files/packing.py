"""The bytes of an input file, with any compression undone and any workbook as text."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sparqlkg.errors import InputError, file_error
from sparqlkg.formats import limits
from sparqlkg.formats.files.compression import (
    BLOCK,
    COMPRESSED,
    CUT_OFF,
    CutOffError,
    byte_errors,
    is_package,
    is_tar,
    only_member,
    require_modest_ratio,
    unpacked,
)
from sparqlkg.formats.files.conversion import converted, staged
from sparqlkg.formats.files.places import place_of, without_part

_OTHER_ARCHIVE = re.compile(rb"7z\xbc\xaf|Rar!\x1a")
_DOCUMENT = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*+(?:[{\[]|<\0?[?!]|<[\w:]+\s+xmlns)")


def unpacked_name(path: Path) -> str:
    """`A.TTL` for `A.TTL.gz`, and for a zip archive that holds `A.TTL`."""
    if staged(path):
        return path.name
    with read_errors(path):
        place, file = place_of(path), without_part(path)
        name = file.stem if file.suffix.lower() in COMPRESSED else file.name
        if file.suffix.lower() == ".zip":
            with zipfile.ZipFile(place) as archive:
                if not is_package(archive):
                    name = Path(only_member(path, archive).filename).name
    return name


@contextmanager
def read_errors(path: Path) -> Iterator[None]:
    try:
        with byte_errors(path):
            yield
    except CutOffError:
        raise file_error(path, CUT_OFF, _line_of_cut(path)) from None


def _text_place(path: Path) -> Path:
    table = converted(path)
    return table.place if table else place_of(path)


@contextmanager
def open_bytes(path: Path) -> Iterator[io.BufferedReader]:
    with _text_place(path).open("rb") as raw, unpacked(raw, path) as stream:
        yield stream


def first_bytes(path: Path, count: int) -> bytes:
    with open_bytes(path) as stream:
        head = stream.read(count)
    if _OTHER_ARCHIVE.match(head):
        raise file_error(path, "this is a 7z or rar archive. Unpack it first.")
    if is_tar(head):
        raise file_error(path, "this is an archive, and a file is needed here. Name one in it.")
    return head


def chunks_of(path: Path) -> Iterator[bytes]:
    """All the bytes, unless they pass the limit on decompression or on the length of a line."""
    longest = limits.DOCUMENT_LINE if _DOCUMENT.match(first_bytes(path, 1024)) else limits.LINE
    size, line, line_start = 0, 1, 0
    with _text_place(path).open("rb") as raw, unpacked(raw, path) as stream:
        while chunk := stream.read(BLOCK):
            if (end := max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))) >= 0:
                line += chunk.count(b"\n") or chunk.count(b"\r")
                line_start = size + end
            size += len(chunk)
            require_modest_ratio(size, raw.tell(), path)
            if size - line_start > longest:
                cause = f"this line is over the limit of {longest // limits.MB} MB."
                raise file_error(path, cause, line)
            yield chunk


def _line_of_cut(path: Path) -> int:
    line = 1
    with suppress(EOFError, InputError), open_bytes(path) as stream:
        while chunk := stream.read1(BLOCK):
            line += chunk.count(b"\n")
    return line
