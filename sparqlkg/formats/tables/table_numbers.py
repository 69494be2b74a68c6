"""Tells numbers from names in triple tables, where an entity may be called `1984`."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

from sparqlkg.formats.tables.literals import Commas
from sparqlkg.terms import XSD, Term, literal

NumberReader = Callable[[str], Term | None]

# A leading zero marks an identifier, not a number.
_NUMERAL = re.compile(r"[+-]?(?:(?:0|[1-9][0-9]*)(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_WITH_COMMA = re.compile(r"[+-]?[0-9][0-9.]*,[0-9]+(?:[eE][+-]?[0-9]+)?")
_INTEGER = re.compile(r"[+-]?[0-9]+")
_NOT_FINITE = {
    "nan": "NaN",
    **{
        f"{sign}{word}": f"{sign.strip('+')}INF"
        for sign in ("", "+", "-")
        for word in ("inf", "infinity")
    },
}


class Numbers:
    """Judges each relation as a whole."""

    def __init__(self) -> None:
        self._subjects: set[str] = set()
        self._sizes: Counter[str] = Counter()
        self._numerals: dict[str, Counter[str]] = defaultdict(Counter)
        self._files_with_commas: dict[str, Path] = {}

    def add(self, subject: str, relation: str, value: str, path: Path) -> None:
        self._subjects.add(subject)
        if _NUMERAL.fullmatch(value):
            self._numerals[relation][value] += 1
        elif "," in value and _WITH_COMMA.fullmatch(value):
            self._numerals[relation][value] += 1
            self._files_with_commas.setdefault(relation, path)
        elif value.lower() in _NOT_FINITE:
            return  # it may be a name too, so it has no say
        self._sizes[relation] += 1

    def numeric_relations(self) -> dict[str, NumberReader]:
        """What reads the values of each relation whose numerals are numbers."""
        integers_are_names = 2 * sum(map(str.isdigit, self._subjects)) > len(self._subjects)
        readers: dict[str, NumberReader] = {}
        for relation, values in self._numerals.items():
            free = sum(count for value, count in values.items() if value not in self._subjects)
            are_names = integers_are_names and all(map(_INTEGER.fullmatch, values))
            if 2 * free > self._sizes[relation] and not are_names:
                readers[relation] = partial(_number, commas=self._decimal_commas(relation))
        return readers

    def _decimal_commas(self, relation: str) -> Commas | None:
        if relation not in self._files_with_commas:
            return None
        commas, path = Commas(), self._files_with_commas[relation]
        for value in self._numerals[relation]:
            commas.add(value)
        return commas if commas.reported_as_decimal(relation, path) else None


def _number(value: str, commas: Commas | None) -> Term | None:
    numeral = commas.with_point(value) if commas else value
    if not _NUMERAL.fullmatch(numeral):
        special = _NOT_FINITE.get(value.lower())
        return special and literal(special, datatype=f"{XSD}double")
    if _INTEGER.fullmatch(numeral):
        return literal(numeral, datatype=f"{XSD}integer")
    return literal(numeral, datatype=XSD + ("double" if "e" in numeral.lower() else "decimal"))
