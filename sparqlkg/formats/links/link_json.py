"""Links and clusters as JSON and as JSON Lines."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TextIO

from sparqlkg.errors import file_error
from sparqlkg.formats.files.text import read_lines, read_text
from sparqlkg.formats.links.cluster_cells import read_cluster_record
from sparqlkg.formats.links.link_cells import parse_confidence, parse_verdict
from sparqlkg.formats.output import write_json_lines
from sparqlkg.formats.syntax.json_text import parse_json, parse_json_lines
from sparqlkg.model.links import Link, Verdict
from sparqlkg.terms import name_in


def write_link_lines(links: Iterable[Link], stream: TextIO) -> None:
    write_json_lines(map(Link.to_json, links), stream)


def read_json_lines(path: Path, _report_header: bool) -> Iterator[Verdict]:
    records = parse_json_lines(read_lines(path), path)
    return (each for line, record in records for each in _verdicts(record, path, line))


def read_json(path: Path, _report_header: bool) -> Iterator[Verdict]:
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
