"""Codes and model numbers: across punctuation and leading zeros, and inside a longer text."""

import math
import re
from itertools import pairwise

from rapidfuzz.distance import Indel

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.describe.tabulation import Cell, Contents, Preparation
from sparqlkg.linking.describe.values import Value
from sparqlkg.linking.measures.base import Measure, sample, share
from sparqlkg.shared.arrays import Floats, Pairs
from sparqlkg.shared.normalise import words

_SHORTEST = 4
_LEAST_SHARE = 0.1  # of a column's values that hold a code
_PUNCTUATED = re.compile(r"(?<![^\W_])[^\W_]+(?:[-/._][^\W_]+)+")
_DIGIT = re.compile(r"\d")
_YEAR = re.compile(r"(?:1[5-9]|20)\d\d")

Codes = tuple[tuple[str, ...], str]
"""A value's codes, and its whole text without spaces."""


class Code(Measure):
    name = "code"
    is_additional = True

    @staticmethod
    def preparation(cells: list[Cell], own: Contents, other: Contents) -> Preparation | None:
        def with_codes(text: str, value: Value) -> Value:
            parts = value.text.split()
            if not (math.isnan(value.number) and value.text[0].isalnum()):
                return value
            # What is written as two words here may be one word there.
            keys = [key for a, b in pairwise(parts) if (key := a + b) in other.words]
            if _DIGIT.search(value.text):
                joined = [
                    "".join(words(each))
                    for each in _PUNCTUATED.findall(text[: tuning.MOST_WORDS * 20])
                ]
                found = [each for each in (*joined, *parts) if _is_code(each)]
                keys += [each.lstrip("0") for each in found if each.strip("0")]
            return (
                value._replace(words=tuple(dict.fromkeys((*value.words, *keys)))) if keys else value
            )

        return with_codes

    def suits(self, left: Column, right: Column) -> bool:
        return not (self.table.is_numeric(left) and self.table.is_numeric(right)) and all(
            share(self._codes(value)[0] for value in sample(each.values.tolist())) >= _LEAST_SHARE
            for each in (left, right)
        )

    def similarity(self, left: Column, right: Column, values: Pairs) -> Floats:
        return self.pair_by_pair(self._codes, _similarity, values)

    def _codes(self, value: int) -> Codes:
        text = self.table.texts[value].replace(" ", "")
        found = [each.lstrip("0") for each in self.table.words_in(value) if _is_code(each)]
        # The pieces of a code are no codes of their own.
        whole = (x for x in found if x and not any(x != y and x in y for y in found))
        return tuple(whole), text


def _is_code(word: str) -> bool:
    is_year = _YEAR.fullmatch(word)
    return len(word) >= _SHORTEST and word.isalnum() and bool(_DIGIT.search(word)) and not is_year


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
