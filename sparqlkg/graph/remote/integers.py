"""Writes an answer's integers as plain digits, whichever integer type the engine gave them."""

import re
from functools import partial

from sparqlkg.graph.body import Body
from sparqlkg.graph.query_text import counted_variables

_TYPES = rb"(?:int|long|short|byte|unsigned\w+|(?:non)?(?:[Pp]ositive|[Nn]egative)Integer)"
_TYPE = re.compile(rb"\^\^<http://www\.w3\.org/2001/XMLSchema#%s>" % _TYPES)
_INTEGER = re.compile(rb'(?<![^\t\n])"([+-]?[0-9]+)"%s' % _TYPE.pattern)


def has_typed_integers(table: Body) -> bool:
    return table.has(_TYPE)


def with_plain_integers(table: Body, query: str, *, everywhere: bool) -> Body:
    """In counts and sums, or `everywhere`.

    Elsewhere an integer may be a term of the graph, which only its own spelling finds there again.
    """
    if not has_typed_integers(table):
        return table
    if everywhere:
        return table.with_rows(partial(_INTEGER.sub, rb"\1"))
    counted = counted_variables(query)
    columns = {at for at, name in enumerate(table.header.decode().split()) if name in counted}

    def plain(found: re.Match[bytes]) -> bytes:
        rows, start = found.string, found.start()
        column = rows.count(b"\t", rows.rfind(b"\n", 0, start) + 1, start)
        return found[1] if column in columns else found[0]

    return table.with_rows(partial(_INTEGER.sub, plain)) if columns else table
