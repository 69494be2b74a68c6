"""Reads a server's answer strictly. Status 200 does not prove that it is complete."""

import json
import re
from functools import partial
from itertools import chain
from typing import IO, cast

import pyoxigraph
from pyoxigraph import QueryResultsFormat, RdfFormat

from sparqlkg.graph.backend import StoreError, TooHeavyError
from sparqlkg.graph.body import BLOCK, MOST_IN_MEMORY, Body
from sparqlkg.graph.remote.complaints import appended_error
from sparqlkg.graph.remote.connection import BrokenError, Response, require_light

_TAIL_BYTES = 4_000
_LONGEST_MEMBERS = 50_000
# Virtuoso's labels are not valid ones. No string can hold these bytes, as its quotes are bare.
_NODE_ID = b'"bnode", "value": "nodeID://'
_DIGIT_BOOLEAN = re.compile(rb'(?<![^\t\n])"([01])"\^\^<http://www.w3.org/2001/XMLSchema#boolean>')


def require_finished(response: Response) -> None:
    if response.status == 206 or response.headers.get("X-SQL-State") == "S1TAT":
        raise TooHeavyError("the server ran out of time and sent only part of the result.")


def read_answer(response: Response, form: str) -> Body:
    """SPARQL TSV for SELECT and ASK, and N-Triples for the other forms."""
    media_type, body = response.headers.get_content_type(), response.body
    require_finished(response)
    if media_type in ("text/html", "application/xhtml+xml"):
        raise StoreError("the answer is a web page.")
    is_table, appended = form in ("SELECT", "ASK"), appended_error(body)
    if appended and (is_table or appended.lstrip().startswith("##")):
        require_light(appended)
        if is_table:  # in Turtle it may be a comment
            raise BrokenError("the server failed while it answered.")
    try:
        if not is_table:
            return _triples(body, media_type)
        table = _table(body, media_type)
    except SyntaxError as error:
        require_light(appended)
        is_whole = len(body) <= MOST_IN_MEMORY and _json_of(bytes(body)) is not None
        kind = StoreError if is_whole else BrokenError
        raise kind(f"the answer is malformed or cut off ({error.msg}).") from None
    if form == "ASK" and table.header.startswith(b"?"):  # Virtuoso may send a row for yes
        return Body(b"true" if table.line_count > 1 else b"false")
    return table


def _table(body: Body, media_type: str) -> Body:
    # JSON and XML have an end, so a cut-off answer can be told. TSV and CSV have none.
    if media_type.endswith("xml"):
        given, end = QueryResultsFormat.XML, b"sparql>"
    elif media_type.endswith("json") or body.part(0, _TAIL_BYTES).lstrip().startswith(b"{"):
        given, end = QueryResultsFormat.JSON, b"}"
    else:
        raise StoreError(f"the answer is {media_type}, and no SPARQL result in JSON or XML.")
    if not body.tail(_TAIL_BYTES).rstrip().endswith(end):
        raise SyntaxError("it has no end")
    if _holds(body, _NODE_ID):  # it writes a line for each row
        valid = _NODE_ID.removesuffix(b"nodeID://")
        body = Body.of(block.replace(_NODE_ID, valid) for block in body.whole_lines())
    try:
        table = _converted(body, given)
    except SyntaxError:
        if (bare := _without_last_members(body)) is None:
            raise
        table = _converted(bare, given)
    if _holds(table, b"#boolean>") and _holds(body, b'"typed-literal"'):  # Virtuoso's true is 1
        return table.with_rows(
            partial(_DIGIT_BOOLEAN.sub, lambda found: b"true" if found[1] == b"1" else b"false")
        )
    return table


def _holds(body: Body, text: bytes) -> bool:
    return any(text in body.part(at, BLOCK + len(text)) for at in range(0, len(body), BLOCK))


def _without_last_members(body: Body) -> Body | None:
    """The parser takes no further member, such as QLever's `meta`, after the rows."""
    tail = body.tail(_LONGEST_MEMBERS)
    for found in re.finditer(rb'\]\s*(\}\s*)?,\s*"', tail):
        match _json_of(b'{"rows": {"rows": [' + tail[found.start() :]):
            case {"rows": _, **rest} if "results" not in rest:
                head = b', "head": ' + json.dumps(rest["head"]).encode() if "head" in rest else b""
                rows = body.blocks(end=len(body) - len(tail) + found.start())
                return Body.of(chain(rows, [b"]}" + head + b"}"]))
    return None


def _converted(body: Body, given: QueryResultsFormat) -> Body:
    results = pyoxigraph.parse_query_results(body.for_parser(), given)
    try:
        if len(body) <= MOST_IN_MEMORY:
            return Body(results.serialize(format=QueryResultsFormat.TSV) or b"")
        table = Body()
        results.serialize(cast(IO[bytes], table), QueryResultsFormat.TSV)
        return table
    finally:
        del results  # a traceback must not carry it to another thread


def _triples(body: Body, media_type: str) -> Body:
    given = RdfFormat.from_media_type(media_type) or RdfFormat.TURTLE
    quads = pyoxigraph.parse(body.for_parser(), given)
    return Body("".join(f"{quad.triple} .\n" for quad in quads).encode())


def _json_of(body: bytes) -> object:
    try:
        return json.loads(body)
    except ValueError:
        return None
