"""Tells a table of triples from a table of records, by its header or else by its first rows."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from sparqlkg.formats.files.sniffing import is_record_table
from sparqlkg.formats.files.text import content_extension, read_head
from sparqlkg.formats.reading import given_id_columns, given_rows, notice
from sparqlkg.formats.tables.delimited import MOST_TITLE_ROWS, Row, csv_rows, unquoted
from sparqlkg.formats.tables.triple_header import further_columns, numbers_rows, triple_columns

_SAMPLE_ROWS = 1000
# Fewer rows than this repeat nothing by chance.
_TELLING_ROWS = 5
_VALUE = re.compile(r'["<+-]|\d|https?://|urn:')
_DIGIT = re.compile(r"\d")


@dataclass(frozen=True)
class Layout:
    is_tabbed: bool
    """Whether its triples are split at tabs, where a quote belongs to the value."""
    start: int
    """The line of the first row, below any title."""
    header: list[str]
    """The first row, if it names the parts of a triple."""


@dataclass(frozen=True)
class _Guess:
    is_triples: bool
    doubt: str = ""
    """What speaks for the other reading."""


def holds_triples(path: Path) -> bool:
    """Where the rows have both readings and --tables picks none, a notice names the two."""
    is_tabbed, rows = _sample(path)
    guess = _guess(path, [cells for _, cells in rows], is_csv=not is_tabbed)
    if guess.doubt and not given_rows():
        readings = [
            ("a record under a header", "records"),
            ("a subject, a relation and an object", "triples"),
        ]
        (taken, _), (other, flag) = readings[::-1] if guess.is_triples else readings
        advice = f"If it is {other}, add --tables {flag}."
        notice(path, f"each row was read as {taken}, though {guess.doubt}. {advice}")
    return guess.is_triples


def layout_of(path: Path) -> Layout:
    """Of a table that holds triples."""
    is_tabbed, rows = _sample(path)
    start, first = rows[0] if rows else (1, [])
    return Layout(is_tabbed, start, first if triple_columns(first) else [])


def _sample(path: Path) -> tuple[bool, list[Row]]:
    """Whether it is to be split at tabs, and its first rows below any title."""
    head, is_csv = read_head(path), content_extension(path) == ".csv"
    if is_csv or "\t" not in head:
        rows = _below_title(islice(csv_rows(path, quiet=True), _SAMPLE_ROWS))
        if is_csv or 2 * sum(len(cells) > 2 for _, cells in rows) > len(rows):
            return False, rows
    lines = enumerate(head.split("\n", _SAMPLE_ROWS)[:_SAMPLE_ROWS], 1)
    return True, _below_title((at, [*map(str.strip, text.split("\t"))]) for at, text in lines)


def _below_title(padded: Iterable[Row]) -> list[Row]:
    """A title has one cell, or two if a triples header follows."""
    rows = [(line, cells) for line, each in padded if (cells := _trimmed(each))]
    top = [cells for _, cells in rows[: MOST_TITLE_ROWS + 1]]
    wide = next((at for at, cells in enumerate(top) if len(cells) > 2), 0)
    is_title = all(len(cells) == 1 for cells in top[:wide]) or triple_columns(top[wide])
    return rows[wide:] if is_title else rows


def _trimmed(cells: list[str]) -> list[str]:
    """Without what ends a row: separators, and the full stop of N-Triples."""
    cells = cells[: max((at for at, cell in enumerate(cells, 1) if cell), default=0)]
    return cells[:3] if cells[3:] == ["."] else cells


def _guess(path: Path, rows: list[list[str]], *, is_csv: bool) -> _Guess:
    first, stated = rows[0] if rows else [], given_rows()
    # Asking for a column of ids is asking for records.
    if {*map(str.lower, given_id_columns())} & {unquoted(cell).lower() for cell in first}:
        stated = stated or "records"
    if triple_columns(first):
        return _under_triples_header(further_columns(first), stated)
    # Files that were joined repeat their header.
    below = [cells for cells in rows[1:] if cells != first and len(cells) > 2]
    if len(first) != 3 or any(len(cells) > 3 for cells in below):
        if is_csv or stated == "records" or is_record_table(read_head(path)):
            if not stated and _lacks_header(first, rows[1:]):
                cause = "the first row was taken as the header, though its cells come again below."
                notice(path, f"{cause} Add a header, or if it is one, --tables records.")
            return _Guess(False)
        # What is not records either goes to the reader of triples, which names the faulty line.
        return _Guess(not (len(first) > 3 and _is_header(first, below) and _unlike(first, below)))
    if stated:
        return _Guess(stated == "triples")
    return _of_three_in_csv(first, below) if is_csv else _of_three_tabbed(first, below)


def _under_triples_header(further: list[str], stated: str | None) -> _Guess:
    if not further or stated:
        return _Guess(not further or stated == "triples")
    if not all(map(numbers_rows, further)):
        return _Guess(False, "the header names the parts of a triple")
    ids = [each for each in further if "id" in each.lower()]
    return _Guess(True, f"that leaves out the column {ids[0]!r}" if ids else "")


def _of_three_tabbed(first: list[str], below: list[list[str]]) -> _Guess:
    is_many = len(below) >= _TELLING_ROWS
    is_keyed = len({cells[0] for cells in below}) == len(below) > 1
    is_varied = len(below) > 1 and not _has_relations(below)
    if _has_id(first) and not _comes_again(first, below):
        return _Guess(False)
    if not _is_header(first, below):
        is_odd = is_keyed and is_varied and len(below) >= 4 * _TELLING_ROWS
        return _Guess(True, "the second column hardly repeats" if is_odd else "")
    unlike = _unlike(first, below) if len(below) > 1 else 0
    signs = unlike + is_keyed + is_varied
    if is_keyed and is_varied and is_many:
        return _Guess(False, "" if unlike else "the first row is like the others")
    if (is_keyed or is_varied) and signs >= (3 if is_many else 4):
        return _Guess(False, "" if signs > 3 else "the table has three columns with tabs")
    is_odd = signs > 0 if is_many else unlike > 1
    return _Guess(True, "the first row may be a header" if is_odd else "")


def _of_three_in_csv(first: list[str], below: list[list[str]]) -> _Guess:
    if _comes_again(first, below):
        if _has_relations([first, *below]):
            return _Guess(True, "CSV usually has a header")
        return _Guess(False, "the first row's cells come again below it")
    if len(below) < _TELLING_ROWS or _has_id(first) or not _has_relations(below):
        return _Guess(False)
    subjects = {cells[0] for cells in below}
    is_linked = 2 * sum(cells[2] in subjects for cells in below) > len(below)
    is_odd = is_linked or 2 * len(subjects) <= len(below) or not _is_header(first, below)
    return _Guess(False, "the second column repeats as relations do" if is_odd else "")


def _has_id(first: list[str]) -> bool:
    return any(unquoted(cell).lower() == "id" for cell in first)


def _is_header(first: list[str], below: list[list[str]]) -> bool:
    """Whether it may be one: its cells are no values, and the first is not numbered as ids are."""
    is_numbered = all(_DIGIT.search(cells[0]) for cells in (first, *below))
    has_values = any(_VALUE.match(unquoted(cell)) for cell in first)
    return not (is_numbered or has_values or _comes_again(first, below))


def _comes_again(first: list[str], below: list[list[str]]) -> bool:
    """A column's name is not among its values."""
    if _has_id(first[:1]):
        return False
    return any(cells[1] == first[1] != "" or "" != first[0] in cells[:3:2] for cells in below)


def _lacks_header(first: list[str], below: list[list[str]]) -> bool:
    """For records of any width. One value that equals its column's name may be chance."""
    pairs = (zip(first, cells, strict=False) for cells in below if cells != first)
    return not _has_id(first) and sum(a == b != "" for each in pairs for a, b in each) > 1


def _has_relations(rows: list[list[str]]) -> bool:
    """Whether the second column repeats, and holds names or else numbers that stand for names."""
    relations = Counter(cells[1] for cells in rows)
    are_values = 2 * sum(count for name, count in relations.items() if name[:1].isdigit())
    is_numbered = all(cell.isdigit() for cells in rows for cell in cells)
    return 5 * len(relations) <= 4 * len(rows) and (is_numbered or are_values < len(rows))


def _unlike(first: list[str], below: list[list[str]]) -> int:
    """The number of columns whose values nearly all have one look, and the first cell another."""
    count = 0
    for cell, column in zip(first, zip(*below, strict=False), strict=False):
        [(look, times)] = Counter(map(_look, column)).most_common(1)
        count += 10 * times >= 9 * len(column) and look != _look(cell) != "digits"
    return count


def _look(cell: str) -> str:
    return "digits" if _DIGIT.search(cell) else "capital" if unquoted(cell)[:1].isupper() else ""
