"""What calamine does not tell: zeros that only a format shows, early dates, formulas never run."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from xml.etree import ElementTree

_PADDED = re.compile(r"0[0 ./-]*0")
_CODE = re.compile(r"0\d[\d -]*|\d+(?:-\d+)+")
_UNSAVED = re.compile(
    rb'<c\b(?![^>]*t="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_NEGATIVE = re.compile(
    rb'<c r="([A-Z]+)(\d+)"[^>]*>(?:<f\b[^>]*(?:/>|>[^<]*</f>))?<v>(-[\d.]+)</v>'
)
_MAC_EPOCH = datetime(1904, 1, 1)
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"


@dataclass
class Details:
    codes: dict[tuple[int, int], str] = field(default_factory=dict)
    """By row and column, from 0: `00501` for the number 501 in the format `00000`."""
    negatives: dict[tuple[int, int], float] = field(default_factory=dict)
    """As days after `epoch`. Calamine takes a date before 1900 for a time of day."""
    epoch: datetime = datetime(1899, 12, 30)
    unsaved: int = 0
    """Formulas without a result, as programs write them."""


def details_of(place: Path, extension: str, sheet: str) -> Details:
    read = {".xlsx": _of_xlsx, ".xls": _of_xls, ".ods": _of_ods}.get(extension)
    return read(place, sheet) if read else Details()


def _mask(number_format: str) -> str | None:
    """Such as `00000-0000`. A point alone is a decimal point."""
    mask = re.sub(r'\[[^\]]*\]|["\\]', "", number_format.partition(";")[0])
    return mask if _PADDED.fullmatch(mask) and mask.count(".") != 1 else None


def _code(number: float, mask: str) -> str:
    """Empty if the format would hide part of the number."""
    if number < 0 or number % 1:
        return ""
    places = mask.count("0")
    digits = f"{int(number):0{places}}"
    last = iter(digits[-places:])
    return digits[:-places] + "".join(next(last) if each == "0" else each for each in mask)


def _of_xlsx(place: Path, sheet: str) -> Details:
    with zipfile.ZipFile(place) as archive:
        masks, content = _xlsx_masks(archive), archive.read(_xlsx_part(archive, sheet))
        is_mac = re.search(rb'date1904="(?:1|true)"', archive.read("xl/workbook.xml"))
    details = Details(epoch=_MAC_EPOCH) if is_mac else Details()
    details.unsaved = len(_UNSAVED.findall(content)) if b"<f" in content else 0
    for letters, number, days in _NEGATIVE.findall(content):
        details.negatives[int(number) - 1, _column(letters.decode(), 0)] = float(days)
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(content)) if masks else ():
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            column = _column(cell.get("r", ""), column + 1)
            mask, value = masks.get(cell.get("s", "0")), cell.findtext("{*}v")
            if mask and value and cell.get("t", "n") == "n":
                details.codes[row, column] = _code(float(value), mask)
        element.clear()
    return details


def _column(reference: str, otherwise: int) -> int:
    number = 0
    for letter in reference.rstrip("0123456789").upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1 if number else otherwise


def _xlsx_part(archive: zipfile.ZipFile, sheet: str) -> str:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    named = next(each for each in sheets if each.get("name") == sheet)
    key = next(value for name, value in named.attrib.items() if name.endswith("}id"))
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.get("Target", "") for each in relations if each.get("Id") == key)
    wanted = f"xl/{target.removeprefix('/').removeprefix('xl/')}".lower()
    return next(name for name in archive.namelist() if name.lower() == wanted)


def _xlsx_masks(archive: zipfile.ZipFile) -> dict[str, str]:
    """By the number of the style."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    masks = {
        each.get("numFmtId"): _mask(each.get("formatCode", ""))
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(at): mask for at, each in used if (mask := masks.get(each.get("numFmtId")))}


def _of_xls(place: Path, sheet: str) -> Details:
    import xlrd

    book = xlrd.open_workbook(
        str(place),
        io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # calamine has read it, and many exporters trip this check
    )
    formats = {key: _mask(each.format_str or "") for key, each in book.format_map.items()}
    masks = [formats.get(each.format_key) for each in book.xf_list]
    details = Details(epoch=_MAC_EPOCH) if book.datemode else Details()
    for row, cells in enumerate(book.sheet_by_name(sheet).get_rows()):
        for column, cell in enumerate(cells):
            if cell.ctype == xlrd.XL_CELL_NUMBER and (mask := masks[cell.xf_index]):
                details.codes[row, column] = _code(cell.value, mask)
            elif cell.ctype == xlrd.XL_CELL_DATE and cell.value < 0:
                details.negatives[row, column] = cell.value
    return details


def _of_ods(place: Path, sheet: str) -> Details:
    """Here a cell holds the text that it shows."""
    details, name, row = Details(), None, 0
    with zipfile.ZipFile(place) as archive, archive.open("content.xml") as content:
        for event, element in ElementTree.iterparse(content, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                name, row = element.get(f"{_TABLE}name"), 0
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                rows = range(row, row := row + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
                for column, code in _ods_codes(element) if name == sheet else ():
                    details.codes.update({(each, column): code for each in rows})
                element.clear()
    return details


def _ods_codes(row: ElementTree.Element) -> Iterator[tuple[int, str]]:
    end = 0
    for cell in row:
        start, end = end, end + int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        shown, value = cell.findtext("{*}p", ""), cell.get(f"{_OFFICE}value")
        if value and _CODE.fullmatch(shown) and float(re.sub(r"\D", "", shown)) == float(value):
            yield from ((column, shown) for column in range(start, end))
