"""Record tables: CSV with a header, where a row is an entity and a column a property."""

import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, count, islice
from pathlib import Path
from statistics import median_high
from typing import NamedTuple

from sparqlkg.errors import file_error
from sparqlkg.formats.files.conversion import converted
from sparqlkg.formats.files.text import content_name
from sparqlkg.formats.reading import notice, repaired
from sparqlkg.formats.tables.delimited import MOST_TITLE_ROWS, Row, csv_rows, report_title
from sparqlkg.formats.tables.id_column import id_column_of, report_missing_id
from sparqlkg.formats.tables.literals import Commas
from sparqlkg.formats.tables.records import Records, Tally
from sparqlkg.formats.tables.triple_table import Triple
from sparqlkg.terms import Term, literal, name_term

_SAMPLE_ROWS = 1000
_NUMBER = re.compile(r"[+-]?[\d.,]*\d")


class RecordColumn(NamedTuple):
    property: Term
    cells: list[str]
    """Distinct. The first is the empty one."""
    codes: "array[int]"
    """Each row's position among the cells."""


class _Layout(NamedTuple):
    start: int
    """The header's line."""
    header: list[str]


def read_record_table(path: Path, table_name: str | None = None) -> Iterator[Triple]:
    """A row without an id is named by `table_name`, or else the file's name, and its number."""
    layout, commas = _survey(path)
    names, id_column = _named(layout, path)
    columns = [(at, name_term(name)) for at, name in enumerate(names) if at != id_column]
    decimal = [at for at, _ in columns if commas[at].reported_as_decimal(names[at], path)]
    for entity, cells in _entities(path, table_name or content_name(path), layout, id_column):
        for at in decimal:
            cells[at] = commas[at].with_point(cells[at])
        yield from [(entity, prop, literal(cells[at])) for at, prop in columns if cells[at]]


def record_columns(path: Path) -> tuple[list[Term], list[RecordColumn]]:
    """What `read_record_table` gives, as each row's entity and the columns. It takes one pass."""
    layout = _layout(csv_rows(path, quiet=True), path)[0]
    names, id_column = _named(layout, path)
    found = {at: (_numbering(), array("q")) for at in range(len(names)) if at != id_column}
    entities: list[Term] = []
    rows = _entities(path, content_name(path), layout, id_column, quiet=False)
    while batch := list(islice(rows, _SAMPLE_ROWS)):
        entities += [entity for entity, _ in batch]
        by_column = list(zip(*(cells for _, cells in batch), strict=True))
        for at, (numbering, codes) in found.items():
            codes.extend(map(numbering.__getitem__, by_column[at]))
    columns = []
    for at in list(found):
        numbering, codes = found.pop(at)
        column = RecordColumn(name_term(names[at]), [*numbering], codes)
        commas = _commas(path)
        for cell in column.cells:
            commas.add(cell)
        if commas.reported_as_decimal(names[at], path):
            numbering = _numbering()
            new = [numbering[commas.with_point(cell)] for cell in column.cells]
            column = column._replace(cells=[*numbering], codes=array("q", (new[x] for x in codes)))
        columns.append(column)
    return entities, columns


def _numbering() -> dict[str, int]:
    """Gives each new cell the next number."""
    return defaultdict(count(1).__next__, {"": 0})


def _named(layout: _Layout, path: Path) -> tuple[list[str], int | None]:
    """The names of the columns, and the position of the id."""
    names = _column_names(layout.header, path)
    report_missing_id(names, path)
    return names, id_column_of(names)


def _entities(
    path: Path, table_name: str, layout: _Layout, id_column: int | None, *, quiet: bool = True
) -> Iterator[tuple[Term, list[str]]]:
    """The rows that have values, each with its entity."""
    tally = Tally(path, has_ids=id_column is not None)
    for line, record, cells in _rows(path, layout, quiet=quiet):
        name = "" if id_column is None else cells[id_column]
        has_values = len(cells) - cells.count("") > bool(name)
        tally.add(name, line, has_values=has_values)
        if has_values:
            yield name_term(name or f"{table_name}#{record}"), cells
    tally.report()
    if cells[0].lower().rstrip(":") in ("total", "sum", "grand total"):
        notice(path, "this row looks like a total, but was read as an entity.", line)


def _rows(path: Path, layout: _Layout, *, quiet: bool) -> Iterator[tuple[int, int, list[str]]]:
    """Each row's line, its number, and its cells."""
    (start, header), record = layout, 0
    for line, cells in csv_rows(path, quiet=quiet):
        if line > start and cells != header:  # files that were joined repeat their header
            record += 1
            fits = len(cells) == len(header)
            yield line, record, cells if fits else _fitted(cells, header, path, line)


def table_records(path: Path, table_name: str) -> Records:
    """With the cells as the file spells them."""
    layout, _ = _survey(path)
    names = _column_names(layout.header, path)
    at = id_column_of(names)
    rows = [
        (("" if at is None else cells.pop(at)) or f"{table_name}#{record}", cells)
        for _, record, cells in _rows(path, layout, quiet=True)
    ]
    return Records([name for place, name in enumerate(names) if place != at], rows)


def _layout(rows: Iterator[Row], path: Path) -> tuple[_Layout, list[Row]]:
    """Also the rows below the header that it took."""
    first, *sample = _without_title([*islice(rows, _SAMPLE_ROWS)], path) or [(0, [])]
    return _Layout(*first), sample


def _commas(path: Path) -> Commas:
    return Commas(has_points=bool(converted(path)))


def _survey(path: Path) -> tuple[_Layout, list[Commas]]:
    """Also how each column uses commas."""
    rows = csv_rows(path, quiet=False)
    layout, sample = _layout(rows, path)
    commas = [_commas(path) for _ in layout.header]
    for _, cells in chain(sample, rows):
        if cells != layout.header:
            for column, cell in zip(commas, cells, strict=False):
                column.add(cell)
    return layout, commas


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
    for name, times in Counter(names).items():
        if times > 1:
            repaired(path, f"{times} columns are named {name!r}", "They are one property")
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
