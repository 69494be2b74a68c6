"""Writes an answer's integers as plain digits, whichever integer type the engine gave them."""

import re

from sparqlkg.graph.query_text import counted_variables

_TYPES = rb"(?:int|long|short|byte|unsigned\w+|(?:non)?(?:[Pp]ositive|[Nn]egative)Integer)"
_TYPE = re.compile(rb"\^\^<http://www\.w3\.org/2001/XMLSchema#%s>" % _TYPES)
_INTEGER = re.compile(rb'(?<![^\t\n])"([+-]?[0-9]+)"%s' % _TYPE.pattern)


def has_typed_integers(table: bytes) -> bool:
    return bool(_TYPE.search(table))


def with_plain_integers(table: bytes, query: str, *, everywhere: bool) -> bytes:
    """In counts and sums, or `everywhere`.

    Elsewhere an integer may be a term of the graph, which only its own spelling finds there again.
    """
    if not has_typed_integers(table):
        return table
    if everywhere:
        return _INTEGER.sub(rb"\1", table)
    counted, header = counted_variables(query), table[: table.index(b"\n")].decode()
    columns = {at for at, name in enumerate(header.split("\t")) if name in counted}

    def plain(found: re.Match[bytes]) -> bytes:
        column = table.count(b"\t", table.rfind(b"\n", 0, found.start()), found.start())
        return found[1] if column in columns else found[0]

    return _INTEGER.sub(plain, table) if columns else table
