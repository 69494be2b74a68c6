"""The bytes of an input file, with any compression undone."""

import bz2
import gzip
import io
import lzma
import re
import stat
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import cast

from sparqlkg.errors import file_error
from sparqlkg.formats import limits
from sparqlkg.formats.reading import on_disk

BLOCK = 1 << 18

_COMPRESSED = (".gz", ".bz2", ".xz", ".zip")
# The first bytes tell the compression, as browsers unpack a download and keep its name.
_MAGIC = re.compile(rb"(?P<gz>\x1f\x8b)|(?P<bz2>BZh\d(?:1AY|\x17rE))|(?P<xz>\xfd7zXZ)|PK[\x03\x05]")
_OTHER_ARCHIVE = re.compile(rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|.{257}ustar(?:\0|  \0)", re.S)
_DOCUMENT = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*+(?:[{\[]|<\0?[?!]|<[\w:]+\s+xmlns)")


def unpacked_name(path: Path) -> str:
    """`A.TTL` for `A.TTL.gz`, and for a zip archive that holds `A.TTL`."""
    with read_errors(path):
        place = _place_of(path)
        if path.suffix.lower() == ".zip":
            with zipfile.ZipFile(place) as archive:
                return Path(_only_member(path, archive)).name
    return path.stem if path.suffix.lower() in _COMPRESSED else path.name


@contextmanager
def read_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except EOFError:
        cause = "the compressed file is cut off. Copy it again."
        raise file_error(path, cause, _line_of_cut(path)) from None
    except zipfile.BadZipFile as error:
        raise file_error(path, f"the archive is damaged or cut off ({error}).") from None
    except PermissionError:
        raise file_error(path, "there is no permission to read this file.") from None
    except (OSError, zlib.error, lzma.LZMAError, NotImplementedError) as error:
        if isinstance(error, OSError) and error.strerror:
            raise file_error(path, f"the file cannot be read ({error.strerror}).") from None
        raise file_error(path, f"the file cannot be decompressed ({error}).") from None


@contextmanager
def open_bytes(path: Path) -> Iterator[io.BufferedReader]:
    with _place_of(path).open("rb") as raw, _unpacked(raw, path) as stream:
        yield stream


def first_bytes(path: Path, count: int) -> bytes:
    with open_bytes(path) as stream:
        head = stream.read(count)
    if _OTHER_ARCHIVE.match(head):
        raise file_error(path, "this is a tar, 7z, rar or zstd archive. Unpack it first.")
    return head


def chunks_of(path: Path) -> Iterator[bytes]:
    """All the bytes, unless they pass the limit on decompression or on the length of a line."""
    longest = limits.DOCUMENT_LINE if _DOCUMENT.match(first_bytes(path, 1024)) else limits.LINE
    size, line, line_start = 0, 1, 0
    with _place_of(path).open("rb") as raw, _unpacked(raw, path) as stream:
        while chunk := stream.read(BLOCK):
            if (end := max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))) >= 0:
                line += chunk.count(b"\n") or chunk.count(b"\r")
                line_start = size + end
            size += len(chunk)
            _require_modest_ratio(size, raw.tell(), path)
            if size - line_start > longest:
                cause = f"this line is over the limit of {longest // limits.MB} MB."
                raise file_error(path, cause, line)
            yield chunk


def _place_of(path: Path) -> Path:
    place = on_disk(path)
    try:
        mode = place.stat().st_mode
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise file_error(path, "no such file. Check the path.") from None
    if stat.S_ISDIR(mode):
        raise file_error(path, "this is a folder, and a file is needed here.")
    if not stat.S_ISREG(mode):
        raise file_error(path, "this is a device. Save its content to a file first.")
    return place


@contextmanager
def _unpacked(raw: io.BufferedReader, path: Path) -> Iterator[io.BufferedReader]:
    magic = _MAGIC.match(raw.peek(8))
    if not magic:
        yield raw
    elif magic.lastgroup:
        with {"gz": gzip, "bz2": bz2, "xz": lzma}[magic.lastgroup].open(raw, "rb") as stream:
            yield cast(io.BufferedReader, stream)
    else:
        with zipfile.ZipFile(raw) as archive, archive.open(_only_member(path, archive)) as one:
            yield cast(io.BufferedReader, one)


def _only_member(path: Path, archive: zipfile.ZipFile) -> str:
    if "[Content_Types].xml" in archive.namelist():
        raise file_error(path, "this is a workbook or a document, not text. Save it as CSV.")
    members = [
        member
        for member in archive.infolist()
        if not member.filename.endswith("/")
        and not member.filename.startswith("__MACOSX/")
        and not Path(member.filename).name.startswith(".")
    ]
    if len(members) != 1:
        cause = f"the archive holds {len(members)} files, not one. Unpack it and name the folder."
        raise file_error(path, cause)
    if members[0].flag_bits & 1:
        raise file_error(path, "the archive needs a password. Unpack it first.")
    _require_modest_ratio(members[0].file_size, members[0].compress_size, path)
    return members[0].filename


def _require_modest_ratio(unpacked: int, packed: int, path: Path) -> None:
    if unpacked > max(limits.UNPACKED_FREELY, limits.UNPACKED_RATIO * packed):
        cause = (
            f"it unpacks to over {limits.UNPACKED_RATIO} times its size, which is the limit. "
            "If you trust it, unpack it first."
        )
        raise file_error(path, cause)


def _line_of_cut(path: Path) -> int:
    line = 1
    with suppress(EOFError), open_bytes(path) as stream:
        while chunk := stream.read1(BLOCK):
            line += chunk.count(b"\n")
    return line
