"""Record tables: CSV with a header, where a row is an entity and a column a property."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from statistics import median_high

from sparqlkg.errors import file_error
from sparqlkg.formats.files.conversion import converted
from sparqlkg.formats.files.text import content_name
from sparqlkg.formats.reading import notice, repaired
from sparqlkg.formats.tables.delimited import MOST_TITLE_ROWS, Row, csv_rows, report_title
from sparqlkg.formats.tables.id_column import id_column_of, report_missing_id
from sparqlkg.formats.tables.literals import Commas
from sparqlkg.formats.tables.records import Records, Tally
from sparqlkg.formats.tables.triple_table import Triple
from sparqlkg.terms import literal, name_term

_SAMPLE_ROWS = 1000
_NUMBER = re.compile(r"[+-]?[\d.,]*\d")


def read_record_table(path: Path, table_name: str | None = None) -> Iterator[Triple]:
    """A row without an id is named by `table_name`, or else the file's name, and its number."""
    start, header, commas = _survey(path)
    names = _column_names(header, path)
    report_missing_id(names, path)
    id_column = id_column_of(names)
    columns = [(at, name_term(name)) for at, name in enumerate(names) if at != id_column]
    decimal = [at for at, _ in columns if commas[at].reported_as_decimal(names[at], path)]
    tally = Tally(path, has_ids=id_column is not None)
    for line, numbered, cells in _rows(path, table_name or content_name(path), start, header):
        for at in decimal:
            cells[at] = commas[at].with_point(cells[at])
        name = "" if id_column is None else cells[id_column]
        entity = name_term(name or numbered)
        triples = [(entity, prop, literal(cells[at])) for at, prop in columns if cells[at]]
        tally.add(name, line, has_values=bool(triples))
        yield from triples
    tally.report()
    if cells[0].lower().rstrip(":") in ("total", "sum", "grand total"):
        notice(path, "this row looks like a total, but was read as an entity.", line)


def _rows(
    path: Path, table_name: str, start: int, header: list[str]
) -> Iterator[tuple[int, str, list[str]]]:
    """Each row's line, the name that it has without an id, and its cells."""
    # Files that were joined repeat their header.
    records = (row for row in csv_rows(path, quiet=True) if row[0] > start and row[1] != header)
    for record, (line, cells) in enumerate(records, 1):
        if len(cells) != len(header):
            cells = _fitted(cells, header, path, line)
        yield line, f"{table_name}#{record}", cells


def table_records(path: Path, table_name: str) -> Records:
    """With the cells as the file spells them."""
    start, header, _ = _survey(path)
    names = _column_names(header, path)
    at = id_column_of(names)
    rows = [
        (("" if at is None else cells.pop(at)) or numbered, cells)
        for _, numbered, cells in _rows(path, table_name, start, header)
    ]
    return Records([name for place, name in enumerate(names) if place != at], rows)


def _survey(path: Path) -> tuple[int, list[str], list[Commas]]:
    """The header's line, its cells, and how each column uses commas."""
    rows = csv_rows(path, quiet=False)
    (start, header), *sample = _without_title([*islice(rows, _SAMPLE_ROWS)], path) or [(0, [])]
    commas = [Commas(has_points=bool(converted(path))) for _ in header]
    for _, cells in chain(sample, rows):
        if cells != header:
            for column, cell in zip(commas, cells, strict=False):
                column.add(cell)
    return start, header, commas


def _without_title(rows: list[Row], path: Path) -> list[Row]:
    """A title is at most half as wide as the table, or narrower and set off by an empty line."""
    extents = [
        max((at for at, cell in enumerate(cells, 1) if cell), default=0) for _, cells in rows
    ]
    for at, (line, cells) in enumerate(rows[: min(MOST_TITLE_ROWS + 1, len(rows) - 1)]):
        width = median_high(extents[at + 1 :])
        is_set_off = rows[at + 1][0] > line + 1 and extents[at] < min(width, extents[at + 1])
        is_title = 2 * extents[at] <= width or is_set_off or cells[0].startswith("# ")
        groups_columns = "" in cells and _has_id(rows[at + 1][1])
        if (is_title or groups_columns) and not _has_id(cells):
            continue
        if at == 0 or any(map(_NUMBER.fullmatch, cells[:1])):
            break
        report_title(path, line)
        return rows[at:]
    return rows


def _has_id(cells: list[str]) -> bool:
    return id_column_of(cells) is not None


def _column_names(header: list[str], path: Path) -> list[str]:
    names = [" ".join(cell.split("\n")) or f"column {at}" for at, cell in enumerate(header, 1)]
    for name, count in Counter(names).items():
        if count > 1:
            repaired(path, f"{count} columns are named {name!r}", "They are one property")
    if "" in header[1:-1] and any(header[header.index("", 1) :]):
        repaired(path, "some columns have no name", "They are called by their number")
    if header and all(map(_NUMBER.fullmatch, filter(None, header))):
        repaired(path, "the first row is all numbers", "Took it as the header")
    return names


def _fitted(cells: list[str], header: list[str], path: Path, line: int) -> list[str]:
    """The row at the header's width, if only separators at the end of either one differ."""
    if any(cells[len(header) :]) or any(header[len(cells) :]):
        cause = (
            f"this row has {len(cells)} columns and the header has {len(header)}. "
            "Look for a cut-off row, or a separator in a value without quotes."
        )
        raise file_error(path, cause, line)
    return (cells + [""] * len(header))[: len(header)]
