"""Dates in their common spellings."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from sparqlkg.shared.normalise import words

_TIME = r"(?:[T ]+(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)?)?(?:Z|[+-]\d\d:?\d\d)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})([-/.]?)(\d\d?)\2(\d\d?){_TIME}", re.ASCII)
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.])(\d\d?)\2(\d{{4}}|\d\d){_TIME}", re.ASCII)
# An ISO 8601 interval from a first of January to a last of December. Its end may omit the year.
_WHOLE_YEARS = re.compile(r"(\d{4})-?01-?01/(?:(\d{4})|\D*)-?12-?31", re.ASCII)
_DAY = re.compile(r"(\d\d?)(?:st|nd|rd|th|er|o)?", re.ASCII)
_LETTER = re.compile(r"[^ -@]")
_LONGEST = 40
_FILLERS = ("de", "of", "the")
# English, French, German, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTH_NAMES = (
    "jan january janv janvier januar enero gennaio janeiro januari",
    "feb february fevr fevrier februar febrero febbraio fevereiro februari",
    "mar march mars marz marzo marco maart",
    "apr april avr avril abril aprile",
    "may mai mayo maggio maio mei",
    "jun june juin juni junio giugno junho",
    "jul july juil juillet juli julio luglio julho",
    "aug august aout agosto augustus",
    "sep sept september septembre septiembre settembre setembro",
    "oct okt october octobre oktober octubre ottobre outubro",
    "nov november novembre noviembre novembro",
    "dec dez december decembre dezember diciembre dicembre dezembro",
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}


class Date(NamedTuple):
    year: str
    """Four digits, or two if the century was left out."""
    month: int
    day: int
    time: str = ""


def day_orders(texts: Iterable[str]) -> tuple[bool, ...]:
    """Whether a column puts the day first, as in 31/01/2024: both answers if it never shows."""
    day_first = month_first = 0
    for text in texts:
        if found := _YEAR_LAST.fullmatch(text):
            day_first += int(found[1]) > 12 >= int(found[3])
            month_first += int(found[3]) > 12 >= int(found[1])
    # A few typos must not count as a second convention.
    if max(day_first, month_first) > 10 * min(day_first, month_first):
        return (day_first > month_first,)
    return (True, False)


def as_years(text: str) -> str:
    """An interval of whole years as people write it, such as 1914-1918. Other text as it is."""
    found = _WHOLE_YEARS.fullmatch(text)
    return "-".join(dict.fromkeys(filter(None, found.groups()))) if found else text


def read_dates(text: str, orders: tuple[bool, ...]) -> list[Date]:
    """Every date that the text can mean."""
    if not 6 <= len(text) <= _LONGEST:
        return []
    if found := _YEAR_FIRST.fullmatch(text):
        is_plain_number = not found[2] and not (
            len(found[3] + found[4]) == 4 and "1" <= text < "21"
        )
        dates = (
            [] if is_plain_number else [Date(found[1], int(found[3]), int(found[4]), _time(found))]
        )
    elif found := _YEAR_LAST.fullmatch(text):
        first, second = int(found[1]), int(found[3])
        if max(first, second) > 12:
            orders = (first > 12,)
        months_and_days = {
            (second, first) if day_first else (first, second) for day_first in orders
        }
        dates = [Date(found[4], month, day, _time(found)) for month, day in sorted(months_and_days)]
    else:
        dates = _spelled_out(text) if text[-2:].isdigit() else []
    return [date for date in dates if 1 <= date.month <= 12 and 1 <= date.day <= 31]


def _time(found: re.Match[str]) -> str:
    digits = "".join(f"{int(part or 0):02}" for part in found.groups()[4:])
    return digits if int(digits) else ""


def _spelled_out(text: str) -> list[Date]:
    if not _LETTER.search(text):
        return []
    parts = [word for word in words(text) if word not in _FILLERS]
    if len(parts) == 3 and parts[2].isdigit() and len(parts[2]) in (2, 4):
        for month, day in (parts[:2], parts[1::-1]):
            if month in _MONTHS and (number := _DAY.fullmatch(day)):
                return [Date(parts[2], _MONTHS[month], int(number[1]))]
    return []
