"""The Alignment format of the OAEI."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TextIO
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

from sparqlkg.errors import file_error
from sparqlkg.formats.files.text import blocks_of, open_text
from sparqlkg.formats.links.link_cells import parse_confidence, report_other_relations
from sparqlkg.formats.rdf.repairs import Repairs
from sparqlkg.formats.syntax.xml_tree import parse_xml
from sparqlkg.model.links import Link, Verdict
from sparqlkg.terms import RDF, XSD, name_in, node_term

ALIGNMENT = "http://knowledgeweb.semanticweb.org/heterogeneity/alignment#"

# The namespace is written with and without its final #, so any namespace will do.
_ALIGNMENT_TAG = re.compile(r"<(?:[\w.-]+:)?Alignment[\s/>]")
_SAME = {"=": True, "equivalence": True, "!=": False, "%": False}


def write_alignment(links: Iterable[Link], stream: TextIO) -> None:
    stream.write(
        '<?xml version="1.0" encoding="utf-8"?>\n'
        f'<rdf:RDF xmlns="{ALIGNMENT}" xmlns:rdf="{RDF}">\n'
        "<Alignment>\n  <xml>yes</xml>\n  <level>0</level>\n  <type>**</type>\n"
    )
    for link in links:
        stream.write(
            "  <map><Cell>\n"
            f"    <entity1 rdf:resource={quoteattr(node_term(link.left)[1:-1])}/>\n"
            f"    <entity2 rdf:resource={quoteattr(node_term(link.right)[1:-1])}/>\n"
            "    <relation>=</relation>\n"
            f'    <measure rdf:datatype="{XSD}float">{link.confidence}</measure>\n'
            "  </Cell></map>\n"
        )
    stream.write("</Alignment>\n</rdf:RDF>\n")


def is_alignment(path: Path) -> bool:
    """It looks at the text, since other XML may be too large to hold as a tree."""
    with open_text(path, quiet=True) as stream:
        return any(map(_ALIGNMENT_TAG.search, blocks_of(stream)))


def read_alignment(path: Path) -> Iterator[Verdict]:
    """The cells that state or deny an equivalence. Subsumptions say neither."""
    root, lines = parse_xml(path)
    others, repairs = 0, Repairs()

    def mended(entity: str) -> str:
        """An IRI is mended as it is in its graph. A table's name stays as it is."""
        return name_in(repairs.iri(entity) if "://" in entity else entity)

    for cell in root.iterfind(".//{*}Cell"):
        same = _SAME.get((cell.findtext("{*}relation") or "=").strip().lower())
        if same is None:
            others += 1
            continue
        left, right = (_entity(cell.find(f"{{*}}entity{end}")) for end in (1, 2))
        if not (left and right):
            raise file_error(path, "this cell does not name two entities.", lines[cell])
        confidence = parse_confidence(cell.findtext("{*}measure"), path, lines[cell])
        yield Verdict(mended(left), mended(right), same, confidence)
    repairs.report(path)
    report_other_relations(others, path)


def _entity(element: ElementTree.Element | None) -> str:
    """The IRI of a plain entity. An expression, such as a union of classes, has none."""
    if element is None:
        return ""
    for each in (element, *element):
        for attribute, value in each.attrib.items():
            if attribute.removeprefix(f"{{{RDF}}}") in ("resource", "about"):
                return value.strip()
    return (element.text or "").strip()
