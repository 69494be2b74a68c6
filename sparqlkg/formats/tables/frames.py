"""A table of pandas, Polars or Arrow as a source. It imports none of them."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from sparqlkg.errors import file_error
from sparqlkg.formats.files.conversion import Converted, stage
from sparqlkg.formats.reading import given_rows, run_memory, scratch_file
from sparqlkg.formats.tables.grid import Grid, Refusal, cell_text, is_nested, write_grid
from sparqlkg.formats.tables.id_column import id_column_of
from sparqlkg.formats.tables.parquet import arrow_grid
from sparqlkg.formats.tables.triple_header import triple_columns

if TYPE_CHECKING:
    from typing_extensions import TypeIs


class Frame(Protocol):
    @property
    def columns(self) -> Any: ...


def _of_pandas(frame: Any) -> Grid:
    """An index is data if it has a name, or holds something other than numbers."""
    index = frame.index
    is_data = any(name is not None for name in index.names) or index.dtype.kind not in "iu"
    if is_data and not set(index.names) <= set(frame.columns):
        frame = frame.reset_index(allow_duplicates=True)
    header = [
        " ".join(filter(None, map(str, each))) if isinstance(each, tuple) else each
        for each in frame.columns
    ]
    cells = frame.astype(object).where(frame.notna(), None)
    return _of_rows([header, *cells.itertuples(index=False, name=None)])


def _of_polars(frame: Any) -> Grid:
    frame = frame.lazy().collect()
    return _of_rows([frame.columns, *frame.rows()])


def _of_arrow(table: Any) -> Grid:
    return arrow_grid(table.schema, table.to_batches() if hasattr(table, "to_batches") else [table])


def _of_rows(rows: list[Sequence[object]]) -> Grid:
    return Grid(rows, any(is_nested(cell) for row in rows for cell in row))


_READERS = {
    "pandas.DataFrame": _of_pandas,
    "polars.DataFrame": _of_polars,
    "polars.LazyFrame": _of_polars,
    "pyarrow.Table": _of_arrow,
    "pyarrow.RecordBatch": _of_arrow,
}


def _kind(source: object) -> str | None:
    names = (
        f"{each.__module__.partition('.')[0]}.{each.__name__}" for each in type(source).__mro__
    )
    return next((name for name in names if name in _READERS), None)


def is_frame(source: object) -> "TypeIs[Frame]":
    return _kind(source) is not None


def frame_file(frame: object, *, of_records: bool = True) -> Path:
    """The path that stands for the frame until the run ends."""
    seen: list[tuple[object, Path]] = run_memory().setdefault(frame_file, [])
    if path := next((path for each, path in seen if each is frame), None):
        return path
    name = f"frame{len(seen) + 1}"
    path = Path(f"<{name}>")
    try:
        grid = _READERS[_kind(frame) or ""](frame)
        if of_records:
            grid.rows = _with_ids(iter(grid.rows), name)
        with scratch_file() as stream:
            stage(path, Converted(Path(stream.name), write_grid(grid, stream)))
    except Refusal as refusal:
        raise file_error(path, str(refusal)) from None
    except (ValueError, OverflowError) as error:
        raise file_error(path, f"a column cannot be read ({error}). Cast it to text.") from None
    seen.append((frame, path))
    return path


def _with_ids(rows: Iterator[Sequence[object]], name: str) -> Iterator[Sequence[object]]:
    """A row is named by its position, which counts the empty rows too."""
    header = [*map(cell_text, next(rows))]
    if given_rows() == "triples" and len(header) == 3 and not triple_columns(header):
        header = ["subject", "relation", "object"]  # a frame's header is never a triple
    if id_column_of(header) is not None or triple_columns(header):
        yield from chain([header], rows)
    else:
        yield ["id", *header]
        yield from ([f"{name}#{at}", *row] for at, row in enumerate(rows, 1))
