"""Mends the quads of JSON-LD, whose parser lets invalid terms through."""

from collections.abc import Iterable, Iterator
from typing import TypeVar, cast

from pyoxigraph import Literal, NamedNode, Quad

from sparqlkg.formats.repairs import HAS_SCHEME, RELATIVE_IRI, UNDEFINED_KEY, Repairs

T = TypeVar("T")

UNSTATED_BASE = "file://unstated-base/"
"""Stands for `file:///` in the parser, so that the IRIs that were relative can be counted."""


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
