"""The Alignment format of the OAEI."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import TextIO
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

from sparqlkg.errors import file_error
from sparqlkg.formats.files.text import blocks_of, open_text
from sparqlkg.formats.links.link_cells import parse_confidence, report_other_relations
from sparqlkg.formats.rdf.repairs import Repairs
from sparqlkg.formats.reading import repaired
from sparqlkg.formats.syntax.xml_tree import parse_xml
from sparqlkg.model.links import Link, Verdict
from sparqlkg.terms import NAME, RDF, XSD, name_in, node_term

ALIGNMENT = "http://knowledgeweb.semanticweb.org/heterogeneity/alignment#"

# The namespace is written with and without its final #, so any namespace will do.
_ALIGNMENT_TAG = re.compile(r"<(?:[\w.-]+:)?Alignment[\s/>]")
_SAME = {"=": True, "equivalence": True, "!=": False, "%": False}


def ontology_element(end: int, example: str) -> ElementTree.Element:
    """`onto1` or `onto2`, which the Alignment API demands with a formalism.

    A graph need not have a name, so the namespace of one of its terms stands for it.
    """
    full = node_term(example)[1:-1] if example else NAME
    cut = len(NAME) if full.startswith(NAME) else max(map(full.rfind, "/#:")) + 1
    name = full if full[:cut].endswith("//") else full[:cut]
    outer = ElementTree.Element(f"onto{end}")
    ontology = ElementTree.SubElement(outer, "Ontology", {"rdf:about": name})
    formalism = ElementTree.SubElement(ontology, "formalism")
    ElementTree.SubElement(formalism, "Formalism", {"align:name": "RDF", "align:uri": RDF})
    return outer


def write_alignment(links: Iterable[Link], stream: TextIO) -> None:
    links = iter(links)
    first = [*islice(links, 1)]
    examples = (first[0].left, first[0].right) if first else ("", "")
    stream.write(
        '<?xml version="1.0" encoding="utf-8"?>\n'
        f'<rdf:RDF xmlns="{ALIGNMENT}" xmlns:align="{ALIGNMENT}" xmlns:rdf="{RDF}">\n'
        "<Alignment>\n  <xml>yes</xml>\n  <level>0</level>\n  <type>**</type>\n"
    )
    for end, example in enumerate(examples, 1):
        stream.write(f"  {ElementTree.tostring(ontology_element(end, example), 'unicode')}\n")
    for link in chain(first, links):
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
    others, repairs, strays = 0, Repairs(), []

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
        measure = cell.findtext("{*}measure") or ""
        if (confidence := _nearest_share(measure)) is None:
            confidence = parse_confidence(measure, path, lines[cell])
        else:
            strays.append((measure.strip(), lines[cell]))
        yield Verdict(mended(left), mended(right), same, confidence)
    if strays:
        fault = f"{len(strays):,} measure(s) are not from 0 to 1, such as {strays[0][0][:50]}"
        repaired(path, fault, "Took the nearer of 0 and 1", strays[0][1])
    repairs.report(path)
    report_other_relations(others, path)


def _nearest_share(measure: str) -> float | None:
    """For a number out of range, which matchers write when their scores are sums."""
    with suppress(ValueError):
        if math.isfinite(number := float(measure.replace(",", "."))) and not 0 <= number <= 1:
            return float(number > 1)
    return None


def _entity(element: ElementTree.Element | None) -> str:
    """The IRI of a plain entity. An expression, such as a union of classes, has none."""
    if element is None:
        return ""
    for each in (element, *element):
        for attribute, value in each.attrib.items():
            if attribute.removeprefix(f"{{{RDF}}}") in ("resource", "about"):
                return value.strip()
    return (element.text or "").strip()
