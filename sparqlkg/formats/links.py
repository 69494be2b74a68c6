"""Link files of every format, by their extension."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TextIO

from pyoxigraph import NamedNode, RdfFormat

from sparqlkg.errors import InputError, file_error
from sparqlkg.formats.alignment import is_alignment, read_alignment, write_alignment
from sparqlkg.formats.cluster_cells import read_cluster_record
from sparqlkg.formats.documents import parse_json, parse_json_lines
from sparqlkg.formats.folders import files_in
from sparqlkg.formats.link_cells import parse_confidence, parse_verdict, standard_name
from sparqlkg.formats.link_table import read_link_table, write_link_table
from sparqlkg.formats.output import Writer, write_json_lines
from sparqlkg.formats.rdf import RDF_FORMATS, read_rdf, syntax_of
from sparqlkg.formats.reading import notice
from sparqlkg.formats.sssom import write_sssom
from sparqlkg.formats.text import content_name, read_head, read_lines, read_text
from sparqlkg.model.links import Link, Verdict
from sparqlkg.terms import SAMENESS, STANDARD_PREFIXES, iri, name_in, node_term, unbracketed

TABLES = (".tsv", ".txt", ".csv")
_JSON_LINES = (".jsonl", ".ndjson")
_EXTENSIONS = (*TABLES, *_JSON_LINES, *RDF_FORMATS)


def _write_triples(links: Iterable[Link], stream: TextIO, predicate: str) -> None:
    for link in links:
        stream.write(f"{node_term(link.left)} {predicate} {node_term(link.right)} .\n")


def _write_turtle(links: Iterable[Link], stream: TextIO, predicate: str) -> None:
    if name := standard_name(predicate):
        prefix = name.partition(":")[0]
        stream.write(f"@prefix {prefix}: <{STANDARD_PREFIXES[prefix]}> .\n\n")
    _write_triples(links, stream, name or iri(predicate))


def predicate_writers(name: str) -> dict[str, Writer[Iterable[Link]]]:
    """For the formats that state a predicate. `name` is an IRI, or has a standard prefix."""
    prefix, _, rest = name.partition(":")
    predicate = unbracketed(name)
    if prefix in STANDARD_PREFIXES and rest:
        predicate = STANDARD_PREFIXES[prefix] + rest
    elif not predicate.startswith(("http://", "https://", "urn:")):
        raise InputError(
            f"--predicate takes a full IRI, or a name such as skos:exactMatch, not {name!r}."
        )
    return {
        ".sssom.tsv": partial(write_sssom, predicate=predicate),
        ".nt": partial(_write_triples, predicate=iri(predicate)),
        ".ttl": partial(_write_turtle, predicate=predicate),
    }


LINK_WRITERS: dict[str, Writer[Iterable[Link]]] = {
    ".tsv": write_link_table,
    ".csv": partial(write_link_table, delimiter=","),
    **predicate_writers("owl:sameAs"),
    ".rdf": write_alignment,
    ".jsonl": lambda links, stream: write_json_lines(map(Link.to_json, links), stream),
}


def read_links(path: Path, *, report_header: bool = False) -> list[Link]:
    """The pairs that a file says are the same, each once, in the file's order.

    `report_header` asks for a notice if a table's first row is only guessed to be a header.
    """
    verdicts = read_verdicts(path, report_header=report_header)
    pairs = {(each.left, each.right): each.confidence for each in verdicts if each.same}
    return [Link(left, right, confidence) for (left, right), confidence in pairs.items()]


def read_verdicts(path: Path, *, report_header: bool = True) -> Iterator[Verdict]:
    """All that a file, or the files in a folder, say about pairs, for and against."""
    for file in files_in(path, _EXTENSIONS):
        yield from _read_file(file, report_header)


def _read_file(path: Path, report_header: bool) -> Iterator[Verdict]:
    extension = Path(content_name(path)).suffix
    if extension in TABLES:
        return read_link_table(path, is_csv=extension == ".csv", report_header=report_header)
    if extension in _JSON_LINES:
        records = parse_json_lines(read_lines(path), path)
        return (each for line, record in records for each in _verdicts(record, path, line))
    if extension == ".json":
        return _read_json(path)
    if extension not in RDF_FORMATS:
        raise file_error(
            path, f"the name tells no known link format. Use {', '.join(LINK_WRITERS)}."
        )
    syntax = syntax_of(path, RDF_FORMATS[extension])
    if syntax == RdfFormat.RDF_XML and is_alignment(path):
        return read_alignment(path)
    return _read_same_as(path, RDF_FORMATS[extension])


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


def _read_json(path: Path) -> Iterator[Verdict]:
    document = parse_json(read_text(path), path)
    records = document
    if isinstance(document, dict):
        records = document.get("links", document.get("clusters"))
    if not isinstance(records, list):
        raise file_error(path, 'the document has no list "links", as `link --json` writes it.')
    return (each for record in records for each in _verdicts(record, path, None))


def _verdicts(record: object, path: Path, line: int | None) -> Iterable[Verdict]:
    if isinstance(record, dict) and "members" in record and "left" not in record:
        return read_cluster_record(record["members"], path, line)
    return [_verdict(record, path, line)]


def _verdict(record: object, path: Path, line: int | None) -> Verdict:
    match record:
        case {"left": str(left), "right": str(right), **rest} if left.strip() and right.strip():
            stated = rest.get("confidence")
            confidence = parse_confidence(None if stated is None else str(stated), path, line)
            same = parse_verdict(str(rest.get("verdict", "same")), path, line)
            return Verdict(name_in(left), name_in(right), same, confidence)
    raise file_error(path, 'a link needs the strings "left" and "right".', line)
