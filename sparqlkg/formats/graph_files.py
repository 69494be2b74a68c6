"""Any file that holds a graph, read as quads. The registry picks the reader."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

import pyoxigraph
from pyoxigraph import Quad, RdfFormat

from sparqlkg.errors import file_error
from sparqlkg.formats import limits
from sparqlkg.formats.files.folders import files_in
from sparqlkg.formats.files.text import content_extension, content_name
from sparqlkg.formats.graph_union import GraphUnion
from sparqlkg.formats.rdf.reader import RDF_FORMATS, read_rdf
from sparqlkg.formats.reading import unreported
from sparqlkg.formats.registry import GRAPH_FILES, JSON_LINES, JSON_RECORDS, RECORDS
from sparqlkg.formats.tables.json_records import json_records, read_json_records
from sparqlkg.formats.tables.record_table import read_record_table, table_records
from sparqlkg.formats.tables.records import Records
from sparqlkg.formats.tables.triple_table import Triple, read_triple_tables

_RECORD_READERS = {RECORDS: table_records, JSON_RECORDS: json_records}


def graph_files_in(paths: Iterable[Path]) -> list[Path]:
    """The files that arguments name, themselves or as folders. Call it once for an argument."""
    # JSON Lines beside a graph's files are mostly links.
    spare = (*GRAPH_FILES.last_resort, *JSON_LINES.split())
    return [file for path in paths for file in files_in(path, GRAPH_FILES.extensions, spare)]


def read_graph_files(
    paths: Sequence[Path], prefixes: dict[str, str], taken: Iterable[str] = ()
) -> Iterator[Quad]:
    """The union of the files. The prefixes that they declare are added to `prefixes`.

    `taken` has the content names of the files that were read into the same graph before.
    """
    typed = [(path, GRAPH_FILES.reader(path, content_extension(path))) for path in paths]
    # A file named twice is read once, or its blank nodes would double.
    readers = dict({path.resolve(): (path, read) for path, read in typed}.values())
    union = GraphUnion(prefixes, Counter(taken))
    for read in dict.fromkeys(readers.values()):
        yield from read([path for path in readers if readers[path] is read], union)
    union.empty.report()


def holds_records(path: Path) -> bool:
    return _format_name(path) in _RECORD_READERS


def is_record_table(path: Path) -> bool:
    """Whether it holds records, and they cannot be nested."""
    return _format_name(path) == RECORDS


def _format_name(path: Path) -> str:
    with unreported():
        return GRAPH_FILES.format_of(path, content_extension(path)).name


def records_of(paths: Sequence[Path]) -> list[Records]:
    """The record tables among files that were read together, whose faults are thus reported."""
    union, found = GraphUnion({}, Counter()), []
    with unreported():
        for path in {path.resolve(): path for path in paths}.values():
            name = GRAPH_FILES.format_of(path, content_extension(path)).name
            if name in _RECORD_READERS:
                found.append(_RECORD_READERS[name](path, union.table_name(content_name(path))))
    return found


def read_rdf_files(paths: Sequence[Path], union: GraphUnion) -> Iterator[Quad]:
    for path in paths:
        with union.empty.allowed():
            yield from read_rdf(path, RDF_FORMATS[content_extension(path)], union.prefixes)


def read_records(paths: Sequence[Path], union: GraphUnion) -> Iterator[Quad]:
    for path in paths:
        with union.empty.allowed():
            name = union.table_name(content_name(path))
            yield from _as_quads(read_record_table(path, name), [path])


def read_json(paths: Sequence[Path], union: GraphUnion) -> Iterator[Quad]:
    for path in paths:
        with union.empty.allowed():
            name = union.table_name(content_name(path))
            yield from _as_quads(read_json_records(path, name), [path])


def read_triples(paths: Sequence[Path], union: GraphUnion) -> Iterator[Quad]:
    return _as_quads(read_triple_tables(paths, union.empty), paths)


def _as_quads(triples: Iterable[Triple], paths: Sequence[Path]) -> Iterator[Quad]:
    lines = (f"{subject} {prop} {value} .\n" for subject, prop, value in triples)
    while batch := "".join(islice(lines, 50_000)):
        try:
            yield from pyoxigraph.parse(batch, RdfFormat.TURTLE, lenient=True)
        except MemoryError:  # a value that only its escapes take over the limit
            raise file_error(", ".join(map(str, paths)), limits.LONG_VALUE) from None
