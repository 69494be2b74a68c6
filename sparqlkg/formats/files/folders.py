"""The files that an argument stands for: itself, or those in a folder or an archive."""

import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path

from sparqlkg.errors import InputError, file_error
from sparqlkg.formats.files.archives import is_archive, members_of
from sparqlkg.formats.files.compression import is_hidden
from sparqlkg.formats.files.packing import unpacked_name
from sparqlkg.formats.reading import STANDARD_INPUT, claim, notice

_ABOUT_THE_DATA = re.compile(r"(?:readme|licen[cs]e|copying|changelog|notice)(?:\.\w+)?", re.I)


def files_in(
    path: Path, extensions: Collection[str] | None = None, last_resort: Collection[str] = ()
) -> list[Path]:
    """Call it once for each argument. Of a folder's files, only those with `extensions` count.

    Those with an extension in `last_resort` count only if no others do.
    """
    claim(path)
    if not holds_files(path):
        return [path]
    wanted, spare, others = list[Path](), list[Path](), list[Path]()
    # An archive is read whole.
    last_resort = last_resort if is_folder(path) else ()
    for file in visible_files(path):
        name = listed_name(file)
        suffix = Path(name).suffix
        if (extensions is None or suffix in extensions) and not _ABOUT_THE_DATA.fullmatch(name):
            (spare if suffix in last_resort else wanted).append(file)
        else:
            others.append(file)
    wanted, others = (wanted, [*spare, *others]) if wanted else (spare, others)
    if not wanted:
        what = "this folder is not a store, and" if is_folder(path) else "this archive"
        kinds = "" if extensions is None else f" named {', '.join(extensions)}"
        raise file_error(path, f"{what} holds no file{kinds}.")
    if others:
        example = others[0].relative_to(path)
        notice(path, f"left out {len(others):,} file(s) of other kinds, such as {example}.")
    return wanted


def listed_name(file: Path) -> str:
    """An archive of many files keeps its own name, as it often lies beside its content."""
    try:
        return unpacked_name(file).lower()
    except InputError:
        return file.name.lower()


def is_folder(path: Path) -> bool:
    # Unlike Path.is_dir, this does not fail on a name that is too long or out of reach.
    return path != STANDARD_INPUT and os.path.isdir(path)  # noqa: PTH112


def holds_files(path: Path) -> bool:
    return is_folder(path) or is_archive(path)


def is_store(path: Path) -> bool:
    """Whether `load` has written to this folder, which then has its manifest or its lock."""
    return is_folder(path) and any(path.glob("sparqlkg-store.*"))


def visible_files(folder: Path) -> Iterator[Path]:
    """In order of name, with those of its subfolders. A link to a folder is not followed."""
    if not is_folder(folder):
        yield from members_of(folder)
        return
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise file_error(folder, f"the folder cannot be read ({error.strerror}).") from None
    for entry in entries:
        if is_hidden(entry.name):
            continue
        if not entry.is_dir():
            if entry.is_file() or not entry.exists():  # a broken link is a missing file
                yield entry
        elif entry.is_symlink():
            notice(entry, "left out this link to a folder. Name it to have it read.")
        elif not is_store(entry):
            yield from visible_files(entry)
