"""Guards JSON-LD's parser, which crashes on some contexts and lets invalid terms through."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import TypeVar, cast

from pyoxigraph import Literal, NamedNode, Quad

from sparqlkg.errors import file_error
from sparqlkg.formats import limits
from sparqlkg.formats.files.compression import BLOCK
from sparqlkg.formats.rdf.repairs import HAS_SCHEME, RELATIVE_IRI, UNDEFINED_KEY, Repairs

T = TypeVar("T")

UNSTATED_BASE = "file://unstated-base/"
"""Stands for `file:///` in the parser, so that the IRIs that were relative can be counted."""

_KEY = "".join(rf"(?:{letter}|\\u(?i:{ord(letter):04x}))" for letter in "@context")
_CONTEXT = re.compile(rf'"{_KEY}"\s*(?::\s*|\Z)')
_DECODER = json.JSONDecoder(parse_int=str)


def with_checked_contexts(chunks: Iterator[bytes], path: Path) -> Iterator[bytes]:
    """Each context is seen whole before the parser gets it."""
    for chunk in chunks:
        text, done = chunk.decode(), 0
        while found := _CONTEXT.search(text, done):
            try:
                context, done = _DECODER.raw_decode(text, found.end())
                _require_short_chains(context, path)
            except json.JSONDecodeError:
                if not (more := b"".join(islice(chunks, 1 + len(text) // BLOCK))):
                    break  # the parser will name the fault
                text += more.decode()
        yield text.encode()


def _require_short_chains(context: object, path: Path) -> None:
    """The parser recurses from a term to the terms that its definition uses."""
    if isinstance(context, list):
        for each in context:
            _require_short_chains(each, path)
    if not isinstance(context, dict):
        return
    uses: dict[str, set[str]] = {}
    for term, definition in context.items():
        fields = definition if isinstance(definition, dict) else {"@id": definition}
        _require_short_chains(fields.get("@context"), path)
        named = [term, *(str(fields.get(key)) for key in ("@id", "@type", "@reverse"))]
        spellings = {each for name in named for each in (name, name.partition(":")[0])}
        uses[term] = {each for each in spellings if each != term and each in context}
    reached = set(uses)
    for _ in range(limits.NESTING):
        if not (reached := {used for term in reached for used in uses[term]}):
            return
    cause = f"@context defines terms by each other, in a circle or over {limits.NESTING} deep."
    raise file_error(path, cause)


def mended_json_ld(quads: Iterable[Quad], repairs: Repairs) -> Iterator[Quad]:
    for quad in quads:
        if not HAS_SCHEME.match(quad.predicate.value):
            repairs.count(UNDEFINED_KEY, quad.predicate.value)
            continue
        terms = (quad.subject, quad.predicate, quad.object, quad.graph_name)
        try:
            mended = [_mended_term(term, repairs) for term in terms]
        except ValueError as error:
            raise SyntaxError(f"{error}, in {quad}") from None
        is_same = all(new is old for new, old in zip(mended, terms, strict=True))
        yield quad if is_same else Quad(*mended)  # type: ignore[arg-type]


def _mended_term(term: T, repairs: Repairs) -> T | NamedNode | Literal:
    if isinstance(term, NamedNode):
        if term.value.startswith(UNSTATED_BASE):
            repairs.count(RELATIVE_IRI, term.value.removeprefix(UNSTATED_BASE))
            return NamedNode(repairs.iri(term.value.replace(UNSTATED_BASE, "file:///", 1)))
        mended = NamedNode(repairs.iri(term.value))
        return term if mended == term else mended
    if isinstance(term, Literal):
        if term.language is None:
            datatype = term.datatype
            if (valid := _mended_term(datatype, repairs)) is not datatype:
                return Literal(term.value, datatype=cast(NamedNode, valid))
        elif (tag := repairs.language(term.language).lower()) != term.language:
            return Literal(term.value, language=tag or None)
    return term
