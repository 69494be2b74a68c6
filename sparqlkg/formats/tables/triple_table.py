"""Triple tables: subject, relation and object on each line, with tabs between them.

Under a header that names those three, they may also be CSV.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats import limits
from sparqlkg.formats.files.text import blocks_of, open_text
from sparqlkg.formats.rdf.repairs import Repairs
from sparqlkg.formats.reading import notice
from sparqlkg.formats.tables.delimited import (
    Row,
    numbered_rows,
    report_title,
    require_short,
    require_whole_last_cell,
    unquoted,
)
from sparqlkg.formats.tables.literals import quoted_literal
from sparqlkg.formats.tables.table_numbers import NumberReader, Numbers
from sparqlkg.formats.tables.triple_csv import csv_triple_rows, is_csv_of_triples
from sparqlkg.formats.tables.triple_header import in_triple_order, is_triples_header
from sparqlkg.terms import Term, name_term

Triple = tuple[Term, Term, Term]

_RECORDS_ADVICE = "If each row is a record under a header, name the file .csv."

_TITLE = re.compile(r"[^#\s][^\t\n]*\t*\n\s*\n")
# What follows the object where a table is written like N-Triples.
_FULL_STOP = re.compile(r'(<[^<>]*>|".*"(?:@[\w-]+|\^\^[^\s"]+?)?) ?\.')


def read_triple_tables(paths: Sequence[Path]) -> Iterator[Triple]:
    """The triples of all the files. They are read together, to tell numbers from names."""
    numbers, is_csv = Numbers(), {}
    for path in paths:
        is_csv[path] = is_csv_of_triples(path)
        for _, (subject, relation, value) in _rows(path, is_csv=is_csv[path], quiet=False):
            numbers.add(subject, relation, value, path)
    numeric = numbers.numeric_relations()
    for path in paths:
        yield from _triples(path, numeric, is_csv=is_csv[path])


def _triples(path: Path, numeric: dict[str, NumberReader], *, is_csv: bool) -> Iterator[Triple]:
    term, repairs = lru_cache(maxsize=1 << 17)(name_term), Repairs()
    strays, first_stray = 0, (0, "")
    for line, (subject, relation, value) in _rows(path, is_csv=is_csv, quiet=True):
        try:
            stated = quoted_literal(value, repairs) if value[0] == '"' else None
        except ValueError as error:
            raise file_error(path, str(error), line) from None
        if not stated and relation in numeric and not (stated := numeric[relation](value)):
            strays, first_stray = strays + 1, first_stray if strays else (line, value[:50])
        yield term(subject), term(relation), stated or term(value)
    repairs.report(path)
    if strays:
        line, value = first_stray
        cause = f"{strays:,} value(s) among numbers, such as {value!r}, were read as names."
        notice(path, cause, line)


def _rows(path: Path, *, is_csv: bool, quiet: bool) -> Iterator[Row]:
    read = csv_triple_rows if is_csv else _lines_as_rows
    rows = read(path, quiet=quiet)
    first = next(rows, None)
    if first and is_triples_header(first[1]):
        rows = in_triple_order(first[1], rows)
        first = next(rows, None)
    if not first:
        raise file_error(path, "the file holds no triples.")
    if not quiet and first[1][0].lower() == "id":
        notice(path, f"each row was read as a triple. {_RECORDS_ADVICE}")
    return chain([first], rows)


def _lines_as_rows(path: Path, *, quiet: bool) -> Iterator[Row]:
    start = 1
    with open_text(path, quiet=quiet, newline=None) as stream:
        for block in blocks_of(stream):
            lines = block.removesuffix("\n").split("\n")
            if start == 1 and (title := _TITLE.match(block)):
                lines[0] = ""
                if not quiet:
                    report_title(path, title[0].count("\n") + 1)
            if not block.endswith("\n"):
                require_whole_last_cell(lines[-1].rpartition("\t")[2], path, start + len(lines) - 1)
            is_bare = not _may_be_dressed(block)
            for number, line in enumerate(lines, start):
                cells = line.split("\t")
                if (is_bare and len(cells) == 3 and all(cells)) or (
                    cells := _undressed(line, path, number)
                ):
                    yield number, cells
            start += len(lines)


def _may_be_dressed(block: str) -> bool:
    """Whether any line may have padding, a spreadsheet's quotes, a full stop or a long value."""
    if len(block) > limits.VALUE:
        return True
    text = f"\n{block}\n"
    is_padded = " " in block and any(each in text for each in (" \t", "\t ", " \n", "\n "))
    return is_padded or ".\n" in text or ('"' in block and ('"\t' in block or '""' in block))


def _undressed(line: str, path: Path, number: int) -> list[str]:
    """A line's three cells, or none if it is empty or a comment."""
    cells = [cell.strip(" ") for cell in line.rstrip("\t ").split("\t")]
    if len(cells) > 2 and all(len(cell) > 1 and cell[0] == cell[-1] == '"' for cell in cells[:2]):
        _, cells = next(numbered_rows([line.rstrip("\t ")], path, "\t", number), (0, [""]))
    elif '""' in line:  # a spreadsheet quotes the cells that hold a quote
        cells = [unquoted(cell) if '""' in cell[1:-1] else cell for cell in cells]
    require_short(cells, path, number)
    if cells[3:] == ["."]:
        del cells[3]
    if len(cells) == 3 and all(cells):
        if cells[2].endswith(".") and (stopped := _FULL_STOP.fullmatch(cells[2])):
            cells[2] = stopped[1]
        return cells
    if not line.strip() or line.startswith("#"):
        return []
    cause = (
        "a line needs a subject, a relation and an object, with one tab between them. "
        f"This one has {sum(map(bool, cells))} of {len(cells)} columns filled."
    )
    raise file_error(path, f"{cause} {_RECORDS_ADVICE}" if number == 1 else cause, number)
