"""Faults of real RDF dumps that have one reading, and a count of those that were mended."""

import re
from collections import Counter
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import pyoxigraph

from sparqlkg.formats.files.text import open_text
from sparqlkg.formats.reading import repaired

SCHEME = r"[A-Za-z][A-Za-z0-9+.-]*:"
NOT_IN_IRI = r"""\x00-\x20<>"{}|^`\\\[\]\x7f-\x9f\ue000-\uf8ff\ufff0-\uffff"""
"""For a character class: what an IRI's path may not hold."""
STRAY_PERCENT = r"%(?![0-9A-Fa-f]{2})"
FALSE_SCHEME = rf"(?!{SCHEME})[^<>/?#:\n]*+:"

HAS_SCHEME = re.compile(SCHEME)

_FALSE_SCHEME = re.compile(FALSE_SCHEME)
_FORBIDDEN = re.compile(f"[{NOT_IN_IRI}]|{STRAY_PERCENT}")
_IPV6_HOST = re.compile(rf"{SCHEME}//\[[0-9A-Fa-f:.]+\]|")


class Fault(NamedTuple):
    what: str
    outcome: str


RELATIVE_IRI = Fault("{} relative IRI(s) without a base", "Took file:/// as the base")
UNDEFINED_KEY = Fault("{} value(s) of keys that @context lacks", "Left them out")
_COLON = Fault("{} IRI(s) with a colon but no scheme", "Took them as relative")
_CHARACTERS = Fault("spaces or other forbidden characters in {} IRI(s)", "Percent-encoded them")
_MISSPELLED_TAG = Fault("{} invalid language tag(s)", "Respelled them")
_UNKNOWN_TAG = Fault("{} invalid language tag(s)", "Dropped them and kept the text")


class Repairs:
    """Mends the terms of one file."""

    def __init__(self) -> None:
        self._counts: Counter[Fault] = Counter()
        self._examples: dict[Fault, str] = {}

    def iri(self, text: str) -> str:
        """The IRI, trimmed, with the characters that it may not hold percent-encoded."""
        if _FALSE_SCHEME.match(text.strip()):
            self.count(_COLON, text)
            text = f"./{text.strip()}"
        if (not _FORBIDDEN.search(text) and text.count("#") < 2) or _is_valid(text):
            return text
        trimmed = text.strip()
        host = _IPV6_HOST.match(trimmed)
        start = host.end() if host else 0
        rest = _FORBIDDEN.sub(lambda found: quote(found[0], safe=""), trimmed[start:])
        before, mark, fragment = rest.partition("#")
        mended = trimmed[:start] + before + mark + fragment.replace("#", "%23")
        if mended != text:
            self.count(_CHARACTERS, text)
        return mended

    def language(self, tag: str) -> str:
        """The tag, `en-US` for `en_US`, or nothing if it has no reading."""
        if not tag or is_language_tag(tag):
            return tag
        if is_language_tag(mended := tag.strip().replace("_", "-")):
            self.count(_MISSPELLED_TAG, tag)
            return mended
        self.count(_UNKNOWN_TAG, tag)
        return ""

    def count(self, fault: Fault, example: str) -> None:
        self._counts[fault] += 1
        self._examples.setdefault(fault, example)

    def report(self, path: Path) -> None:
        for fault, count in self._counts.items():
            example = self._examples[fault]
            what = f"{fault.what.format(f'{count:,}')}, such as {example[:100]!r}"
            repaired(path, what, fault.outcome, _line_of(example, path))


def _is_valid(iri: str) -> bool:
    """A query or a host may hold characters that a path may not."""
    try:
        pyoxigraph.NamedNode(iri)
    except ValueError:
        return False
    return True


def _line_of(term: str, path: Path) -> int | None:
    """The first line that spells an IRI, a key or a language tag in this way."""
    spellings = [f"<{term}>", f'"{term}"', f"'{term}'", *([f'"@{term}'] if term else [])]
    with open_text(path, quiet=True) as stream:
        found = (at for at, line in enumerate(stream, 1) if any(map(line.__contains__, spellings)))
        return next(found, None)


@lru_cache(maxsize=1024)
def is_language_tag(tag: str) -> bool:
    try:
        pyoxigraph.Literal("", language=tag)
    except ValueError:
        return False
    return True
