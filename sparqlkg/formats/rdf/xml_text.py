"""XML on its way to the RDF parser, which reads only the plain forms and names no lines."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from pyoxigraph import Literal, Quad

from sparqlkg.formats import limits
from sparqlkg.formats.rdf.repairs import (
    HAS_SCHEME,
    NOT_IN_IRI,
    RELATIVE_IRI,
    SCHEME,
    Repairs,
    is_language_tag,
)
from sparqlkg.formats.syntax.xml_checks import XmlChecker
from sparqlkg.terms import RDF

NO_LANGUAGE = "x-no-tag"
"""Stands for `xml:lang=""`, which ends an inherited language, and which the parser refuses."""

_IRI_ATTRIBUTES = ("about", "resource", "datatype")
_CLEAN = rf"(?:[^{NOT_IN_IRI}%#']++|%[0-9A-Fa-f]{{2}})*+"
# Apart, each of these patterns begins with fixed text, which is searched for quickly.
_NOT_PLAIN = [
    re.compile(r"<!(?:\[CDATA|DOCTYPE)"),
    re.compile(r"-->\s*+(?:[^<]|</)"),  # a comment may be within a value
    re.compile(
        r":(?:about|resource|datatype|base)\s*="
        rf"""(?!\s*(?:"{_CLEAN}#?{_CLEAN}"|'{_CLEAN}#?{_CLEAN}'))"""
    ),
]
_RELATIVE = re.compile(rf""":(?:(?:about|resource|datatype)\s*=\s*["'](?!{SCHEME})|ID\s*=)""")
_LANGUAGE = re.compile(r"""xml:lang\s*=\s*["']([^"']*)""")


def is_plain_xml(blocks: Iterable[str], path: Path) -> bool:
    """Whether the RDF parser can read this as it is. What is cut off or over a limit is refused."""
    checker = XmlChecker(path, limits.RDF_NESTING)
    is_plain, has_base = True, False
    for block in blocks:
        checker.feed(block)
        has_base = has_base or "xml:base" in block
        is_plain = (
            is_plain
            and not any(pattern.search(block) for pattern in _NOT_PLAIN)
            and (has_base or not _RELATIVE.search(block))
            and all(map(is_language_tag, set(_LANGUAGE.findall(block))))
        )
    checker.feed("", is_last=True)
    return is_plain


def mended_xml(blocks: Iterable[str], repairs: Repairs) -> Iterator[bytes]:
    """Well-formed XML as bare tags and text, with its IRIs and language tags mended."""
    rewriter = _Rewriter(repairs)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = rewriter.start
    parser.EndElementHandler = rewriter.end
    parser.CharacterDataHandler = rewriter.text
    for block in blocks:
        parser.Parse(block, False)
        yield rewriter.take()
    parser.Parse("", True)
    yield rewriter.take()


class _Rewriter:
    def __init__(self, repairs: Repairs) -> None:
        self._repairs = repairs
        self._pieces: list[str] = []
        self._iri_attributes = {"xml:base"}
        self._id_attributes: set[str] = set()
        self._has_base = False

    def start(self, name: str, attributes: dict[str, str]) -> None:
        for key, value in attributes.items():
            if value == RDF and key.startswith("xmlns:"):
                self._iri_attributes.update(f"{key[6:]}:{each}" for each in _IRI_ATTRIBUTES)
                self._id_attributes.add(f"{key[6:]}:ID")
        self._has_base = self._has_base or "xml:base" in attributes
        written = (
            f" {key}={quoteattr(self._value(key, text))}" for key, text in attributes.items()
        )
        self._pieces.append(f"<{name}{''.join(written)}>")

    def _value(self, key: str, text: str) -> str:
        if key == "xml:lang":
            return self._repairs.language(text) or NO_LANGUAGE
        is_iri = key in self._iri_attributes
        is_relative = not HAS_SCHEME.match(text.strip()) if is_iri else key in self._id_attributes
        if is_relative and not self._has_base:
            self._repairs.count(RELATIVE_IRI, text)
        return self._repairs.iri(text) if is_iri else text

    def end(self, name: str) -> None:
        self._pieces.append(f"</{name}>")

    def text(self, text: str) -> None:
        self._pieces.append(escape(text, {"\r": "&#13;"}))

    def take(self) -> bytes:
        pieces, self._pieces = self._pieces, []
        return "".join(pieces).encode()


def without_placeholder(quad: Quad) -> Quad:
    value = quad.object
    if isinstance(value, Literal) and value.language == NO_LANGUAGE:
        return Quad(quad.subject, quad.predicate, Literal(value.value))
    if isinstance(value, Literal) and f'"{NO_LANGUAGE}"' in value.value:  # markup as a value
        markup = value.value.replace(f'"{NO_LANGUAGE}"', '""')
        return Quad(quad.subject, quad.predicate, Literal(markup, datatype=value.datatype))
    return quad
