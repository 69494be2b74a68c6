"""What all the readers of one run share: whether they may repair, and what came through pipes."""

import logging
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from sparqlkg.errors import InputError, SparqlkgError, file_error

_log = logging.getLogger(__name__)

STANDARD_INPUT = Path("-")


@dataclass
class _Reading:
    strict: bool = False
    is_silent: bool = False
    claimed: set[Path] = field(default_factory=set)
    copies: dict[Path, TemporaryDirectory[str]] = field(default_factory=dict)


_current: ContextVar[_Reading] = ContextVar("reading")
_OUTSIDE_A_RUN = _Reading()


@contextmanager
def reading(*, strict: bool) -> Iterator[None]:
    """The readers that this thread calls within the block belong to one run."""
    state = _Reading(strict)
    token = _current.set(state)
    try:
        yield
    finally:
        _current.reset(token)
        for folder in state.copies.values():
            folder.cleanup()


@contextmanager
def unreported() -> Iterator[None]:
    """For a further look at a file, whose notices would come twice."""
    token = _current.set(replace(_current.get(_OUTSIDE_A_RUN), is_silent=True))
    try:
        yield
    finally:
        _current.reset(token)


def repaired(path: Path, fault: str, outcome: str, line: int | None = None) -> None:
    """Report a fault and what was made of it, or refuse it if the run is strict."""
    if _current.get(_OUTSIDE_A_RUN).strict:
        raise file_error(path, f"{fault}. Mend the file, or leave out --strict.", line)
    notice(path, f"{fault}. {outcome}.", line)


def notice(path: Path, text: str, line: int | None = None) -> None:
    if not _current.get(_OUTSIDE_A_RUN).is_silent:
        _log.warning("%s", file_error(path, text, line))


def is_stream(path: Path) -> bool:
    return path == STANDARD_INPUT or path.is_fifo()


def claim(path: Path) -> None:
    """Call it once for each argument that names a file, as standard input can serve only one."""
    claimed = _current.get(_OUTSIDE_A_RUN).claimed
    if path == STANDARD_INPUT:
        if path in claimed:
            raise InputError("Standard input (-) is named twice. Save one of the two to a file.")
        claimed.add(path)


def on_disk(path: Path) -> Path:
    """Where the bytes are. Readers make several passes, so a stream is copied to a file."""
    if not is_stream(path):
        return path
    copies = _current.get(_OUTSIDE_A_RUN).copies
    if path not in copies:
        copies[path] = _copied(path)
    return Path(copies[path].name, "copy")


def _copied(path: Path) -> TemporaryDirectory[str]:
    if path == STANDARD_INPUT and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("Nothing is piped to standard input (-). Pipe a file in, or name it.")
    with nullcontext(sys.stdin.buffer) if path == STANDARD_INPUT else path.open("rb") as stream:
        try:
            folder = TemporaryDirectory(prefix="sparqlkg-")
            with Path(folder.name, "copy").open("wb") as copy:
                shutil.copyfileobj(stream, copy)
        except OSError as error:
            raise SparqlkgError(
                f"Piped input could not be copied to a temporary file: {error.strerror}. "
                "Set TMPDIR to a folder with room."
            ) from None
    return folder
