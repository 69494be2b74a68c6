"""One sheet of a workbook, with its cells as a person sees them."""

import shlex
from collections.abc import Iterator
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from sparqlkg.formats.tables.grid import Grid, Refusal
from sparqlkg.formats.tables.sheet_details import Details, details_of

_DIGITS = 15
"""What a spreadsheet keeps of a number."""


def read_sheet(place: Path, extension: str, name: str, part: str | None) -> Grid:
    """`part` names the sheet, and `name` is what the user called the file."""
    try:
        with place.open("rb") as stream:
            book = CalamineWorkbook.from_filelike(stream)
    except PasswordError:
        raise Refusal("the workbook needs a password. Save it without one.") from None
    except CalamineError as error:
        raise Refusal(f"this is no workbook, or is damaged or cut off ({error}).") from None
    grid = Grid([])
    sheet = _only_sheet(book, name, grid) if part is None else _named_sheet(book, part)
    details = details_of(place, extension, sheet.name)
    if details.unsaved:
        fault = f"{details.unsaved:,} formula(s) have no saved result"
        grid.repairs.append((fault, "Read them as empty"))
    grid.rows = _rows(sheet, details, grid)
    return grid


def _named_sheet(book: CalamineWorkbook, part: str) -> CalamineSheet:
    for name in sorted(book.sheet_names, key=lambda name: name != part):
        if name.casefold().strip() == part.casefold().strip():
            return book.get_sheet_by_name(name)
    raise Refusal(f"there is no such sheet. The sheets are {_listed(book.sheet_names)}.")


def _only_sheet(book: CalamineWorkbook, name: str, grid: Grid) -> CalamineSheet:
    filled = []
    for each in book.sheets_metadata:
        if each.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(each.name)
            if any(str(cell).strip() for row in _cells(sheet) for cell in row):
                filled.append((sheet, each.visible == SheetVisibleEnum.Visible))
    shown = [sheet for sheet, is_visible in filled if is_visible] or [sheet for sheet, _ in filled]
    if not shown:
        raise Refusal("no sheet holds data.")
    if len(shown) > 1:
        raise Refusal(
            f"{len(shown)} sheets hold data: {_listed([each.name for each in shown])}. "
            f"Name one, as in {shlex.quote(f'{name}#{shown[0].name}')}."
        )
    if hidden := [sheet.name for sheet, _ in filled if sheet is not shown[0]]:
        grid.notices.append(f"left out the hidden sheet(s) {_listed(hidden)}.")
    return shown[0]


def _listed(names: list[str]) -> str:
    return ", ".join(map(repr, names))


def _cells(sheet: CalamineSheet) -> Iterator[list[Any]]:
    """From the sheet's first row, and from the first column that holds anything."""
    return sheet.iter_rows() if sheet.start else iter(())


def _rows(sheet: CalamineSheet, details: Details, grid: Grid) -> Iterator[list[Any]]:
    first_column = sheet.start[1] if sheet.start else 0
    # A cell that spans rows belongs to each of them.
    spans = {
        (row, left)
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
        if left == right
        for row in range(top + 1, min(bottom, sheet.total_height) + 1)
    }
    above: list[Any] = []
    rounded = 0
    for row, cells in enumerate(_cells(sheet)):
        for at, cell in enumerate(cells):
            place = row, first_column + at
            if type(cell) in (float, int):
                rounded += 10**_DIGITS <= cell < 1e21
                cells[at] = details.codes.get(place) or _as_shown(cell)
            elif isinstance(cell, time | date) and place in details.negatives:
                seconds = round(details.negatives[place] * 86_400)
                cells[at] = details.epoch + timedelta(seconds=seconds)
            elif spans and cell == "" and place in spans and above:
                cells[at] = above[at]
        yield (above := cells)
    if rounded:
        grid.notices.append(
            f"{rounded:,} number(s) have over {_DIGITS} digits, and a spreadsheet drops the rest. "
            "If they are codes, store them as text."
        )


def _as_shown(number: float) -> float:
    """Without the noise of a formula's arithmetic."""
    return number if number % 1 == 0 else float(f"{number:.{_DIGITS}g}")
