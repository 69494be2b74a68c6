"""A tar archive, or a zip archive of several files, stands for a folder.

Its files are copied under made-up names, so that no name in it decides where anything is written.
"""

import io
import tarfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from sparqlkg.errors import InputError, file_error
from sparqlkg.formats import limits
from sparqlkg.formats.files.compression import (
    BLOCK,
    byte_errors,
    is_hidden,
    is_package,
    is_tar,
    packing_of,
    require_modest_ratio,
    require_no_password,
    unpacked,
    zip_members,
)
from sparqlkg.formats.reading import notice, on_disk, once_in_a_run, scratch_file


@once_in_a_run
def is_archive(path: Path) -> bool:
    """What cannot be opened is none. Reading it as a file will name the cause."""
    try:
        if not (place := on_disk(path)).is_file():
            return False
        with byte_errors(path), place.open("rb") as raw:
            if packing_of(raw) == "zip":
                with zipfile.ZipFile(raw) as archive:
                    return len(zip_members(archive)) > 1 and not is_package(archive)
            with unpacked(raw, path) as stream:
                return is_tar(stream.read(512))
    except (OSError, ValueError, InputError):
        return False


@once_in_a_run
def members_of(path: Path) -> dict[Path, Path]:
    """Where each file is, by a path that goes through the archive, in order of name."""
    places = {}
    with byte_errors(path), on_disk(path).open("rb") as raw:
        budget = _Budget(path, on_disk(path).stat().st_size)
        read = _zipped if packing_of(raw) == "zip" else _tarred
        for name, stream in read(raw, budget):
            member = path.joinpath(*(part for part in name.split("/") if part != ".."))
            if member in places:
                raise file_error(path, f"the archive holds {name} twice. Unpack it first.")
            with scratch_file() as copy:
                while block := stream.read(BLOCK):
                    budget.spend(len(block))
                    copy.write(block)
            places[member] = Path(copy.name)
            budget.spend_on_content(places[member], member)
    return dict(sorted(places.items()))


class _Budget:
    """The limits hold for an archive as a whole, with the packed files in it."""

    def __init__(self, path: Path, packed: int) -> None:
        self.path = path
        self._packed = packed
        self._files = self._size = 0

    def count_file(self) -> None:
        self._files += 1
        if self._files > limits.ARCHIVE_FILES:
            cause = f"it holds over {limits.ARCHIVE_FILES:,} files, the limit. Unpack it first."
            raise file_error(self.path, cause)

    def spend(self, size: int) -> None:
        self.require_room(size)
        self._size += size

    def require_room(self, size: int) -> None:
        require_modest_ratio(self._size + size, self._packed, self.path)

    def spend_on_content(self, place: Path, member: Path) -> None:
        with byte_errors(member), place.open("rb") as raw:
            if packing_of(raw) == "zip":
                with zipfile.ZipFile(raw) as archive:
                    self.spend(sum(each.file_size for each in archive.infolist()))
            elif packing_of(raw):
                with unpacked(raw, member) as stream:
                    while block := stream.read(BLOCK):
                        self.spend(len(block))


def _zipped(raw: io.BufferedReader, budget: _Budget) -> Iterator[tuple[str, IO[bytes]]]:
    with zipfile.ZipFile(raw) as archive:
        for member in zip_members(archive):
            budget.count_file()
            require_no_password(member, budget.path)
            with archive.open(member) as stream:
                yield member.filename, stream


def _tarred(raw: io.BufferedReader, budget: _Budget) -> Iterator[tuple[str, IO[bytes]]]:
    # A first pass bounds what tarfile may read as a header, and checks the compression's checksum.
    with unpacked(raw, budget.path) as stream:
        size = 0
        while block := stream.read(BLOCK):
            budget.require_room(size := size + len(block))
    raw.seek(0)
    with unpacked(raw, budget.path) as stream, tarfile.open(fileobj=stream, mode="r|") as archive:
        for member in archive:
            budget.count_file()
            if member.isdir() or any(map(is_hidden, member.name.split("/"))):
                continue
            if member.isfile() and (content := archive.extractfile(member)):
                yield member.name, content
            else:
                notice(budget.path, f"left out {member.name}, which is a link or a device.")
        if archive.offset + tarfile.BLOCKSIZE > size:  # tarfile takes a cut for the end
            raise EOFError
