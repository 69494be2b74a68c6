"""Rows of a CSV or TSV text, with the line that each starts on."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats import limits
from sparqlkg.formats.files.conversion import converted
from sparqlkg.formats.files.text import open_text
from sparqlkg.formats.reading import repaired

Row = tuple[int, list[str]]

SAMPLE_LINES = 50
MOST_TITLE_ROWS = 10

_QUOTED = re.compile(r'"(?:[^"]++|"")*+"')
_UNCLOSED = re.compile(r'"[^"]*+|<[^>]*+|".*"(?:@|\^\^?|\^\^<[^>"]*+)')
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*')

# The csv module's own limit, 128 KB, is less than real abstracts and geometries need.
csv.field_size_limit(max(csv.field_size_limit(), limits.LINE))


def numbered_rows(
    lines: Iterable[str], path: Path, delimiter: str, first_line: int = 1
) -> Iterator[Row]:
    """The rows that hold anything."""
    unpadded = _without_padding(lines, delimiter)
    reader = csv.reader(unpadded, delimiter=delimiter, strict=True, skipinitialspace=True)
    line = first_line
    try:
        for row in reader:
            if any(map(str.strip, row)):
                require_short(row, path, line)
                yield line, row
            line = first_line + reader.line_num
    except csv.Error as error:
        cause = f"a quoted value is malformed or never closed ({error})."
        raise file_error(path, limits.LONG_VALUE if "limit" in cause else cause, line) from None


def require_short(cells: list[str], path: Path, line: int) -> None:
    if max(map(len, cells)) > limits.VALUE:
        raise file_error(path, limits.LONG_VALUE, line)


def require_whole_last_cell(cell: str, path: Path, line: int) -> None:
    """For a table that is split at its tabs, and whose last line has no line end."""
    if _UNCLOSED.fullmatch(cell):
        cause = f"the file ends in the middle of the value {cell[:50]}. Copy it again."
        raise file_error(path, cause, line)


def unquoted(cell: str) -> str:
    """The cell without the quotes that a spreadsheet put around it."""
    return cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell


def without_title(rows: list[Row], path: Path) -> list[Row]:
    """In a table of few columns, a title is a first row of one cell, above an empty line."""
    if len(rows) > 1 and not any(rows[0][1][1:]) and rows[1][0] > rows[0][0] + 1:
        report_title(path, rows[1][0])
        return rows[1:]
    return rows


def report_title(path: Path, start: int) -> None:
    repaired(path, "the table seems to begin here", "Took what is above as a title", start)


def _without_padding(lines: Iterable[str], delimiter: str) -> Iterator[str]:
    """Drop spaces after a closing quote, which the csv module refuses along with real faults."""
    mark = re.escape(delimiter)
    cell = re.compile(rf' *("(?:[^"]++|"")*+") *(?={mark}|[\r\n]|$)|[^{mark}]+')
    quotes = 0
    for line in lines:
        if quotes % 2 == 0 and '" ' in line and line.count('"') % 2 == 0:
            line = cell.sub(lambda found: found[1] or found[0], line)
        quotes += line.count('"')
        yield line


def sniffed_rows(lines: Iterable[str], path: Path, first_line: int = 1) -> Iterator[Row]:
    """The rows, under the separator that a line `sep=;` names or that fits them best."""
    if converted(path):
        return numbered_rows(lines, path, ",", first_line)
    lines = iter(lines)
    sample = list(islice(lines, SAMPLE_LINES))
    if sample and (hint := _EXCEL_HINT.fullmatch(sample[0])) and hint[1] not in '" \r':
        return numbered_rows(chain(sample[1:], lines), path, hint[1], first_line + 1)
    return numbered_rows(chain(sample, lines), path, sniff_delimiter(sample), first_line)


def csv_rows(path: Path, *, quiet: bool) -> Iterator[Row]:
    """A file's rows, with their cells trimmed."""
    with open_text(path, quiet=quiet, newline=None) as stream:
        for line, cells in sniffed_rows((line.removeprefix("\ufeff") for line in stream), path):
            yield line, [*map(str.strip, cells)]


def sniff_delimiter(lines: list[str]) -> str:
    """The separator under which the first lines are most regular. Commas also occur in values."""
    sample = [line for line in lines[:SAMPLE_LINES] if len(line) < limits.MB]
    fits = {each: _regularity(sample, each) for each in "\t;,|"}
    best = max(fits, key=fits.__getitem__)
    return best if fits[best] > (0, 0) else ","


def _regularity(sample: list[str], delimiter: str) -> tuple[int, int]:
    """How many rows have the commonest width under this delimiter, and what that width is."""
    rows = csv.reader(sample, delimiter=delimiter, skipinitialspace=True)
    widths = Counter(len(row) for row in rows if any(map(str.strip, row)))
    # Lines that this delimiter leaves whole may be a title, but only if they are few.
    if widths.pop(1, 0) > widths.total():
        return 0, 0
    return max(((count, width) for width, count in widths.items()), default=(0, 0))
