"""Names in two scripts, by their spelling in Latin letters."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np
from anyascii import anyascii

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.cells import Cell, Contents, Preparation
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.describe.values import Value
from sparqlkg.linking.measures.base import ALMOST, Measure, edit_similarity, opaque
from sparqlkg.shared.arrays import Floats, Pairs

_LEAST_SHARE = 0.05  # of a column's texts, for a script to count
_SYLLABLE = re.compile(r"[A-Z]?[a-z]+|[A-Z]+|\d+")
# Romanisations disagree on vowels, and on how to spell these consonants.
_DIGRAPHS = re.compile(r"s[hc]?ch|t?ch|sh|tsch|zh|dj|ph|kh|t[sz]|x")
_SOUNDS = {"ph": "f", "kh": "", "x": "ks"}
_CONSONANTS = str.maketrans("cqzwv", "kksff", "aeiouyjh")
_KNOWN_SCRIPTS: WeakKeyDictionary[Contents, set[str]] = WeakKeyDictionary()


class Transliteration(Measure):
    name = "transliteration"

    @staticmethod
    def preparation(cells: list[Cell], own: Contents, other: Contents) -> Preparation | None:
        here, there = _scripts(value.text for _, value in cells), _scripts_of(other)
        if not (here and there) or len(here | there) == 1:
            return None
        # Latin words need keys for their sounds only to meet a script that this side lacks.
        by_sound = bool(there - _scripts_of(own) or _scripts_of(own) - there)

        def in_latin(text: str, value: Value) -> Value:
            if not (script := _script(value.text)):
                return value
            latin = _latin(value.text)
            keys = [*value.words] if script in there or not latin else []
            keys += latin
            keys += [key for a, b in pairwise(latin) if (key := a + b) in other.words]
            if by_sound:
                keys += [opaque(each) for each in map(_skeleton, latin) if len(each) > 1]
            return value._replace(words=tuple(dict.fromkeys(keys)))

        return in_latin if by_sound or here != {"LATIN"} else None

    def suits(self, left: Column, right: Column) -> bool:
        one, other = (_scripts(self.texts_of(each)) for each in (left, right))
        return bool(one and other) and len(one | other) > 1

    def similarity(self, left: Column, right: Column, values: Pairs) -> Floats:
        ends = [each.tolist() for each in values]
        forms = {at: _forms(self.table.texts[at]) for at in {*ends[0], *ends[1]}}
        joined, ordered, skeleton = (
            edit_similarity(*([forms[at][form] for at in end] for end in ends)) for form in range(3)
        )
        spelling = np.maximum(joined, ordered)
        near = np.maximum(spelling, (spelling + 2 * skeleton) / 3).clip(max=ALMOST)
        return np.where(spelling == 1, 1.0, near)


@cache
def _script_of(character: str) -> str:
    name = unicodedata.name(character, "").partition(" ")[0]
    return "KANA" if name in ("HIRAGANA", "KATAKANA") else name


@lru_cache(maxsize=20_000)  # the samples of many columns have the same texts
def _script(text: str) -> str:
    """That of its first letter."""
    return next((_script_of(each) for each in text if each.isalpha()), "")


def _scripts(texts: Iterable[str]) -> set[str]:
    counts = Counter(map(_script, texts))
    return {name for name, n in counts.items() if name and n >= _LEAST_SHARE * counts.total()}


def _scripts_of(side: Contents) -> set[str]:
    if side not in _KNOWN_SCRIPTS:
        found = (_scripts(value.text for _, value in cells) for cells in side.columns.values())
        _KNOWN_SCRIPTS[side] = set[str]().union(*found)
    return _KNOWN_SCRIPTS[side]


def _latin(text: str) -> list[str]:
    """The words in Latin letters. A script of syllables gives a word for each."""
    if text.isascii():
        return text.split()
    return [each.lower() for each in _SYLLABLE.findall(re.sub("['`]", "", anyascii(text)))]


def _skeleton(word: str) -> str:
    sounds = _DIGRAPHS.sub(lambda found: _SOUNDS.get(found[0], "s"), word).translate(_CONSONANTS)
    return re.sub(r"(\D)\1+", r"\1", sounds)


def _forms(text: str) -> tuple[str, str, str]:
    latin = _latin(text[: tuning.MOST_CHARACTERS]) or [text]
    return "".join(latin), "".join(sorted(latin)), " ".join(sorted(map(_skeleton, latin)))
