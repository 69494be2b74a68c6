"""Shows and saves the queries of a run: `--show-sparql` and `--trace`."""

import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from sparqlkg.errors import file_error, write_error
from sparqlkg.formats.output import escape_controls, write_table

_INDEX_HEADER = ("file", "template", "graph", "rows", "seconds", "bytes", "cached")
_OWN_FILE = re.compile(r"index\.tsv|\d{4,}-[\w-]+\.rq|work(-\d+)?\.nt")


@dataclass(frozen=True)
class QueryRecord:
    template: str
    graph: str
    query: str
    rows: int | None
    """None if the query failed."""
    seconds: float
    size: int
    """The bytes that the store sent."""
    cached: bool = False


class Tracer:
    def __init__(self, *, show: bool, folder: Path | None) -> None:
        self._show = show
        self.folder = folder
        self._lock = threading.Lock()
        self._count = 0
        if folder is not None:
            _clear(folder)
            self._add_to_index(folder, _INDEX_HEADER)

    def record(self, record: QueryRecord) -> None:
        rows = "failed" if record.rows is None else record.rows
        with self._lock:
            self._count += 1
            if self._show:
                outcome = rows if record.rows is None else f"{rows} row{'s' * (rows != 1)}"
                cost = "from the cache" if record.cached else f"{record.seconds:.3f} s"
                title = f"# {record.template} on {record.graph}: {outcome}, {cost}"
                shown = escape_controls(record.query.rstrip())
                print(f"{title}\n{shown}\n", file=sys.stderr, flush=True)
            if self.folder is not None:
                name = f"{self._count:04}-{record.template.replace('/', '-')}.rq"
                with writing_trace(self.folder):
                    (self.folder / name).write_text(record.query, encoding="utf-8", newline="")
                row = (name, record.template, record.graph, rows, f"{record.seconds:.4f}")
                self._add_to_index(self.folder, (*row, record.size, str(record.cached).lower()))

    @staticmethod
    def _add_to_index(folder: Path, row: tuple[object, ...]) -> None:
        # Row by row, so that a run that is killed still leaves its index.
        index = folder / "index.tsv"
        with writing_trace(folder), index.open("a", encoding="utf-8", newline="") as stream:
            write_table([row], stream)


@contextmanager
def writing_trace(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise write_error(f"The trace {folder}", error) from None


def _clear(folder: Path) -> None:
    """Make room for a trace. Only the files of an earlier trace are ever removed."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        stale = [path for path in folder.iterdir() if _OWN_FILE.fullmatch(path.name)]
        index = folder / "index.tsv"
        header = "\t".join(_INDEX_HEADER).encode()
        # A full disk may have left no more of a trace than an empty index.
        is_trace = index.is_file() and (
            index.read_bytes().startswith(header) or (stale == [index] and not index.stat().st_size)
        )
        if stale and not is_trace:
            raise file_error(folder, f"a trace would replace {stale[0].name}. Use another folder.")
        for path in stale:
            path.unlink()
    except OSError as error:
        raise file_error(folder, f"this cannot be a trace folder: {error.strerror}.") from None
