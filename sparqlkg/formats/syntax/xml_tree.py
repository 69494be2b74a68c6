"""A whole XML document as a tree."""

import re
from pathlib import Path
from xml.etree import ElementTree

from sparqlkg.formats import limits
from sparqlkg.formats.files.text import read_text
from sparqlkg.formats.syntax.xml_checks import XmlChecker, malformed_xml

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")


def without_declaration(text: str) -> str:
    """The declaration may follow blank lines, or name an encoding that no longer applies."""
    found = _DECLARATION.match(text)
    return "\n" * found[0].count("\n") + text[found.end() :] if found else text


def parse_xml(path: Path) -> tuple[ElementTree.Element, dict[ElementTree.Element, int]]:
    """A whole document, and the line of each element."""
    text = without_declaration(read_text(path))
    lines: list[int] = []
    checker = XmlChecker(path, limits.NESTING, lines)
    checker.feed(text, is_last=True)
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:  # only this parser looks at namespaces
        raise malformed_xml(path, error.code, error.position[0]) from None
    return root, dict(zip(root.iter(), lines, strict=True))
