"""Label tables: a name or an IRI, and its label, on each line."""

import re
from collections.abc import Iterator
from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats.files.folders import files_in, holds_files, listed_name, visible_files
from sparqlkg.formats.files.text import content_extension, content_name, read_lines
from sparqlkg.formats.rdf.reader import RDF_FORMATS
from sparqlkg.formats.registry import LABEL_FILES
from sparqlkg.formats.tables.delimited import (
    Row,
    require_whole_last_cell,
    sniffed_rows,
    unquoted,
    without_title,
)

_IRI = re.compile(r"<?(?:https?://|urn:)\S+")


def is_label_table(path: Path) -> bool:
    """The other way to give labels is a graph: RDF files, or a store."""
    names = map(listed_name, visible_files(path)) if holds_files(path) else [content_name(path)]
    return not any(Path(name).suffix in RDF_FORMATS for name in names)


def read_label_table(path: Path) -> dict[str, str]:
    """The first label of each name, in a file or a folder. Further columns are ignored."""
    labels: dict[str, str] = {}
    for file in files_in(path, LABEL_FILES.extensions, LABEL_FILES.last_resort):
        labels = read_labels(file) | labels
    return labels


def read_labels(path: Path) -> dict[str, str]:
    labels: dict[str, str] = {}
    lines = read_lines(path)
    is_tabbed = content_extension(path) != ".csv" and any("\t" in line for line in lines)
    rows = _tabbed_rows(lines, path) if is_tabbed else sniffed_rows(lines, path)
    for line, cells in without_title([row for row in rows if not _is_comment(row)], path):
        if len(cells) == 1:
            separator = "a tab" if is_tabbed else "a comma or a tab"
            raise file_error(path, f"a line needs a name, {separator} and a label.", line)
        if cells[1].strip():
            labels.setdefault(cells[0].strip(), cells[1].strip())
    if not labels:
        raise file_error(path, "the file holds no labels.")
    if not any(map(_IRI.fullmatch, labels)) and (
        2 * sum(map(bool, map(_IRI.fullmatch, labels.values()))) >= len(labels)
    ):
        raise file_error(path, "the columns are swapped: the name comes first, then its label.")
    return labels


def _is_comment(row: Row) -> bool:
    return row[1][0].startswith("#") and not any(row[1][1:])


def _tabbed_rows(lines: list[str], path: Path) -> Iterator[Row]:
    """Labels are not quoted here, though some begin with a quotation mark."""
    for number, line in enumerate(lines, 1):
        cells = line.rstrip("\r\n").split("\t")
        if unquoted(rest := "\t".join(cells[1:])) != rest:  # a quoted label may hold a tab
            cells[1:] = [rest]
        is_all_quoted = unquoted(cells[0]) != cells[0]
        if not line.endswith(("\n", "\r")):
            require_whole_last_cell(cells[-1], path, number)
        if line.strip():
            yield (
                number,
                [
                    unquoted(cell) if is_all_quoted or '""' in cell or "\t" in cell else cell
                    for cell in cells
                ],
            )
