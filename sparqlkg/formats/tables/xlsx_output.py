"""A table as a workbook, in which text is never a formula, a number or a link."""

import io
from collections.abc import Sequence
from datetime import datetime
from typing import TextIO

import xlsxwriter

from sparqlkg.errors import InputError

_ROWS, _COLUMNS, _CHARACTERS = 1_048_576, 16_384, 32_767
_WIDEST = 40


def write_xlsx(rows: Sequence[Sequence[object]], stream: TextIO) -> None:
    _require_room(rows)
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # two runs give the same bytes
        sheet = book.add_worksheet()
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        for row, cells in enumerate(rows):
            style = text if row else bold
            for column, cell in enumerate(cells):
                if isinstance(cell, int | float):
                    sheet.write_number(row, column, cell)
                elif isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
                    # The library would take this for markup of its own, and not escape it.
                    sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:], style)
                elif cell:
                    sheet.write_string(row, column, cell, style)
        for column, cells in enumerate(zip(*rows[:1000], strict=True)):
            longest = max(len(str(cell or "")) for cell in cells)
            sheet.set_column(column, column, min(longest + 3, _WIDEST))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    stream.buffer.write(content.getvalue())


def _require_room(rows: Sequence[Sequence[object]]) -> None:
    longest = max(len(cell) for row in rows for cell in row if isinstance(cell, str))
    for size, most, what in (
        (len(rows), _ROWS, "rows"),
        (len(rows[0]), _COLUMNS, "columns"),
        (longest, _CHARACTERS, "characters in a cell"),
    ):
        if size > most:
            raise InputError(
                f"A workbook holds {most:,} {what}, and this result has {size:,}. "
                "Write .csv, with --with-columns."
            )
