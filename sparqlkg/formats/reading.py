"""What all the readers of one run share: how to read, and the files that they made on the way."""

import logging
import secrets
import shutil
import sys
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import wraps
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO, TypeVar, cast

from sparqlkg.errors import InputError, SparqlkgError, file_error

_log = logging.getLogger(__name__)

STANDARD_INPUT = Path("-")


T = TypeVar("T")


@dataclass
class _Reading:
    strict: bool = False
    encoding: str | None = None
    id_columns: tuple[str, ...] = ()
    is_silent: bool = False
    tables: str | None = None
    claimed: set[Path] = field(default_factory=set)
    copies: dict[Path, Path] = field(default_factory=dict)
    memory: dict[Hashable, Any] | None = None
    """None outside a run, where a file may change between two looks."""
    scratch: list[TemporaryDirectory[str]] = field(default_factory=list)


_current: ContextVar[_Reading] = ContextVar("reading")
_OUTSIDE_A_RUN = _Reading()


@contextmanager
def reading(
    *,
    strict: bool,
    encoding: str | None = None,
    id_columns: tuple[str, ...] = (),
    tables: str | None = None,
) -> Iterator[None]:
    """The readers that this thread calls within the block belong to one run."""
    state = _Reading(strict, encoding, id_columns, tables=tables, memory={})
    try:
        with _within(state):
            yield
    finally:
        for folder in state.scratch:
            folder.cleanup()


@contextmanager
def _within(state: _Reading) -> Iterator[None]:
    token = _current.set(state)
    try:
        yield
    finally:
        _current.reset(token)


def given_encoding() -> str | None:
    return _current.get(_OUTSIDE_A_RUN).encoding


def given_id_columns() -> tuple[str, ...]:
    return _current.get(_OUTSIDE_A_RUN).id_columns


def run_memory() -> dict[Hashable, Any]:
    memory = _current.get(_OUTSIDE_A_RUN).memory
    return {} if memory is None else memory


def once_in_a_run(find: Callable[[Path], T]) -> Callable[[Path], T]:
    """Remembers the result for each file. Its notices are given even in an `unreported` look."""

    @wraps(find)
    def remembered(path: Path) -> T:
        memory = run_memory()
        if (find, path) not in memory:
            with _within(replace(_current.get(_OUTSIDE_A_RUN), is_silent=False)):
                memory[find, path] = find(path)
        return cast(T, memory[find, path])

    return remembered


@contextmanager
def scratch_file() -> Iterator[BinaryIO]:
    """A new file, which lasts until the run ends."""
    scratch = _current.get(_OUTSIDE_A_RUN).scratch
    try:
        if not scratch:
            scratch.append(TemporaryDirectory(prefix="sparqlkg-"))
        with Path(scratch[0].name, secrets.token_hex(8)).open("xb") as stream:
            yield stream
    except OSError as error:
        if not error.strerror:  # a decompressor's complaint about what is being copied
            raise
        raise no_room(error.strerror) from None


def no_room(cause: str) -> SparqlkgError:
    return SparqlkgError(
        f"Input could not be copied to a temporary file: {cause}. Set TMPDIR to a folder with room."
    )


def unreported() -> AbstractContextManager[None]:
    """For a further look at a file, whose notices would come twice."""
    return _within(replace(_current.get(_OUTSIDE_A_RUN), is_silent=True, claimed=set()))


def repaired(path: Path, fault: str, outcome: str, line: int | None = None) -> None:
    """Report a fault and what was made of it, or refuse it if the run is strict."""
    if _current.get(_OUTSIDE_A_RUN).strict:
        raise file_error(path, f"{fault}. Mend the file, or leave out --strict.", line)
    notice(path, f"{fault}. {outcome}.", line)


def notice(path: Path, text: str, line: int | None = None) -> None:
    if not _current.get(_OUTSIDE_A_RUN).is_silent:
        _log.warning("%s", file_error(path, text, line))


def given_rows() -> str | None:
    """What --tables says that the rows of a table are: triples or records."""
    return _current.get(_OUTSIDE_A_RUN).tables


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
    return copies[path]


def _copied(path: Path) -> Path:
    if path == STANDARD_INPUT and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("Nothing is piped to standard input (-). Pipe a file in, or name it.")
    piped = nullcontext(sys.stdin.buffer) if path == STANDARD_INPUT else path.open("rb")
    with piped as stream, scratch_file() as copy:
        shutil.copyfileobj(stream, copy)
    return Path(copy.name)
