"""Parquet files, and Arrow's tables in memory."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from sparqlkg.formats.tables.grid import Grid, Refusal

_BATCH_ROWS = 1024


def read_parquet(place: Path, *_: object) -> Grid:
    try:
        from pyarrow import parquet
    except ImportError:
        raise Refusal("reading Parquet needs the extra `parquet`. Install pyarrow.") from None
    file = parquet.ParquetFile(place, pre_buffer=False)
    return arrow_grid(file.schema_arrow, file.iter_batches(_BATCH_ROWS, use_threads=False))


def arrow_grid(schema: Any, batches: Iterable[Any]) -> Grid:
    import pyarrow

    # pandas saves the row numbers that a filter has left, as a column without a name.
    kept = [
        at
        for at, each in enumerate(schema)
        if not (each.name == "__index_level_0__" and pyarrow.types.is_integer(each.type))
    ]

    def rows() -> Iterator[Sequence[object]]:
        yield [schema.names[at] for at in kept]
        for batch in batches:
            yield from zip(*(_values(batch.column(at)) for at in kept), strict=True)

    return Grid(rows(), any(pyarrow.types.is_nested(each.type) for each in schema))


def _values(column: Any) -> Any:
    import pyarrow

    if pyarrow.types.is_timestamp(column.type):  # Python's dates have no nanoseconds
        column = column.cast(pyarrow.timestamp("us", column.type.tz), safe=False)
    if "map<" in str(column.type):
        return column.to_pylist(maps_as_pydicts="strict")
    return column.to_pylist()
