"""Triples as CSV. Only a header such as `head,relation,tail` tells them from records."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats.files.text import content_extension, read_head
from sparqlkg.formats.tables.delimited import MOST_TITLE_ROWS, Row, csv_rows, report_title
from sparqlkg.formats.tables.triple_header import is_triples_header


def is_csv_of_triples(path: Path) -> bool:
    if "\t" in read_head(path) and content_extension(path) != ".csv":
        return False
    for _, cells in islice(csv_rows(path, quiet=True), MOST_TITLE_ROWS + 1):
        if any(cells[2:]):  # a narrower row is a title
            return is_triples_header(_trimmed(cells))
    return False


def csv_triple_rows(path: Path, *, quiet: bool) -> Iterator[Row]:
    """The header and the rows below it, with three cells each."""
    rows = ((line, _trimmed(cells)) for line, cells in csv_rows(path, quiet=quiet))
    for title_rows, (line, cells) in enumerate(rows):
        if is_triples_header(cells):
            if title_rows and not quiet:
                report_title(path, line)
            yield line, cells
            break
    for line, cells in rows:
        if len(cells) != 3 or not all(cells):
            cause = (
                "a row needs a subject, a relation and an object. "
                f"This one has {sum(map(bool, cells))} of {len(cells)} columns filled."
            )
            raise file_error(path, cause, line)
        yield line, cells


def _trimmed(cells: list[str]) -> list[str]:
    return cells if any(cells[3:]) else cells[:3]
