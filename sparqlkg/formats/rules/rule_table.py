"""Rules in a table: AMIE's with its log, AnyBURL's, or bare rules in either syntax."""

import csv
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats.output import unguard_cell
from sparqlkg.formats.rules.anyburl import has_anyburl_arrow, parse_anyburl
from sparqlkg.formats.rules.rule_text import RuleSyntaxError, has_arrow, parse_rule, within_limit
from sparqlkg.formats.tables.delimited import SAMPLE_LINES, unquoted, without_title
from sparqlkg.model.rules import StatedRule

Entry = tuple[int, Callable[[], StatedRule]]
"""A line number, and what parses the rule there."""

_AMIE_LOG = re.compile(r"Mining done|Total time|\d+ rules mined|Used Memory|Using \d+ threads")
_UNTABBED = re.compile(r"\d+([;, ])\d+\1[\d.,E-]{1,30}\1.* <=|(?>.*?=>).*\?\w+\"?[;,][\d.]+[;,]")
_COUNTS_FIRST = re.compile(r'"?\d+"?([;,])"?\d+"?\1')
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,\s])[0-9]{3}(?:\1[0-9]{3})*")
_SUPPORT_COLUMNS = ("support", "positive examples")


def table_entries(lines: list[tuple[int, str]], path: Path, *, is_ended: bool) -> Iterator[Entry]:
    """`is_ended` says whether the last line has a line end."""
    delimiter = _delimiter([line for _, line in lines[:SAMPLE_LINES]])
    rows = [(number, _cells(line, delimiter)) for number, line in lines]
    rows = [row for row in rows if any(row[1]) and not row[1][0].startswith("sep=")]
    headers = {number for number, cells in rows if _is_header(cells)}
    ruled = [number for number, line in lines if has_arrow(line) or has_anyburl_arrow(line)]
    if not headers and ruled and rows and rows[0][0] < ruled[0]:
        rows = without_title(rows, path)
    marks = sorted([*headers, *ruled])
    has_log = bool(headers) and rows[0][0] < marks[0]
    columns: list[str] = []
    for number, cells in rows:
        if number in headers:
            columns = [cell.strip().lower() for cell in cells]
            continue
        is_log = has_log and (
            number < marks[0] or (number > marks[-1] and len(cells) == 1 and "?" not in cells[0])
        )
        if is_log or _AMIE_LOG.match(cells[0]):
            continue
        if number == lines[-1][0] and not is_ended and len(cells) == 1 < len(columns):
            raise file_error(path, "the file ends in the middle of a row. Copy it again.", number)
        yield number, partial(_row, cells, columns)


def bare_rule(text: str) -> StatedRule:
    return StatedRule(parse_rule(text))


def _delimiter(sample: list[str]) -> str:
    """A tab, unless a spreadsheet saved the table as CSV."""
    if any("\t" in line for line in sample):
        return "\t"
    for each in ";,":
        if any(each in line and _is_header(_cells(line, each)) for line in sample):
            return each
    ruled = [_COUNTS_FIRST.match(line) for line in sample if " <=" in line or has_arrow(line)]
    return ruled[0][1] if ruled and ruled[0] and all(ruled) else "\t"


def _is_header(cells: list[str]) -> bool:
    return any(cell.strip().lower() == "rule" for cell in cells)


def _cells(line: str, delimiter: str) -> list[str]:
    line = line.rstrip(delimiter)
    if delimiter == "\t":
        cells = [*map(unquoted, line.split("\t"))]
    else:
        cells = next(csv.reader([line], delimiter=delimiter)) or [""]
        if _COUNTS_FIRST.match(line) and len(cells) > 4:  # AnyBURL's rules hold commas
            cells[3:] = [delimiter.join(cells[3:])]
    return [*map(unguard_cell, cells)]


def _row(cells: list[str], columns: list[str]) -> StatedRule:
    if len(cells) == 1:
        if _UNTABBED.match(within_limit(cells[0])):
            raise RuleSyntaxError("the columns of a rule table must be separated by tabs.")
        is_anyburl = has_anyburl_arrow(cells[0]) and not has_arrow(cells[0])
        return StatedRule(parse_anyburl(cells[0])) if is_anyburl else bare_rule(cells[0])
    if columns:
        if len(cells) < len(columns):
            raise RuleSyntaxError(f"the header has {len(columns)} columns, this line {len(cells)}.")
        named = dict(zip(columns, cells, strict=False))
        support = next((named[name] for name in _SUPPORT_COLUMNS if name in named), "")
        counts = count_of(support), count_of(named.get("pca body size", ""))
        return StatedRule(parse_rule(named["rule"]), *counts)
    if has_arrow(cells[0]):
        return bare_rule(cells[0])
    if len(cells) != 4:
        raise RuleSyntaxError(
            "this is no rule. AMIE's lines start with `body => head`, and AnyBURL's have three "
            "numbers and `head <= body`."
        )
    return StatedRule(parse_anyburl(cells[3]), count_of(cells[1]), count_of(cells[0]), True)


def count_of(text: str) -> int | None:
    """None for a count that is absent, or that AMIE left at -1."""
    if re.fullmatch(r"[1-9][0-9]{0,2}[.,]000", text := text.strip()):
        raise RuleSyntaxError(f"the count {text!r} has two readings. Write it in digits alone.")
    digits = re.sub(r"\D", "", text) if _GROUPED.fullmatch(text) else text
    found = re.fullmatch(r"(-?[0-9]{1,18})(?:[.,]0*)?", digits)
    if not found and text:
        raise RuleSyntaxError(f"{text!r} is not a count.")
    return int(found[1]) if found and int(found[1]) >= 0 else None
