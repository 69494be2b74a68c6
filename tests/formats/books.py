"""Workbooks, each made by another library than the one that reads it."""

import datetime
import io
import zipfile
from typing import NamedTuple

import openpyxl
import xlwt
from odf import opendocument, table, text


class Code(NamedTuple):
    number: int
    mask: str
    shown: str


def xlsx(sheets, change=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, column, value in _cells(rows):
            cell = sheet.cell(
                row + 1, column + 1, value.number if isinstance(value, Code) else value
            )
            if isinstance(value, Code):
                cell.number_format = value.mask
    if change:
        change(book)
    return _saved(book)


def xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, column, value in _cells(rows):
            mask = "dd/mm/yy" if isinstance(value, datetime.date) else "General"
            if type(value) is datetime.date:  # xlwt is a day off before 1900
                value = (value - datetime.date(1899, 12, 30)).days
            value, mask = value[:2] if isinstance(value, Code) else (value, mask)
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=mask))
    return _saved(book)


def ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for values in rows:
            sheet.addElement(row := table.TableRow())
            for value in values or [None]:
                row.addElement(_ods_cell(value))
    return _saved(book)


def _ods_cell(value):
    match value:
        case None:
            return table.TableCell()
        case Code():
            cell, value = table.TableCell(valuetype="float", value=value.number), value.shown
        case bool():
            cell = table.TableCell(valuetype="boolean", booleanvalue=str(value).lower())
        case int() | float():
            cell = table.TableCell(valuetype="float", value=value)
        case datetime.date():
            cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
        case _:
            cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=str(value)))
    return cell


def _cells(rows):
    for row, values in enumerate(rows):
        yield from ((row, at, value) for at, value in enumerate(values) if value is not None)


def _saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def edited(book, part, old, new):
    """With other bytes in one part of the package."""
    content = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(book)) as source,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            data = source.read(name)
            copy.writestr(name, data.replace(old, new) if name == part else data)
    return content.getvalue()


WRITERS = {".xlsx": xlsx, ".xls": xls, ".ods": ods}
