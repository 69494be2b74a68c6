"""Phone numbers, with or without a country code and a trunk prefix."""

import re

from rapidfuzz.distance import OSA

from sparqlkg.linking.describe.cells import Cell, Contents, Preparation
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.describe.dates import read_dates
from sparqlkg.linking.describe.values import Value
from sparqlkg.linking.measures.base import ALMOST, Measure, is_typical
from sparqlkg.shared.arrays import Floats, Pairs

_PHONE = re.compile(r"(?:tel:)?\(?\+?(?:[\s()./-]*\d){8,17}", re.ASCII)
_DECIMAL = re.compile(r"[+-]?\d+\.\d+")
_NO_DIGIT = re.compile(r"\(0\)|\D")
_SUBSCRIBER_DIGITS = 7
_COUNTRY_DIGITS = 3


class Phone(Measure):
    name = "phone"
    is_exclusive = True

    @staticmethod
    def preparation(cells: list[Cell], own: Contents, other: Contents) -> Preparation | None:
        return _as_phone if is_typical(_is_phone(text) for text, _ in cells) else None

    def suits(self, left: Column, right: Column) -> bool:
        return all(
            is_typical(x.isdigit() and len(x) >= _SUBSCRIBER_DIGITS for x in self.texts_of(each))
            and not self.table.is_numeric(each)
            for each in (left, right)
        )

    def similarity(self, left: Column, right: Column, values: Pairs) -> Floats:
        return self.text_by_text(str, _similarity, values)


def _is_phone(text: str) -> bool:
    if not _PHONE.fullmatch(text := text.strip()):
        return False
    return not (_DECIMAL.fullmatch(text) or read_dates(text, (True, False)))


def _as_phone(text: str, value: Value) -> Value:
    """Its keys are its last digits, which no prefix changes, and the group before them."""
    if not _is_phone(text) or not (digits := _NO_DIGIT.sub("", text).lstrip("0")):
        return value
    short, long = digits[-_SUBSCRIBER_DIGITS:].lstrip("0") or "0", digits[-9:].lstrip("0") or "0"
    return Value(digits, (short,) if short == long else (short, long))


def _similarity(one: str, other: str) -> float:
    short, long = (one, other) if len(one) <= len(other) else (other, one)
    if len(short) >= _SUBSCRIBER_DIGITS and len(long) - len(short) <= _COUNTRY_DIGITS:
        if long.endswith(short):
            return 1.0
        tail = OSA.normalized_similarity(short, long[-len(short) :])
        return min(max(tail, OSA.normalized_similarity(short, long)), ALMOST)
    return OSA.normalized_similarity(short, long)
