"""Links as RDF triples, such as those with owl:sameAs."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TextIO

from pyoxigraph import NamedNode, RdfFormat

from sparqlkg.formats.files.text import (
    content_extension,
    read_head,
)
from sparqlkg.formats.links.alignment import is_alignment, read_alignment
from sparqlkg.formats.links.link_cells import standard_name
from sparqlkg.formats.rdf.reader import RDF_FORMATS, read_rdf, syntax_of
from sparqlkg.formats.reading import notice
from sparqlkg.model.links import Link, Verdict
from sparqlkg.terms import (
    OWL_SAME_AS,
    SAMENESS,
    STANDARD_PREFIXES,
    iri,
    name_in,
    node_term,
)


def write_triples(links: Iterable[Link], stream: TextIO, predicate: str = OWL_SAME_AS) -> None:
    for link in links:
        stream.write(f"{node_term(link.left)} {predicate} {node_term(link.right)} .\n")


def write_turtle(links: Iterable[Link], stream: TextIO, predicate: str = OWL_SAME_AS[1:-1]) -> None:
    if name := standard_name(predicate):
        prefix = name.partition(":")[0]
        stream.write(f"@prefix {prefix}: <{STANDARD_PREFIXES[prefix]}> .\n\n")
    write_triples(links, stream, name or iri(predicate))


def read_rdf_links(path: Path, _report_header: bool) -> Iterator[Verdict]:
    """An Alignment is RDF/XML too."""
    named = RDF_FORMATS[content_extension(path)]
    if syntax_of(path, named) == RdfFormat.RDF_XML and is_alignment(path):
        return read_alignment(path)
    return _read_same_as(path, named)


def _read_same_as(path: Path, rdf_format: RdfFormat) -> Iterator[Verdict]:
    triples = verdicts = 0
    may_be_empty = rdf_format != RdfFormat.RDF_XML or bool(read_head(path).strip())
    for subject, prop, value, _ in read_rdf(path, rdf_format, {}, may_be_empty=may_be_empty):
        triples += 1
        if isinstance(subject, NamedNode) and isinstance(value, NamedNode):
            same = SAMENESS.get(prop.value) if isinstance(prop, NamedNode) else None
            if same is not None:
                verdicts += 1
                yield Verdict(name_in(subject.value), name_in(value.value), same)
    if triples and not verdicts:
        notice(path, f"none of its {triples:,} triple(s) is a link, such as one with owl:sameAs.")
