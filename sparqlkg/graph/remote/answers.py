"""Reads a server's answer strictly. Status 200 does not prove that it is complete."""

import json
import re

import pyoxigraph
from pyoxigraph import QueryResultsFormat, RdfFormat

from sparqlkg.graph.backend import StoreError, TooHeavyError
from sparqlkg.graph.remote.connection import TIMED_OUT, Response, TransientError

# What Fuseki, QLever and Blazegraph append when they fail after the answer has begun.
_APPENDED_ERROR = re.compile(rb"\n *(?:##|!!!!>>#|java\.[\w.]+Exception).*", re.DOTALL)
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
    # In XML a literal may hold such lines, so look only past the document's end.
    tail = body[-_TAIL_BYTES:].rpartition(b"</sparql>")[2]
    if appended := _APPENDED_ERROR.search(tail):
        if TIMED_OUT.search(appended[0].decode(errors="replace")):
            raise TooHeavyError("the server ran out of time while it answered.")
        if form in ("SELECT", "ASK"):  # in Turtle it may be a comment
            raise TransientError("the server failed while it answered.")
    try:
        if form in ("CONSTRUCT", "DESCRIBE"):
            return _triples(body, media_type)
        table = _table(body, media_type)
    except SyntaxError as error:
        kind = StoreError if _is_json(body) else TransientError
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
    results = pyoxigraph.parse_query_results(body, given)
    try:
        table = results.serialize(format=QueryResultsFormat.TSV) or b""
    finally:
        del results  # a traceback must not carry it to another thread
    if b"#boolean>" in table and b'"typed-literal"' in body:  # Virtuoso stores true as 1
        return _DIGIT_BOOLEAN.sub(lambda found: b"true" if found[1] == b"1" else b"false", table)
    return table


def _triples(body: bytes, media_type: str) -> bytes:
    quads = pyoxigraph.parse(body, RdfFormat.from_media_type(media_type) or RdfFormat.TURTLE)
    return "".join(f"{quad.triple} .\n" for quad in quads).encode()


def _is_json(body: bytes) -> bool:
    try:
        json.loads(body)
    except ValueError:
        return False
    return True
