"""Values in comparable form: the same date, number or words, however they were spelled."""

import math
import re
from itertools import filterfalse
from typing import NamedTuple

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.dates import Date, as_years, read_dates
from sparqlkg.shared.normalise import words
from sparqlkg.terms import Term, is_iri, local_name, text_of

_PLAIN_NUMBER = re.compile(r"[+-]?(?:\d{1,15}(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,2})?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?\d{1,15},\d+", re.ASCII)
_GROUPED_NUMBER = re.compile(
    r"([+-]?[1-9]\d{0,2}([,. '\u00a0\u202f])\d{3}(?:\2\d{3}){0,3})(?:(?!\2)[.,](\d+))?", re.ASCII
)
# Thai, Lao, Myanmar, Khmer, kana and Han put no space between words.
_UNSPACED = re.compile("([\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]+)")


class Value(NamedTuple):
    text: str
    """Normalised, with the words in their order."""
    words: tuple[str, ...]
    """What the value can share with another."""
    number: float = math.nan
    """A number's value, or a date as a year with a fraction."""
    numerals: str = ""
    """The numbers within a text, where two texts that differ in them must not count as equal."""


def shown_text(term: Term) -> str:
    """The text that is compared: a literal's, or the last part of an IRI."""
    return text_of(term) if term[:1] == '"' or not is_iri(term) else local_name(text_of(term))


def readings(text: str, day_orders: tuple[bool, ...] = (True, False)) -> list[Value]:
    """Each thing that the text can mean: none for punctuation, two for 01/02/2024 or 1,234."""
    text = as_years(text.strip())
    if dates := read_dates(text, day_orders):
        return [_date_value(date) for date in dates]
    if numbers := _read_numbers(text):
        return [_number_value(number, text) for number in numbers]
    found = words(text[: tuning.MOST_WORDS * 20])[: tuning.MOST_WORDS]
    if not found:
        return []
    pieces = found if text.isascii() else [piece for word in found for piece in _pieces(word)]
    if (
        1 < len(found) <= 5
        and any(map(str.isdigit, found))
        and max(map(len, filterfalse(str.isdigit, found)), default=0) <= 3
    ):
        pieces = [*pieces, "".join(found)]  # codes and phone numbers are grouped in many ways
    return [Value(" ".join(found), tuple(dict.fromkeys(pieces)))]


def _date_value(date: Date) -> Value:
    day = f"{date.month:02}{date.day:02}"
    # This word leaves out the century, so that it is shared with a two-digit year.
    pieces = [f"{date.year[-2:]}-{day}"]
    number = math.nan
    if len(date.year) == 4:
        pieces.append(date.year)
        number = int(date.year) + (date.month - 1) / 12 + (date.day - 1) / 372
    if date.time:
        pieces.append(f"t{date.time}")
    return Value(f"{date.year}{day} {date.time}".strip(), tuple(pieces), number)


def _read_numbers(text: str) -> list[float]:
    if not text[-1:].isdigit():
        return []
    numbers = []
    if _PLAIN_NUMBER.fullmatch(text):
        numbers.append(float(text))
    elif _DECIMAL_COMMA.fullmatch(text):
        numbers.append(float(text.replace(",", ".")))
    if grouped := _GROUPED_NUMBER.fullmatch(text):
        numbers.append(float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"))
    return numbers


def _number_value(number: float, text: str) -> Value:
    canonical = f"{number + 0.0:.15g}"
    # Measurements are rounded in many ways, so they also share their leading digits.
    pieces = (canonical,) if number.is_integer() else (canonical, f"~{number:.3g}")
    if text.isdigit() and text != canonical and len(text) > 2:
        return Value(text, (canonical, text), number)  # a code with leading zeros
    return Value(canonical, pieces, number)


def _pieces(word: str) -> list[str]:
    """Pairs of characters stand in for words where a script does not mark them."""
    pieces = []
    for position, part in enumerate(_UNSPACED.split(word)):
        if position % 2 and len(part) > 1:
            pieces += [part[start : start + 2] for start in range(len(part) - 1)]
        elif part:
            pieces.append(part)
    return pieces
