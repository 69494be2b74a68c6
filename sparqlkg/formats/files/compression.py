"""Undoes compression. The first bytes tell it, as browsers unpack a download and keep its name."""

import bz2
import gzip
import io
import lzma
import re
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import cast

from sparqlkg.errors import InputError, file_error
from sparqlkg.formats import limits

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

BLOCK = 1 << 18
COMPRESSED = (".gz", ".bz2", ".xz", ".zst", ".zip")
CUT_OFF = "the compressed file is cut off. Copy it again."

_MAGIC = re.compile(
    rb"(?P<gz>\x1f\x8b)|(?P<bz2>BZh\d(?:1AY|\x17rE))|(?P<xz>\xfd7zXZ)"
    rb"|(?P<zst>\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)|(?P<zip>PK[\x03\x05])"
)
_STREAMS = {"gz": gzip, "bz2": bz2, "xz": lzma, "zst": zstd}


class CutOffError(InputError):
    """A reader of text can add the line."""


@contextmanager
def byte_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except EOFError:
        raise CutOffError(str(file_error(path, CUT_OFF))) from None
    except (zipfile.BadZipFile, tarfile.TarError) as error:
        raise file_error(path, f"the archive is damaged or cut off ({error}).") from None
    except PermissionError:
        raise file_error(path, "there is no permission to read this file.") from None
    except (OSError, zlib.error, lzma.LZMAError, zstd.ZstdError, NotImplementedError) as error:
        if isinstance(error, OSError) and error.strerror:
            raise file_error(path, f"the file cannot be read ({error.strerror}).") from None
        raise file_error(path, f"the file cannot be decompressed ({error}).") from None


def packing_of(raw: io.BufferedReader) -> str | None:
    """Such as `gz` or `zip`."""
    magic = _MAGIC.match(raw.peek(8))
    return magic.lastgroup if magic else None


@contextmanager
def unpacked(raw: io.BufferedReader, path: Path) -> Iterator[io.BufferedReader]:
    packing = packing_of(raw)
    if not packing:
        yield raw
    elif packing in _STREAMS:
        with _STREAMS[packing].open(raw, "rb") as stream:
            yield cast(io.BufferedReader, stream)
    else:
        with zipfile.ZipFile(raw) as archive, archive.open(only_member(path, archive)) as one:
            yield cast(io.BufferedReader, one)


def is_tar(head: bytes) -> bool:
    return head.startswith((b"ustar\0", b"ustar  \0"), 257)


def is_package(archive: zipfile.ZipFile) -> bool:
    """Whether its files are the parts of one office document."""
    return not {"[Content_Types].xml", "META-INF/manifest.xml"}.isdisjoint(archive.namelist())


def is_hidden(name: str) -> bool:
    return name not in (".", "..") and name.startswith((".", "~$", "__MACOSX"))


def zip_members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [
        member
        for member in archive.infolist()
        if member.filename[-1:] not in "/" and not any(map(is_hidden, member.filename.split("/")))
    ]


def only_member(path: Path, archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    if is_package(archive):
        raise file_error(path, "this is an office document, but no workbook. Save it as CSV.")
    members = zip_members(archive)
    if len(members) != 1:
        advice = f" Name one, as in {path}/{members[0].filename}." if members else ""
        raise file_error(path, f"the archive holds {len(members)} files, not one.{advice}")
    require_no_password(members[0], path)
    require_modest_ratio(members[0].file_size, members[0].compress_size, path)
    return members[0]


def require_no_password(member: zipfile.ZipInfo, path: Path) -> None:
    if member.flag_bits & 1:
        raise file_error(path, "the archive needs a password. Unpack it first.")


def require_modest_ratio(unpacked: int, packed: int, path: Path) -> None:
    if unpacked > limits.most_unpacked(packed):
        cause = (
            f"it unpacks to over {limits.UNPACKED_RATIO} times its size, which is the limit. "
            "If you trust it, unpack it first."
        )
        raise file_error(path, cause)
