"""Codes and model numbers: across punctuation and leading zeros, and inside a longer text."""

import math
import re
from collections.abc import Callable, Iterable
from functools import cache, cached_property, partial
from itertools import filterfalse
from operator import add

from rapidfuzz.distance import Indel

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.cells import Cell, Contents, Preparation
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.describe.value_table import ValueTable
from sparqlkg.linking.describe.values import Value
from sparqlkg.linking.measures.base import Measure, pair_by_pair, sample, share
from sparqlkg.shared.arrays import Floats, Pairs
from sparqlkg.shared.normalise import words

_SHORTEST = 4
_LEAST_SHARE = 0.1  # of a column's values that hold a code
_PUNCTUATED = re.compile(r"(?<![^\W_])[^\W_]++(?:[-/._][^\W_]++)+")
_MARK = re.compile(r"[-/._]")
_DIGIT = re.compile(r"\d")
_YEAR = re.compile(r"(?:1[5-9]|20)\d\d")

Codes = tuple[tuple[str, ...], str]
"""A value's codes, and its whole text without spaces."""


class Code(Measure):
    name = "code"
    ignores_columns = True
    is_additional = True

    @staticmethod
    def preparation(cells: list[Cell], own: Contents, other: Contents) -> Preparation | None:
        def with_codes(text: str, value: Value) -> Value:
            if value.text.isalpha() or not (math.isnan(value.number) and value.text[0].isalnum()):
                return value
            parts = value.text.split()
            # What is written as two words here may be one word there.
            keys = [*filter(other.words.__contains__, map(add, parts, parts[1:]))]
            if _DIGIT.search(value.text):
                if _MARK.search(text):
                    marked = filterfalse(str.isalpha, text[: tuning.MOST_WORDS * 20].split())
                    found = _PUNCTUATED.findall(" ".join(marked))
                    parts = [*("".join(words(each)) for each in found), *parts]
                keys += [key for each in _codes_among(parts) if (key := each.lstrip("0"))]
            if not keys:
                return value
            return Value(value.text, tuple(dict.fromkeys((*value.words, *keys))), *value[2:])

        return with_codes

    def suits(self, left: Column, right: Column) -> bool:
        return not (self.table.is_numeric(left) and self.table.is_numeric(right)) and all(
            share(self._codes(value)[0] for value in sample(each).tolist()) >= _LEAST_SHARE
            for each in (left, right)
        )

    def similarity(self, left: Column, right: Column, values: Pairs) -> Floats:
        return pair_by_pair(lambda at: map(self._codes, at.tolist()), _similarity, values)

    @cached_property
    def _codes(self) -> Callable[[int], Codes]:
        """Many paths lead to the same value, and each is tried with several others."""
        return cache(partial(_read, self.table))


def _read(table: ValueTable, value: int) -> Codes:
    found = [each.lstrip("0") for each in _codes_among(table.words_in(value))]
    # The pieces of a code are no codes of their own.
    whole = (x for x in found if x and not any(x != y and x in y for y in found))
    return tuple(whole), table.texts[value].replace(" ", "")


def _codes_among(candidates: Iterable[str]) -> list[str]:
    return [*filter(_is_code, filterfalse(str.isalpha, candidates))]


def _is_code(word: str) -> bool:
    is_long = len(word) >= _SHORTEST and word.isalnum()
    return is_long and bool(_DIGIT.search(word)) and not _YEAR.fullmatch(word)


def _similarity(one: Codes, other: Codes) -> float:
    """A longer code is less likely to agree by chance, and one within another may be a variant."""
    if not (one[0] and other[0]):
        return math.nan
    if equal := [len(code) for code in one[0] if code in other[0]]:
        return 1.0 if max(equal) > _SHORTEST + 1 else 0.75
    inside = [len(x) for a, b in ((one, other), (other, one)) for x in a[0] if x in b[1]]
    if inside:
        return 0.87 if max(inside) > _SHORTEST + 1 else 0.6
    nearest = max(Indel.normalized_similarity(a, b) for a in one[0] for b in other[0])
    return 0.45 if nearest > 0.8 else 0.3 if nearest > 0.6 else 0.0
