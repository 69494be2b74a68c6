"""Links as a table: two columns, or a header that names `left`, `right` and further columns."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TextIO

from sparqlkg.errors import file_error
from sparqlkg.formats.files.text import content_extension, read_lines
from sparqlkg.formats.links.beside import SIDES
from sparqlkg.formats.links.cluster_cells import cluster_columns, read_cluster_rows
from sparqlkg.formats.links.link_cells import (
    RELATIONS,
    VERDICTS,
    parse_confidence,
    parse_verdict,
    require_whole_last_row,
)
from sparqlkg.formats.links.sssom import is_sssom, read_sssom
from sparqlkg.formats.output import unguard_cell, write_table
from sparqlkg.formats.reading import repaired
from sparqlkg.formats.tables.delimited import (
    MOST_TITLE_ROWS,
    SAMPLE_LINES,
    Row,
    numbered_rows,
    report_title,
    sniffed_rows,
    without_title,
)
from sparqlkg.model.linking import Linking, SideCounts
from sparqlkg.model.links import Link, Verdict
from sparqlkg.terms import name_in

_COLUMN_NAMES = {
    "left": ("left", "leftid", "ltableid", "entity1", "source", "sourceid", "subject", "id1"),
    "right": ("right", "rightid", "rtableid", "entity2", "target", "targetid", "object", "id2"),
    "confidence": ("confidence", "measure"),
    "verdict": ("verdict", "predicate", "relation"),
}
_IDENTIFIER = re.compile(r"\d|://|^<?urn:")
_ID_COLUMN = re.compile(
    r"^(?:(?:id|[iu]ri|ID|[IU]RI)(?:[A-Z]\w*|[_ ][^\W\d]+)?|[^\W\d]+(?:[_ ](?i:id|[iu]ri)|Id|ID))$"
)
_SHARE = re.compile(r"0?[.,]\d+|1(?:[.,]0+)?|0")


def write_link_table(links: Iterable[Link], stream: TextIO, delimiter: str = "\t") -> None:
    nobody = SideCounts(0, 0)
    result = links if isinstance(links, Linking) else Linking(tuple(links), nobody, nobody)
    write_table(result.table_rows(), stream, delimiter)


def write_link_csv(links: Iterable[Link], stream: TextIO) -> None:
    write_link_table(links, stream, ",")


def read_link_table(path: Path, report_header: bool) -> Iterator[Verdict]:
    lines, is_csv = read_lines(path), content_extension(path) == ".csv"
    if is_sssom(lines):
        yield from read_sssom(lines, path)
        return
    rows = _rows(lines, path, is_csv)
    if not rows:
        raise file_error(path, "there are no links here, and no header: the file is empty.")
    rows = without_title(rows, path)
    for at, header in enumerate(rows[: MOST_TITLE_ROWS + 1]):
        if cluster_columns(header[1]):
            if at:
                report_title(path, header[0])
            require_whole_last_row(lines, header, rows[-1], path)
            yield from read_cluster_rows(header, rows[at + 1 :], path)
            return
    start, columns = _layout(rows, path, is_csv, report_header)
    if start and rows[start:]:
        require_whole_last_row(lines, rows[start - 1], rows[-1], path)
    names = rows[start - 1][1] if start else []
    # Files that were joined repeat their header.
    rows = [row for row in rows[start:] if row[1] != names]
    columns = _unnamed_columns(rows, columns) | columns
    lists_unlinked = any(cell.startswith(SIDES) for cell in names)
    for line, cells in rows:
        row = {role: cells[at] if at < len(cells) else "" for role, at in columns.items()}
        if lists_unlinked and bool(row["left"]) != bool(row["right"]):
            continue
        if not (row["left"] and row["right"]):
            separator = "a comma" if is_csv else "a tab"
            cause = f"a link needs two entities, with {separator} between them."
            raise file_error(path, cause, line)
        same = parse_verdict(row.get("verdict", "same"), path, line)
        confidence = parse_confidence(row.get("confidence"), path, line)
        yield Verdict(_entity(row["left"]), _entity(row["right"]), same, confidence)


def _rows(lines: list[str], path: Path, is_csv: bool) -> list[Row]:
    comments = next((at for at, line in enumerate(lines) if not _is_comment(line)), len(lines))
    lines = lines[comments:]
    if is_csv or not any("\t" in line for line in lines[:SAMPLE_LINES]):
        rows = sniffed_rows(lines, path, comments + 1)
    else:
        rows = numbered_rows(lines, path, "\t", comments + 1)
    return [
        (line, [cell.strip() for cell in cells])
        for line, cells in rows
        if any(cells[1:]) or not cells[0].startswith("#")
    ]


def _is_comment(line: str) -> bool:
    return line.startswith("#") and "\t" not in line.rstrip()


def _layout(
    rows: list[Row], path: Path, is_csv: bool, report_header: bool
) -> tuple[int, dict[str, int]]:
    """The index of the first link, below any title and header, and the column of each role."""
    for at, (line, cells) in enumerate(rows):
        columns = _named_columns(cells)
        if {"left", "right"} <= columns.keys():
            if at:
                report_title(path, line)
            return at + 1, columns
        if len(cells) > 1 and cells[0] and cells[1]:  # a title has no two entities
            break
    (line, first), below = rows[0], [cells for _, cells in rows[1:SAMPLE_LINES]]
    if not _is_header(first, below, is_csv):
        return 0, _plain_columns([first, *below])
    if report_header and not all(map(_ID_COLUMN.search, first[:2])):
        fault = f"{', '.join(first)[:100]!r} may be a header or a link"
        repaired(path, fault, "Took it as a header", line)
    named = {role: at for role, at in _named_columns(first).items() if at > 1}
    return 1, named | _plain_columns(below)


def _named_columns(header: list[str]) -> dict[str, int]:
    """The best-named column for each role."""
    names = [re.sub(r"[\s_.#-]", "", cell).lower() for cell in header]
    return {
        role: names.index(known[0])
        for role, spellings in _COLUMN_NAMES.items()
        if (known := [name for name in spellings if name in names])
    }


def _is_header(first: list[str], below: list[list[str]], is_csv: bool) -> bool:
    """Whether a row with no known column names is unlike the links below it."""
    if len(first) < 2 or any(map(_IDENTIFIER.search, first[:2])):
        return len(first) > 1 and all(map(_ID_COLUMN.search, first[:2]))
    columns = list(zip(*below, strict=False))[:2]
    return (
        is_csv
        or all(map(_ID_COLUMN.search, first[:2]))
        or (len(columns) == 2 and all(all(map(_IDENTIFIER.search, each)) for each in columns))
    )


def _plain_columns(rows: list[list[str]]) -> dict[str, int]:
    if rows and len(rows[0]) > 2 and rows[0][1].lower() in RELATIONS:
        return {"left": 0, "verdict": 1, "right": 2}
    return {"left": 0, "right": 1}


def _unnamed_columns(rows: list[Row], columns: dict[str, int]) -> dict[str, int]:
    """The column after the pair is a verdict or a confidence if all its values say so."""
    at = max(columns.values(), default=0) + 1
    values = [cells[at].lower() if at < len(cells) else "" for _, cells in rows]
    if "verdict" not in columns and all(value in VERDICTS for value in values):
        return {"verdict": at}
    return {"confidence": at} if all(map(_SHARE.fullmatch, values)) else {}


def _entity(cell: str) -> str:
    return name_in(unguard_cell(cell))
