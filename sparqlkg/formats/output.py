"""Result files: the extension picks the writer, and a file appears whole or not at all."""

import csv
import json
import os
import re
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Generic, TextIO, TypeVar

from sparqlkg.errors import InputError, SparqlkgError, file_error, write_error
from sparqlkg.formats.entries import Result, Writer
from sparqlkg.formats.files.places import without_part
from sparqlkg.model.tabular import Tabular

T = TypeVar("T")
FilePath = str | os.PathLike[str]

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?([eE][+-]?\d+)?")


class Output(Generic[T]):
    """A place for a result. Make it before the work starts, so that a bad name fails early.

    `writers` maps extensions to writers. With no path, `write` does nothing. `inputs` are the
    run's sources, none of which may be overwritten.
    """

    def __init__(
        self, path: FilePath | None, writers: Mapping[str, Writer[T]], inputs: Iterable[object] = ()
    ) -> None:
        self.path = None if path is None else Path(path)
        if self.path is None:
            return
        if self.path == Path("-"):
            raise InputError("-o needs a file's name. For standard output, use --json instead.")
        name = self.path.name.lower()
        extensions = [extension for extension in writers if name.endswith(extension)]
        if not extensions:
            raise file_error(self.path, f"unknown output format. Use {', '.join(writers)}.")
        self._writer = writers[max(extensions, key=len)]
        try:
            _require_writable(self.path)
        except OSError as error:
            raise file_error(self.path, f"this cannot be written ({error.strerror}).") from None
        for each in _paths(inputs):
            _require_apart(self.path, without_part(each))

    def write(self, result: T) -> None:
        if self.path is not None:
            with whole_file(self.path) as stream:
                self._writer(result, stream)


def _require_writable(path: Path) -> None:
    if path.is_dir():
        raise file_error(path, "this is a folder. Name a file to write.")
    if not path.parent.is_dir():
        raise file_error(path, f"the folder {path.parent} does not exist.")
    if not os.access(path.parent, os.W_OK):
        raise file_error(path, f"the folder {path.parent} cannot be written to.")


def _require_apart(output: Path, source: Path) -> None:
    real, real_source = Path(os.path.realpath(output)), os.path.realpath(source)
    if real == Path(real_source) or (source == Path("-") and _is_standard_input(real)):
        raise InputError(f"{output} is also an input. Choose another name for the output.")
    if real.is_relative_to(real_source) and real.exists():
        raise InputError(f"{output} is part of the input {source}. Write the output elsewhere.")


def _is_standard_input(path: Path) -> bool:
    try:
        return os.path.samestat(path.stat(), os.fstat(0))
    except OSError:
        return False


def _paths(inputs: Iterable[object]) -> Iterator[Path]:
    for each in inputs:
        if isinstance(each, str | os.PathLike) and each != "":
            yield Path(each)
        elif isinstance(each, list | tuple):
            yield from _paths(each)


@contextmanager
def whole_file(path: Path) -> Iterator[TextIO]:
    """Write UTF-8 to a hidden neighbour, which takes the place of `path` once it is complete."""
    target = path.resolve()  # write through a symbolic link
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        # The name of a file, which some results hold, need not be UTF-8.
        with draft.open("x", encoding="utf-8", errors="backslashreplace", newline="") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise write_error(path, error) from None
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def locked_folder(
    lock: Path, content: str, work: str, is_unused: Callable[[], bool]
) -> Iterator[None]:
    """Be the only writer to the folder of `lock`. One that is made here goes again if it ends up
    unused. For messages, `content` is what it holds, and `work` is what writes to it."""
    import filelock  # slow to import, and few commands need it

    folder = lock.parent
    try:
        is_new = not folder.exists()
        folder.mkdir(parents=True, exist_ok=True)
        with filelock.FileLock(lock, timeout=0):
            try:
                yield
            finally:
                if is_new and is_unused():
                    shutil.rmtree(folder, ignore_errors=True)
    except filelock.Timeout:
        raise SparqlkgError(f"Another {work} is writing to {folder}. Wait for it to end.") from None
    except OSError as error:
        raise write_error(f"The {content} {folder}", error) from None


def write_json(document: object, stream: TextIO) -> None:
    json.dump(document, stream, ensure_ascii=False, indent=2, allow_nan=False)
    stream.write("\n")


def write_result(result: Result, stream: TextIO) -> None:
    write_json(result.to_json(), stream)


def write_figures(result: Result, stream: TextIO) -> None:
    """A result that is a few numbers, as a header and one row."""
    write_table(zip(*result.to_json().items(), strict=True), stream)


def write_tabular(result: Tabular, stream: TextIO) -> None:
    write_table(result.table_rows(), stream)


def write_rounded(result: Tabular, stream: TextIO) -> None:
    """With six digits of each score, and truth values as JSON spells them."""

    def spelled(value: object) -> object:
        if isinstance(value, bool):
            return str(value).lower()
        return f"{value:.6g}" if isinstance(value, float) else value

    write_table(([*map(spelled, row)] for row in result.table_rows()), stream)


def write_json_lines(records: Iterable[object], stream: TextIO) -> None:
    for record in records:
        stream.write(json.dumps(record, ensure_ascii=False, allow_nan=False) + "\n")


def write_table(rows: Iterable[Sequence[object]], stream: TextIO, delimiter: str = "\t") -> None:
    """Write rows, the header among them, so that a spreadsheet takes no cell for a formula."""
    plain = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    # Before Python 3.13 the csv module leaves a lone carriage return unquoted.
    quoted = csv.writer(stream, delimiter=delimiter, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in rows:
        cells = ["" if cell is None else guard_cell(str(cell)) for cell in row]
        (quoted if any("\r" in cell for cell in cells) else plain).writerow(cells)


def escape_controls(text: str) -> str:
    """JSON, N-Triples or SPARQL that means the same, and cannot steer a terminal."""
    return _CONTROL.sub(lambda control: f"\\u{ord(control[0]):04X}", text)


def guard_cell(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def unguard_cell(text: str) -> str:
    return text[1:] if text.startswith("'") and guard_cell(text[1:]) == text else text
