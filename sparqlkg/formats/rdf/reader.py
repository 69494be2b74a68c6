"""RDF files, parsed as a stream of quads."""

import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, cast
from urllib.parse import quote

import pyoxigraph
from pyoxigraph import Quad, RdfFormat

from sparqlkg.errors import InputError, file_error
from sparqlkg.formats import limits
from sparqlkg.formats.empty_files import empty_file
from sparqlkg.formats.files.sniffing import JSON_START, XML_START
from sparqlkg.formats.files.text import blocks_of, content_name, open_text, read_head
from sparqlkg.formats.rdf.json_ld import UNSTATED_BASE, mended_json_ld, with_checked_contexts
from sparqlkg.formats.rdf.n_triples import first_other_line, mended_lines
from sparqlkg.formats.rdf.repairs import Repairs
from sparqlkg.formats.rdf.turtle_text import mended_turtle
from sparqlkg.formats.reading import notice, repaired
from sparqlkg.formats.registry import RDF_SYNTAXES
from sparqlkg.formats.syntax.xml_tree import without_declaration
from sparqlkg.terms import RDF

RDF_FORMATS = {
    extension: cast(RdfFormat, RdfFormat.from_extension(spelled.split()[0][1:]))
    for spelled in RDF_SYNTAXES.values()
    for extension in spelled.split()
}

_LINE_FORMATS = (RdfFormat.N_TRIPLES, RdfFormat.N_QUADS)
_BARE_XML = re.compile(r"\s*<[\w.-]+>\s*<.*</", re.DOTALL)
_HTML_START = re.compile(r"\s*<(?:!DOCTYPE\s+html|html[\s>]\s*(?:<head|<body|lang|xmlns))", re.I)
_OWL_XML = re.compile(r"<Ontology\s[^>]*\bontologyIRI\s*=|<Prefix\s+name\s*=")
_TURTLE_START = re.compile(r"\s*(?:[@<#]|_:|prefix\s|base\s|$)", re.IGNORECASE)
_PARSER_PLACE = re.compile(r"^Parser error (?:at|between) line \d+[^:]*: ")


def syntax_of(path: Path, named: RdfFormat) -> RdfFormat:
    """The syntax that a file begins in, which is not always the one that its name says."""
    head = read_head(path)
    if _HTML_START.match(head):
        raise file_error(path, "this is a web page, not RDF. Download the data itself.")
    if XML_START.match(head) or (named == RdfFormat.RDF_XML and _BARE_XML.match(head)):
        return RdfFormat.RDF_XML
    if JSON_START.match(head) or (named == RdfFormat.JSON_LD and not _TURTLE_START.match(head)):
        return RdfFormat.JSON_LD
    return named if named in (*_LINE_FORMATS, RdfFormat.TRIG) else RdfFormat.TURTLE


def read_rdf(
    path: Path, rdf_format: RdfFormat, prefixes: dict[str, str], *, may_be_empty: bool = False
) -> Iterator[Quad]:
    """The quads of a file. The prefixes that it declares are added to `prefixes`."""
    syntax, repairs = syntax_of(path, rdf_format), Repairs()
    other_line = None
    is_plain = syntax == RdfFormat.RDF_XML and _check_rdf_xml(path)
    with open_text(path, newline=None) as text:
        if syntax == RdfFormat.N_TRIPLES:
            if other_line := first_other_line(blocks_of(text), path):
                syntax = RdfFormat.TURTLE
            text.seek(0)  # opening it again would repeat the pass that finds the encoding
        parser, quads = _parse(blocks_of(text), path, syntax, repairs, is_plain=is_plain)
        try:
            if (first := next(quads, None)) is not None:
                prefixes.update(parser.prefixes)  # XML's are gone again at the end
                yield first
                yield from quads
                prefixes.update(parser.prefixes)
        except SyntaxError as error:
            raise _syntax_error(path, rdf_format, syntax, error) from None
        except MemoryError:
            raise file_error(path, limits.LONG_VALUE, _first_long_line(path)) from None
    if rdf_format == RdfFormat.N_TRIPLES != syntax and first is not None:
        fault = f"this is {syntax.name}, though its name says N-Triples"
        repaired(path, fault, "Read it so", other_line)
    if syntax == RdfFormat.RDF_XML and first and content_name(path).endswith(".xml"):
        _report_other_xml(path)
    repairs.report(path)
    if first is None and not may_be_empty:
        advice = " JSON-LD needs an @context." if syntax == RdfFormat.JSON_LD else ""
        raise empty_file(path, f"the file holds no triples.{advice}")


def _check_rdf_xml(path: Path) -> bool:
    from sparqlkg.formats.rdf.xml_text import is_plain_xml  # XML's libraries are slow to import

    with open_text(path, quiet=True, newline=None) as text:
        is_plain = is_plain_xml(_xml_blocks(blocks_of(text)), path)
    head = read_head(path)
    if _OWL_XML.search(head):
        raise file_error(path, "this is OWL/XML. Save the ontology as RDF/XML or Turtle.")
    if RDF not in head and "</" in head and "xmlns" not in head:
        raise file_error(path, "this is XML, but not RDF/XML: it has no namespace.")
    return is_plain


def _report_other_xml(path: Path) -> None:
    """RDF/XML needs no rdf namespace, so other XML may pass for it."""
    if RDF not in read_head(path):
        notice(path, "this XML has no rdf namespace, but was read as RDF/XML. Name it .rdf if so.")


def _xml_blocks(blocks: Iterator[str]) -> Iterator[str]:
    yield without_declaration(next(blocks, ""))
    yield from blocks


def _parse(
    blocks: Iterator[str],
    path: Path,
    syntax: RdfFormat,
    repairs: Repairs,
    *,
    is_plain: bool = False,
) -> tuple[pyoxigraph.QuadParser, Iterator[Quad]]:
    # Neither the folder nor the packing counts, so that a copy of the file gives the same graph.
    base = f"file:///{quote(Path(content_name(path)).stem, errors='replace')}"
    is_rdf_xml, is_json = syntax == RdfFormat.RDF_XML, syntax == RdfFormat.JSON_LD
    chunks: Iterable[bytes]
    if is_rdf_xml:
        from sparqlkg.formats.rdf.xml_text import mended_xml, without_placeholder

        blocks = _xml_blocks(blocks)
        chunks = map(str.encode, blocks) if is_plain else mended_xml(blocks, repairs)
    elif is_json:
        base = base.replace("file:///", UNSTATED_BASE)
        nesting = limits.Nesting(path, limits.JSON_TEXT, limits.NESTING)
        chunks = with_checked_contexts(map(nesting.checked, map(str.encode, blocks)), path)
    elif syntax in _LINE_FORMATS:
        chunks = mended_lines(blocks, path, repairs, base)
    else:
        nesting = limits.Nesting(path, limits.TURTLE_TEXT, limits.RDF_NESTING)
        chunks = map(nesting.checked, mended_turtle(blocks, repairs, None))
    parser = pyoxigraph.parse(
        cast(IO[bytes], _ChunkReader(chunks)),
        syntax,
        base_iri=base,
        rename_blank_nodes=True,  # a label holds within its own file only
        lenient=is_json,  # or JSON-LD's invalid terms would be dropped without a word
    )
    if is_json:
        return parser, mended_json_ld(parser, repairs)
    return parser, map(without_placeholder, parser) if is_rdf_xml and not is_plain else parser


class _ChunkReader(io.RawIOBase):
    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks = filter(None, chunks)
        self._current = io.BytesIO()

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        if data := self._current.read(size):
            return data
        self._current = io.BytesIO(next(self._chunks, b""))
        return self._current.read(size)


def _syntax_error(
    path: Path, named: RdfFormat, syntax: RdfFormat, error: SyntaxError
) -> InputError:
    if "LoadDocumentCallback" in error.msg:
        cause = (
            "@context names another document, which is never fetched. Put the context itself here."
        )
    elif error.msg == limits.LONG_VALUE or "buffer maximal size" in error.msg:
        cause = limits.LONG_VALUE
    elif syntax == RdfFormat.RDF_XML and RDF not in read_head(path):
        cause = f"this is XML, but not RDF/XML: {error.msg[:300]}"
    else:
        tried = f"{named.name} or " if syntax == RdfFormat.TURTLE != named else ""
        cause = f"not valid {tried}{syntax.name}: {_PARSER_PLACE.sub('', error.msg)[:300]}"
    return file_error(path, cause, error.lineno or _line_of_error(path, syntax))


def _line_of_error(path: Path, syntax: RdfFormat) -> int | None:
    """Parse again, line by line, for a parser that does not say where it stopped."""
    if syntax != RdfFormat.RDF_XML:
        return None
    line = 0

    def counted(lines: Iterable[str]) -> Iterator[str]:
        nonlocal line
        for text in lines:
            line += 1
            yield text

    with open_text(path, quiet=True, newline=None) as text:
        lines = (each for block in _xml_blocks(blocks_of(text)) for each in io.StringIO(block))
        try:
            for _ in _parse(counted(lines), path, syntax, Repairs())[1]:
                pass
        except SyntaxError:
            return line
    return None


def _first_long_line(path: Path) -> int | None:
    with open_text(path, quiet=True) as text:
        return next((at for at, line in enumerate(text, 1) if len(line) >= limits.VALUE), None)
