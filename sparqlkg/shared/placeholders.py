"""Placeholders: what people write in a cell when they have no value for it."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from sparqlkg.shared.normalise import words
from sparqlkg.terms import Term, literal

_LONGEST = 32
_WORDS = """
    unknown unk unkn na nan null nil none missing undefined unspecified unavailable empty blank
    tba tbc tbd notknown notavailable notapplicable notspecified notgiven notprovided notstated
    nodata novalue inconnu inconnue nonrenseigne unbekannt keineangabe desconocido sindatos
    sconosciuto desconhecido onbekend
"""
_LISTED = frozenset(_WORDS.split())
# One repeated filler, or the first or last day that a database or a spreadsheet can hold.
_FILLER = re.compile(
    r"0{3,}|9{5,}|x{3,}|(?:19000101|01011900|18991230|00010101|99991231)(?:t?0+z?)?"
)
_PUNCTUATION = bytes(x for x in range(128) if not chr(x).isalnum() and chr(x) not in "&\n")
_SUSPECT = re.compile(rf"|{_FILLER.pattern}|[a-z0-9]*+.+")
# A value behaves as a placeholder if it is so many times as common as any real one.
_STANDS_OUT = 5
_MOST_IN_A_COLUMN = 3
# SPARQL leaves out only the listed texts in ASCII, so a few such as "—" may be among these.
COMMONEST = _MOST_IN_A_COLUMN + 5
"""How many of a column's texts `among_commonest` needs."""


@dataclass(frozen=True)
class Placeholders:
    """Those of one column, as the macro `is_placeholder` takes them."""

    common: tuple[Term, ...]
    """The texts that stand out in it."""

    longest = _LONGEST
    pattern = literal(f"^({'|'.join(sorted(_LISTED))}|{_FILLER.pattern.replace('(?:', '(')})$")

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Placeholders":
        return cls(tuple(map(literal, sorted(texts))))


def is_listed(text: str) -> bool:
    """Whether the text means "no value" wherever it stands. Bare punctuation does."""
    if len(text) > _LONGEST:
        return False
    joined = "".join(words(text))
    is_zero = not joined.strip("0") and "." in text  # 0.00 is a number
    return not joined or joined in _LISTED or (bool(_FILLER.fullmatch(joined)) and not is_zero)


def find_placeholders(holders: Mapping[str, int]) -> set[str]:
    """Those of one column, given how many entities have each of its texts.

    Beside the listed ones, these are the few values that many entities share in a column whose
    other values are nearly all different: no real birth date or phone number behaves so.
    """
    listed = set(filter(is_listed, _suspects(list(holders))))
    rest = Counter(
        {text: n for text, n in holders.items() if text not in listed} if listed else holders
    )
    return listed | _standing_out(rest.most_common(COMMONEST), len(rest), rest.total())


def _suspects(texts: list[str]) -> list[str]:
    """The few that may be listed. All the others are ruled out at once."""
    lines = "\n".join(texts).encode(errors="replace").lower().translate(None, _PUNCTUATION)
    joined = lines.decode().split("\n")
    if len(joined) != len(texts):
        return texts
    return [
        text
        for text, own in zip(texts, joined, strict=True)
        if own in _LISTED or _SUSPECT.fullmatch(own)
    ]


def among_commonest(commonest: Sequence[tuple[str, int]], texts: int, holders: int) -> set[str]:
    """The texts that stand out in a column, from what SPARQL has counted: the COMMONEST texts
    with their holders, the number of texts, and the holders of all."""
    # An engine may cut a tie anywhere, so the texts that tie for the last place all stay.
    last = min((count for _, count in commonest), default=0)
    listed = {(text, count) for text, count in commonest if count > last and is_listed(text)}
    ranked = sorted((each for each in commonest if each not in listed), key=lambda x: -x[1])
    return _standing_out(ranked, texts - len(listed), holders - sum(count for _, count in listed))


def may_stand_out(most: int, texts: int, holders: int) -> bool:
    """False if the holders of the commonest text alone show that none stands out."""
    rest = holders - (COMMONEST - 1) * most
    return most >= _STANDS_OUT and texts > 2 * _STANDS_OUT and 2 * texts > rest


def _standing_out(ranked: Sequence[tuple[str, int]], texts: int, holders: int) -> set[str]:
    counts = [count for _, count in ranked]
    for size in range(min(_MOST_IN_A_COLUMN, texts - 2 * _STANDS_OUT, len(counts) - 1), 0, -1):
        are_rest_rare = 2 * (texts - size) > holders - sum(counts[:size])
        if counts[size - 1] >= _STANDS_OUT * max(counts[size], 1) and are_rest_rare:
            return {text for text, _ in ranked[:size]}
    return set()
