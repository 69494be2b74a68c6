"""Where the bytes of a path are. It may go through an archive, and may end in `#` and a part."""

import os
import re
import stat
from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats.files.archives import is_archive, members_of
from sparqlkg.formats.reading import on_disk
from sparqlkg.formats.registry import WITH_PARTS

_WITH_PART = re.compile(
    rf"(.*?(?:{'|'.join(map(re.escape, WITH_PARTS))})(?:\.\w+)?)#(.+)", re.IGNORECASE | re.DOTALL
)


def _split(path: Path) -> tuple[Path, str | None]:
    found = _WITH_PART.fullmatch(str(path))
    return (Path(found[1]), found[2]) if found and not os.path.lexists(path) else (path, None)


def without_part(path: Path) -> Path:
    return _split(path)[0]


def part_of(path: Path) -> str | None:
    """The sheet in `book.xlsx#sheet`, or the key in `data.json#key`."""
    return _split(path)[1]


def place_of(path: Path) -> Path:
    place = on_disk(without_part(path))
    try:
        mode = place.stat().st_mode
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return _in_archive(without_part(path))
    if stat.S_ISDIR(mode):
        raise file_error(path, "this is a folder, and a file is needed here.")
    if not stat.S_ISREG(mode):
        raise file_error(path, "this is a device. Save its content to a file first.")
    return place


def _holds_files(path: Path) -> bool:
    """A zip archive of one file is that file, but may be named in the same way."""
    return is_archive(path) or (path.suffix.lower() == ".zip" and os.path.isfile(path))  # noqa: PTH113


def _in_archive(path: Path) -> Path:
    archive = next((each for each in path.parents if _holds_files(each)), None)
    if archive is None:
        raise file_error(path, "no such file. Check the path.")
    members = members_of(archive)
    if path not in members:
        held = ", ".join(str(each.relative_to(archive)) for each in [*members][:10])
        raise file_error(path, f"the archive has no such file. It holds {held}.")
    return members[path]
