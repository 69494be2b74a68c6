"""Any file that holds a graph, read as quads. The extension picks the reader."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

import pyoxigraph
from pyoxigraph import Quad, RdfFormat

from sparqlkg.errors import file_error
from sparqlkg.formats import limits
from sparqlkg.formats.folders import files_in
from sparqlkg.formats.rdf import RDF_FORMATS, read_rdf
from sparqlkg.formats.reading import unreported
from sparqlkg.formats.record_table import read_record_table
from sparqlkg.formats.sniffing import is_record_table
from sparqlkg.formats.text import content_name, read_head
from sparqlkg.formats.triple_csv import is_csv_of_triples
from sparqlkg.formats.triple_table import Triple, read_triple_tables

TRIPLE_TABLES = (".tsv", ".txt")
RECORD_TABLES = (".csv",)
_EXTENSIONS = (*RDF_FORMATS, *TRIPLE_TABLES, *RECORD_TABLES)


def graph_files_in(paths: Iterable[Path]) -> list[Path]:
    """The files that arguments name, themselves or as folders. Call it once for an argument."""
    return [file for path in paths for file in files_in(path, _EXTENSIONS)]


def read_graph_files(
    paths: Sequence[Path], prefixes: dict[str, str], taken: Iterable[str] = ()
) -> Iterator[Quad]:
    """The union of the files. The prefixes that they declare are added to `prefixes`.

    `taken` has the content names of the files that were read into the same graph before.
    """
    # A file named twice is read once, or its blank nodes would double.
    distinct = {path.resolve(): (path, extension) for path, extension in map(_typed, paths)}
    extensions = dict(distinct.values())
    namesakes: Counter[str] = Counter(taken)
    for path, extension in extensions.items():
        if extension in RDF_FORMATS:
            yield from read_rdf(path, RDF_FORMATS[extension], prefixes)
        elif extension in RECORD_TABLES:
            # Rows of two files with one name must not become one entity.
            namesakes[name := content_name(path)] += 1
            name += f"~{namesakes[name]}" if namesakes[name] > 1 else ""
            yield from _as_quads(read_record_table(path, name), [path])
    tables = [path for path, extension in extensions.items() if extension in TRIPLE_TABLES]
    yield from _as_quads(read_triple_tables(tables), tables)


def holds_records(path: Path) -> bool:
    with unreported():
        return _typed(path)[1] in RECORD_TABLES


def _as_quads(triples: Iterable[Triple], paths: Sequence[Path]) -> Iterator[Quad]:
    lines = (f"{subject} {prop} {value} .\n" for subject, prop, value in triples)
    while batch := "".join(islice(lines, 50_000)):
        try:
            yield from pyoxigraph.parse(batch, RdfFormat.TURTLE, lenient=True)
        except MemoryError:  # a value that only its escapes take over the limit
            raise file_error(", ".join(map(str, paths)), limits.LONG_VALUE) from None


def _typed(path: Path) -> tuple[Path, str]:
    extension = Path(content_name(path)).suffix
    if extension not in _EXTENSIONS:
        raise file_error(path, f"the name tells no known format. Use {', '.join(_EXTENSIONS)}.")
    if extension in TRIPLE_TABLES and is_record_table(read_head(path)):
        return path, RECORD_TABLES[0]
    if extension in RECORD_TABLES and is_csv_of_triples(path):
        return path, TRIPLE_TABLES[0]
    return path, extension
