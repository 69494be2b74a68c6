"""A table whose cells have types, and how it is written as text."""

import codecs
import csv
import io
import json
import math
import struct
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import BinaryIO

from sparqlkg.formats import limits


class Refusal(Exception):
    """Why a table cannot be read. The caller adds its name."""


@dataclass
class Grid:
    rows: Iterable[Sequence[object]]
    """With the header."""
    is_nested: bool = False
    """Whether cells may hold lists and dicts. The header is then the first row."""
    notices: list[str] = field(default_factory=list)
    repairs: list[tuple[str, str]] = field(default_factory=list)
    """Each fault, and what was made of it."""


def write_grid(grid: Grid, stream: BinaryIO, most: float = math.inf) -> str:
    """Gives the extension of the text, which may have `most` bytes."""
    size = stream.write(codecs.BOM_UTF8)
    for line in _json_lines(grid.rows) if grid.is_nested else _csv_lines(grid.rows):
        size += stream.write(line.encode(errors="backslashreplace"))
        if size > most:
            raise Refusal(
                f"it unpacks to over {limits.UNPACKED_RATIO} times its size, which is the limit. "
                "If you trust it, save it as CSV."
            )
    return ".jsonl" if grid.is_nested else ".csv"


def _csv_lines(rows: Iterable[Sequence[object]]) -> Iterator[str]:
    line = io.StringIO()
    writer = csv.writer(line)
    for row in rows:
        writer.writerow([cell.strip() if type(cell) is str else cell_text(cell) for cell in row])
        yield line.getvalue()
        line.seek(0)
        line.truncate()


def _json_lines(rows: Iterable[Sequence[object]]) -> Iterator[str]:
    rows = iter(rows)
    header = [*map(cell_text, next(rows))]
    if len(set(header)) < len(header):
        raise Refusal("two columns have the same name. Rename one.")
    for row in rows:
        yield json.dumps(_plain(dict(zip(header, row, strict=True)), 0), ensure_ascii=False) + "\n"


def _plain(value: object, depth: int) -> object:
    if depth > limits.NESTING:
        raise Refusal(f"this is nested too deeply. The limit is {limits.NESTING:,} levels.")
    if hasattr(value, "tolist"):  # NumPy's arrays
        value = value.tolist()
    if isinstance(value, dict):
        return {cell_text(key): _plain(each, depth + 1) for key, each in value.items()}
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, list | tuple):
        return [_plain(each, depth + 1) for each in value]
    return cell_text(value)


def is_nested(value: object) -> bool:
    return isinstance(value, list | tuple | dict | set | frozenset) or getattr(value, "ndim", 0) > 0


def cell_text(value: object) -> str:
    """As a person would type it, with dates in ISO 8601."""
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float():
            return _number(float(value))
        case Decimal():
            return "" if value.is_nan() else f"{value:f}"
        case datetime():
            is_day = value.time() == time() and value.tzinfo is None
            return (value.date() if is_day else value).isoformat()
        case date() | time():
            return value.isoformat()
        case timedelta():
            minutes, seconds = divmod(abs(value).total_seconds(), 60)
            rest = f"{seconds:09.6f}".rstrip("0").rstrip(".")
            return f"{'-' * (value < timedelta())}{minutes // 60:.0f}:{minutes % 60:02.0f}:{rest}"
        case bytes():
            try:
                return value.decode()
            except UnicodeError:
                return value.hex()
    return str(value)


def _number(value: float) -> str:
    """A whole number has no point, as a column of them becomes floats once it has a gap."""
    if not math.isfinite(value):
        return "" if math.isnan(value) else str(value)
    text = repr(value)
    if len(text) > 16 and not value.is_integer():
        text = _as_single(value) or text
    return (
        f"{Decimal(text):f}".removesuffix(".0") if 1e-9 < abs(value) < 1e21 or not value else text
    )


def _as_single(value: float) -> str | None:
    """0.1 in a column of 32 bits arrives as 0.10000000149011612."""
    packed = struct.pack("f", value)
    if struct.unpack("f", packed)[0] != value:
        return None
    spellings = (f"{value:.{digits}g}" for digits in range(6, 10))
    return next(each for each in spellings if struct.pack("f", float(each)) == packed)
