"""Stores spell one value in different ways, which must not pass for a wrong answer."""

from collections import Counter
from functools import lru_cache

import pyoxigraph
from pyoxigraph import RdfFormat

from sparqlkg.terms import XSD, Term, datatype_of, is_literal, text_of, unlabelled

_FRACTIONS = {f"{XSD}decimal", f"{XSD}double", f"{XSD}float"}


@lru_cache(maxsize=4_096)
def value_of(term: Term) -> str:
    """The same text for all spellings of a term. A fraction keeps 12 digits."""
    if not is_literal(term) or term.isdigit() or term.endswith('"'):
        return unlabelled(term)
    store = pyoxigraph.Store()  # it keeps literals in their canonical form
    store.load(f"<urn:s> <urn:p> {term} .", RdfFormat.TURTLE, lenient=True)
    [quad] = store
    canonical = str(quad.object)
    if datatype_of(canonical) in {*_FRACTIONS, f"{XSD}integer", f"{XSD}boolean"}:
        text = text_of(canonical)
        try:
            return format(float(text), ".12g") if datatype_of(canonical) in _FRACTIONS else text
        except ValueError:
            pass  # it is ill-typed
    return canonical


def rows_by_value(answer: bytes) -> Counter[str]:
    """The rows of a table without its header, or triples, in no order."""
    lines = answer.decode().split("\n")[:-1]
    if lines and lines[0].startswith("?"):
        return Counter("\t".join(map(value_of, line.split("\t"))) for line in lines[1:])
    return Counter(set(lines))  # a server may send a triple twice
