"""Triple tables: subject, relation and object on each line, with tabs between them.

They may also be CSV, and have further columns under a header that names those three.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats import limits
from sparqlkg.formats.empty_files import EmptyFiles, empty_file
from sparqlkg.formats.files.text import blocks_of, open_text
from sparqlkg.formats.rdf.repairs import Repairs
from sparqlkg.formats.reading import notice
from sparqlkg.formats.tables.delimited import (
    Row,
    csv_rows,
    numbered_rows,
    report_title,
    require_short,
    require_whole_last_cell,
    unquoted,
)
from sparqlkg.formats.tables.layout import Layout, layout_of
from sparqlkg.formats.tables.literals import quoted_literal
from sparqlkg.formats.tables.look_alikes import LookAlikes
from sparqlkg.formats.tables.table_numbers import NumberReader, Numbers
from sparqlkg.formats.tables.triple_header import in_triple_order
from sparqlkg.terms import Term, name_term

Triple = tuple[Term, Term, Term]

_RECORDS_ADVICE = "If each row is a record under a header, add --tables records."

_TITLE = re.compile(r"[^#\s][^\t\n]*\t*\n\s*\n")
# What follows the object where a table is written like N-Triples.
_FULL_STOP = re.compile(r'(<[^<>]*>|".*"(?:@[\w-]+|\^\^[^\s"]+?)?) ?\.')


def read_triple_tables(paths: Sequence[Path], empty: EmptyFiles) -> Iterator[Triple]:
    """The triples of all the files. They are read together, to tell numbers from names."""
    numbers, look_alikes, layouts = Numbers(), LookAlikes(), dict[Path, Layout]()
    for path in paths:
        with empty.allowed():
            layout = layout_of(path)
            for line, cells in _rows(path, layout, quiet=False):
                subject, relation, value = cells
                numbers.add(subject, relation, value, path)
                if not (subject.isascii() and relation.isascii() and value.isascii()):
                    look_alikes.add(cells, path, line)
            layouts[path] = layout
    respelled = look_alikes.respellings(
        lambda: (
            name
            for path, layout in layouts.items()
            for _, cells in _rows(path, layout, quiet=True)
            for name in cells
        )
    )
    numeric = numbers.numeric_relations()
    for path, layout in layouts.items():
        yield from _triples(path, _rows(path, layout, quiet=True), numeric, respelled)


def _triples(
    path: Path, rows: Iterator[Row], numeric: dict[str, NumberReader], respelled: dict[str, str]
) -> Iterator[Triple]:
    @lru_cache(maxsize=1 << 17)
    def term(name: str) -> Term:
        return name_term(respelled.get(name, name))

    repairs = Repairs()
    strays, first_stray = 0, (0, "")
    for line, (subject, relation, value) in rows:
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


def _rows(path: Path, layout: Layout, *, quiet: bool) -> Iterator[Row]:
    if not layout.is_tabbed or len(layout.header) > 3:
        rows = _table_rows(path, layout, quiet=quiet)
    else:
        rows = _lines_as_rows(path, quiet=quiet)
        if layout.header:
            rows = in_triple_order(layout.header, rows)
    if not (first := next(rows, None)):
        raise empty_file(path)
    return chain([first], rows)


def _table_rows(path: Path, layout: Layout, *, quiet: bool) -> Iterator[Row]:
    """The three cells of each row of CSV, or of a table with further columns."""
    read = _split_lines if layout.is_tabbed else csv_rows
    rows, width = read(path, quiet=quiet), len(layout.header) or 3
    first = next(rows, None)
    if first and first[0] < layout.start and not quiet:
        report_title(path, layout.start)
    rows = (row for row in chain(filter(None, [first]), rows) if row[0] >= layout.start)
    for line, cells in in_triple_order(layout.header, rows) if layout.header else rows:
        if len(cells) < 3 or not all(cells[:3]) or any(cells[width:]):
            cause = (
                "a row needs a subject, a relation and an object. "
                f"This one has {sum(map(bool, cells))} of {len(cells)} columns filled."
            )
            raise file_error(path, cause, line)
        yield line, _undressed("\t".join(cells[:3]), path, line) if layout.is_tabbed else cells[:3]


def _split_lines(path: Path, *, quiet: bool) -> Iterator[Row]:
    with open_text(path, quiet=quiet, newline=None) as stream:
        for number, line in enumerate(stream, 1):
            cells = [cell.strip(" ") for cell in line.lstrip("\ufeff").rstrip("\n").split("\t")]
            if not line.endswith("\n"):
                require_whole_last_cell(cells[-1], path, number)
            if any(cells) and not (line.startswith("#") and len(cells) < 3):
                yield number, cells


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
