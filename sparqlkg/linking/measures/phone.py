"""Phone numbers, with or without a country code and a trunk prefix."""

import re

from rapidfuzz.distance import OSA

from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.describe.dates import read_dates
from sparqlkg.linking.describe.tabulation import Cell, Contents, Preparation
from sparqlkg.linking.describe.values import Value
from sparqlkg.linking.measures.base import ALMOST, Measure, is_typical, sample
from sparqlkg.shared.arrays import Floats, Pairs

_PHONE = re.compile(r"(?:tel:)?\(?\+?(?:[\s()./-]*\d){8,17}", re.ASCII)
_DECIMAL = re.compile(r"[+-]?\d+\.\d+")
_SUBSCRIBER_DIGITS = 7
_COUNTRY_DIGITS = 3


class Phone(Measure):
    name = "phone"
    is_exclusive = True

    @staticmethod
    def preparation(cells: list[Cell], own: Contents, other: Contents) -> Preparation | None:
        return _as_phone if is_typical(_is_phone(text) for text, _ in sample(cells)) else None

    def suits(self, left: Column, right: Column) -> bool:
        return all(
            is_typical(x.isdigit() and len(x) >= _SUBSCRIBER_DIGITS for x in self.texts_of(each))
            and not self.table.is_numeric(each)
            for each in (left, right)
        )

    def similarity(self, left: Column, right: Column, values: Pairs) -> Floats:
        return self.pair_by_pair(self.table.texts.__getitem__, _similarity, values)


def _is_phone(text: str) -> bool:
    text = text.strip()
    is_other = _DECIMAL.fullmatch(text) or read_dates(text, (True, False))
    return bool(_PHONE.fullmatch(text)) and not is_other


def _as_phone(text: str, value: Value) -> Value:
    """Its keys are its last digits, which no prefix changes, and the group before them."""
    if not _is_phone(text) or not (digits := re.sub(r"\(0\)|\D", "", text).lstrip("0")):
        return value
    keys = (digits[-size:].lstrip("0") or "0" for size in (_SUBSCRIBER_DIGITS, 9))
    return Value(digits, tuple(dict.fromkeys(keys)))


def _similarity(one: str, other: str) -> float:
    short, long = sorted((one, other), key=len)
    if len(short) >= _SUBSCRIBER_DIGITS and len(long) - len(short) <= _COUNTRY_DIGITS:
        if long.endswith(short):
            return 1.0
        tail = OSA.normalized_similarity(short, long[-len(short) :])
        return min(max(tail, OSA.normalized_similarity(short, long)), ALMOST)
    return OSA.normalized_similarity(short, long)
