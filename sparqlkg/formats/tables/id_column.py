"""The column that names a table's rows: one that `--id-column` gives, or else `id`."""

from collections.abc import Sequence
from pathlib import Path

from sparqlkg.formats.reading import given_id_columns, notice

_SHOWN = 12


def id_column_of(header: Sequence[str]) -> int | None:
    names = [cell.strip().casefold() for cell in header]
    wanted = (name.strip().casefold() for name in (*given_id_columns(), "id"))
    return next((names.index(name) for name in wanted if name in names), None)


def report_missing_id(header: Sequence[str], path: Path) -> None:
    """It is no error, as the flag may be meant for another table of the run."""
    at, given = id_column_of(header), given_id_columns()
    if given and (at is None or header[at].casefold() not in (e.strip().casefold() for e in given)):
        columns = ", ".join(header[:_SHOWN]) + ", …" * (len(header) > _SHOWN)
        fault = f"--id-column {' or '.join(given)} is none of the columns {columns}"
        notice(path, f"{fault}. Rows are named by {'their number' if at is None else 'id'}.")
