"""Splits a batched query that is too much for a server, and joins the answers of its parts.

A template declares its batch in a comment, which promises that the answer for a list is that for
one half followed by that for the other:

    {# batch: terms #}
    {# batch: plans, numbered in ?candidate #}

The second form names a column that holds each item's place in the list.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain

from sparqlkg.errors import QueryError
from sparqlkg.graph.backend import TooHeavyError
from sparqlkg.graph.body import Body
from sparqlkg.graph.templates import QUERIES

Parameters = Mapping[str, object]

_DECLARATION = re.compile(r"\{# batch: (\w+)(?:, numbered in (\?\w+))? #\}")
_BLANK = re.compile(rb"(?<![^\t\n])_:")


@dataclass(frozen=True)
class Batch:
    parameter: str
    numbered: str | None


@cache
def batch_of(template: str) -> Batch | None:
    found = _DECLARATION.search((QUERIES / f"{template}.rq").read_text(encoding="utf-8"))
    return Batch(found[1], found[2]) if found else None


def answer_in_parts(
    template: str, parameters: Parameters, answer: Callable[[Parameters], Body]
) -> Body:
    try:
        return answer(parameters)
    except QueryError as error:
        batch = batch_of(template) if isinstance(error.__cause__, TooHeavyError) else None
        given = parameters.get(batch.parameter) if batch else None
        if batch is None or not isinstance(given, Sequence) or len(given) < 2:
            raise
    middle = len(given) // 2
    first, second = (
        answer_in_parts(template, {**parameters, batch.parameter: half}, answer)
        for half in (given[:middle], given[middle:])
    )
    if first.header != second.header:
        raise ValueError(f"the halves of a batch of {template} have different columns")
    rows = second.rows()
    if batch.numbered:
        column = second.header.decode().split().index(batch.numbered)
        rows = (_renumbered(block, column, middle) for block in rows)
    # The two answers may use one label for different blank nodes.
    earlier = (_BLANK.sub(b"_:a", block) for block in first.whole_lines())
    return Body.of(chain(earlier, (_BLANK.sub(b"_:b", block) for block in rows)))


def _renumbered(rows: bytes, column: int, offset: int) -> bytes:
    table = [row.split(b"\t") for row in rows.split(b"\n")[:-1]]
    for cells in table:
        cells[column] = b"%d" % (int(cells[column]) + offset)
    return b"".join(b"\t".join(cells) + b"\n" for cells in table)
