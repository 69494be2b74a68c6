"""The numbers within two texts: part II is not part III, and flat 2 at 24 is not flat 4 at 22."""

import math
import re

from sparqlkg.linking.describe.cells import Cell, Contents, Preparation
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.describe.values import Value
from sparqlkg.linking.measures.base import Measure, is_typical, share
from sparqlkg.shared.arrays import Floats, Pairs

_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ROMAN = {"x" * (number // 10) + _UNITS[number % 10]: str(number) for number in range(1, 40)}
_DIGITS = re.compile(r"0*(\d+)")
_LONGEST = 20  # words. A longer text holds numbers of all sorts.


class Numerals(Measure):
    name = "numerals"
    ignores_columns = True
    is_additional = True
    can_contradict = True

    @staticmethod
    def preparation(cells: list[Cell], own: Contents, other: Contents) -> Preparation | None:
        return _with_numerals

    def suits(self, left: Column, right: Column) -> bool:
        texts = [self.texts_of(each) for each in (left, right)]
        are_short = all(is_typical(text.count(" ") < _LONGEST for text in own) for own in texts)
        has_words = any(
            not self.table.is_numeric(column) and share(" " in text for text in own) > 0.5
            for column, own in zip((left, right), texts, strict=True)
        )
        return are_short and has_words and all(any(map(numerals_in, own)) for own in texts)

    def similarity(self, left: Column, right: Column, values: Pairs) -> Floats:
        return self.text_by_text(_read, _similarity, values)


def numerals_in(text: str) -> list[str]:
    """In their order. A first word such as I or V is a pronoun or an initial."""
    found = []
    for at, word in enumerate(text.split()):
        if not word.isalpha():
            found += _DIGITS.findall(word)
        elif at and word in _ROMAN:
            found.append(_ROMAN[word])
    return found


def _with_numerals(text: str, value: Value) -> Value:
    """Without its spaces and word order, a text could no longer tell 2 and 24 from 22 and 4."""
    parts = value.text.split()
    numbers = [*filter(str.isdigit, parts)]
    if len(numbers) > 1 and any(each.isalpha() and len(each) > 3 for each in parts):
        return value._replace(numerals=" ".join(numbers))
    return value


def _frame(text: str) -> list[str]:
    """Its words, with the numbers blanked."""
    return [
        "#" if at and word in _ROMAN else word if word.isalpha() else _DIGITS.sub("#", word)
        for at, word in enumerate(text.split())
    ]


def _read(text: str) -> tuple[list[str], str]:
    return numerals_in(text), text


def _similarity(first: tuple[list[str], str], second: tuple[list[str], str]) -> float:
    """Texts that differ in nothing but their numbers are siblings, and get the least."""
    (one, left), (other, right) = first, second
    if one == other:
        return 1.0 if one else math.nan
    if left.count(" ") == right.count(" ") and _frame(left) == _frame(right):
        return 0.0
    few, many = sorted((set(one), set(other)), key=len)
    if few <= many:
        return 0.75 if few else 0.6
    return 0.45 if few & many else 0.3
