"""Literals as tables and rules spell them: quoted as in N-Triples, or numbers with commas."""

import re
from pathlib import Path

import pyoxigraph

from sparqlkg.formats.rdf.repairs import Repairs
from sparqlkg.formats.reading import notice, repaired
from sparqlkg.terms import XSD, Term

QUOTED = r'"(?:[^"\\]++|\\.)*+"'

_LITERAL = re.compile(rf"({QUOTED})(?:@([A-Za-z0-9_-]+)|\^\^(?:<[^<>]*>|xsd:(\w+)))?")
_COMMA_NUMBER = re.compile(
    r"[+-]?(?:0|[1-9]\d*|[1-9]\d{0,2}(?:[. \xa0\u202f]\d{3})+)(?:,\d+(?:[eE][+-]?\d+)?)?"
)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_POINT_NUMBER = re.compile(r"[+-]?\d*\.\d+")


def quoted_literal(text: str, repairs: Repairs | None = None) -> Term | None:
    """None if the text is not written as a literal. Raises ValueError if it is a bad one."""
    if not (quoted := _LITERAL.fullmatch(text)):
        return None
    string, language, datatype = quoted.groups()
    if datatype:
        text = f"{string}^^<{XSD}{datatype}>"
    elif language and repairs:
        text = f"{string}@{repairs.language(language)}".removesuffix("@")
    try:
        quads = pyoxigraph.parse(f"<a:s> <a:p> {text} .", pyoxigraph.RdfFormat.N_TRIPLES)
        return str(next(quads).object)
    except SyntaxError as error:
        cause = error.msg.partition(": ")[2][:100]
        raise ValueError(f"{quoted[0][:100]} is not a valid RDF literal: {cause}") from None


class Commas:
    """Judges from all the values of a column whether its commas are decimal points."""

    def __init__(self, *, has_points: bool = False) -> None:
        """`has_points` says that points are decimal ones, as in a workbook's numbers."""
        self._example = ""
        self._has_text = False
        self._is_proven = False
        self._has_points = has_points

    def add(self, value: str) -> None:
        if self._has_text:
            return
        if "," not in value:
            if "." in value and _POINT_NUMBER.fullmatch(value):
                self._has_points = self._has_points or not _COMMA_NUMBER.fullmatch(value)
        elif not _COMMA_NUMBER.fullmatch(value):
            self._has_text = True
        elif not self._is_proven:
            self._is_proven = not _THOUSANDS.fullmatch(value)
            self._example = value if self._is_proven else self._example or value

    def reported_as_decimal(self, name: str, path: Path) -> bool:
        """Whether they are. `1,234` alone proves nothing, as it may be over a thousand."""
        if self._has_text or not self._example:
            return False
        numbers = f"{name!r} has numbers such as {self._example[:50]}"
        if self._is_proven:
            repaired(path, numbers, "Read their commas as decimal points")
        else:
            notice(path, f"{numbers}, where the comma has two readings. They stay as they are.")
        return self._is_proven

    def with_point(self, value: str) -> str:
        """`1234.5` for `1.234,5`, and `1234` for `1.234` unless the column has decimal points."""
        if _COMMA_NUMBER.fullmatch(value) and ("," in value or not self._has_points):
            return re.sub(r"[.\s]", "", value).replace(",", ".")
        return value
