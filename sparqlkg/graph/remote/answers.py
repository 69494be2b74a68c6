"""Reads a server's answer strictly. Status 200 does not prove that it is complete."""

import json
import re

import pyoxigraph
from pyoxigraph import QueryResultsFormat, RdfFormat

from sparqlkg.graph.backend import StoreError, TooHeavyError
from sparqlkg.graph.remote.complaints import appended_error
from sparqlkg.graph.remote.connection import BrokenError, Response, require_light

_TAIL_BYTES = 4_000
_DIGIT_BOOLEAN = re.compile(rb'(?<![^\t\n])"([01])"\^\^<http://www.w3.org/2001/XMLSchema#boolean>')


def require_finished(response: Response) -> None:
    if response.status == 206 or response.headers.get("X-SQL-State") == "S1TAT":
        raise TooHeavyError("the server ran out of time and sent only part of the result.")


def read_answer(response: Response, form: str) -> bytes:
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
        kind = BrokenError if _json_of(body) is None else StoreError
        raise kind(f"the answer is malformed or cut off ({error.msg}).") from None
    if form == "ASK" and table.startswith(b"?"):  # Virtuoso may send a row for yes
        return b"true" if table.count(b"\n") > 1 else b"false"
    return table


def _table(body: bytes, media_type: str) -> bytes:
    # JSON and XML have an end, so a cut-off answer can be told. TSV and CSV have none.
    if media_type.endswith("xml"):
        given, end = QueryResultsFormat.XML, b"sparql>"
    elif media_type.endswith("json") or body.lstrip().startswith(b"{"):
        given, end = QueryResultsFormat.JSON, b"}"
    else:
        raise StoreError(f"the answer is {media_type}, and no SPARQL result in JSON or XML.")
    if not body[-_TAIL_BYTES:].rstrip().endswith(end):
        raise SyntaxError("it has no end")
    # Virtuoso's labels are not valid ones. No string can hold these bytes, as its quotes are bare.
    body = body.replace(b'"bnode", "value": "nodeID://', b'"bnode", "value": "')
    try:
        table = _converted(body, given)
    except SyntaxError:
        # The parser takes no further member, such as QLever's `meta`, after the rows.
        match _json_of(body):
            case {"head": head, "results": {"bindings": rows}}:
                bare = {"head": head, "results": {"bindings": rows}}
                table = _converted(json.dumps(bare).encode(), given)
            case _:
                raise
    if b"#boolean>" in table and b'"typed-literal"' in body:  # Virtuoso stores true as 1
        return _DIGIT_BOOLEAN.sub(lambda found: b"true" if found[1] == b"1" else b"false", table)
    return table


def _converted(body: bytes, given: QueryResultsFormat) -> bytes:
    results = pyoxigraph.parse_query_results(body, given)
    try:
        return results.serialize(format=QueryResultsFormat.TSV) or b""
    finally:
        del results  # a traceback must not carry it to another thread


def _triples(body: bytes, media_type: str) -> bytes:
    quads = pyoxigraph.parse(body, RdfFormat.from_media_type(media_type) or RdfFormat.TURTLE)
    return "".join(f"{quad.triple} .\n" for quad in quads).encode()


def _json_of(body: bytes) -> object:
    try:
        return json.loads(body)
    except ValueError:
        return None
