"""Every fault of a server ends in the right answer or in a clear error."""

import email.utils
import itertools
import json
import time

import pytest

import sparqlkg
from scripts.servers.base import free_port
from scripts.servers.oxigraph import Oxigraph
from sparqlkg.errors import InputError, QueryError
from sparqlkg.graph.backend import StoreError
from sparqlkg.graph.body import Body
from sparqlkg.graph.remote.answers import read_answer
from sparqlkg.graph.remote.connection import Response
from sparqlkg.terms import RDF_TYPE
from tests.graph import qlever
from tests.graph.conftest import FILMS
from tests.graph.proxy import DROP, Answer

PAGE = {"Content-Type": "text/html"}
TOO_LONG = b"Query evaluation took too long"


def changed(request, **changes):
    answer = request.forward()
    for name, change in changes.items():
        setattr(answer, name, change(answer))
    return answer


def neptune(code):
    return json.dumps({"detailedMessage": "Operation terminated", "code": code}).encode()


PASSING = {
    "429": lambda request: Answer(429),
    "502": lambda request: Answer(502, b"<html>", {"Content-Type": "text/html"}),
    "503": lambda request: Answer(503, b"Busy", {"Retry-After": "nonsense"}),
    "dropped": lambda request: DROP,
    "broken-off": lambda request: changed(request, promised=lambda it: len(it.body) + 9),
    "cut-off": lambda request: changed(request, body=lambda it: it.body[:-3]),
    "empty": lambda request: changed(request, body=lambda it: b""),
    "neptune-late": lambda request: changed(
        request, body=lambda it: it.body[:-3] + neptune("InternalFailureException")
    ),
    "503-page": lambda request: Answer(503, b"<script>setTimeout(reload)</script>", PAGE),
    "late-error": lambda request: changed(request, body=lambda it: it.body + b"\n!!!!>># Bad {}"),
}
TIMEOUTS = {
    "fuseki": lambda request: Answer(503, b"Query timed out"),
    "fuseki-late": lambda request: changed(
        request, body=lambda it: it.body + b"\n##  Query cancelled due to timeout   ##\n"
    ),
    "virtuoso": lambda request: changed(request, status=lambda it: 206),
    "virtuoso-old": lambda request: changed(
        request, headers=lambda it: it.headers | {"X-SQL-State": "S1TAT"}
    ),
    "virtuoso-killed": lambda request: Answer(
        500, b"Virtuoso HY008 Error SR203: Async statement killed by SQLCancel."
    ),
    "qlever": lambda request: qlever.refusal(request, 429, "Operation timed out."),
    "qlever-memory": lambda request: qlever.refusal(request, 500, qlever.OUT_OF_MEMORY),
    "qlever-late": lambda request: qlever.broken_off(request, qlever.OUT_OF_MEMORY),
    "rdf4j": lambda request: Answer(503, TOO_LONG),
    "rdf4j-page": lambda request: Answer(503, b"<p><b>Message</b> %s</p>" % TOO_LONG, PAGE),
    "graphdb": lambda request: Answer(503, b"Query interrupted: " + TOO_LONG),
    "graphdb-memory": lambda request: Answer(500, b"Insufficient free Heap Memory 201Mb"),
    "neptune": lambda request: Answer(500, neptune("TimeLimitExceededException")),
    "neptune-memory": lambda request: Answer(500, neptune("MemoryLimitExceededException")),
    "neptune-late": lambda request: changed(
        request, body=lambda it: it.body[:-3] + neptune("TimeLimitExceededException")
    ),
    "neptune-hangs-up": lambda request: changed(
        request,
        body=lambda it: it.body[:-3] + neptune("TimeLimitExceededException"),
        promised=lambda it: len(it.body) + 9,
    ),
    "gateway": lambda request: Answer(504),
    "too-large": lambda request: Answer(413),
}


@pytest.mark.parametrize("fault", PASSING.values(), ids=PASSING)
def test_a_passing_fault_changes_nothing(proxy, gives_the_keys, fault):
    turns = itertools.cycle([True, True, False])
    front = proxy(lambda request: fault(request) if next(turns) else None)
    assert gives_the_keys(front.url, workers=1)


@pytest.mark.parametrize("fault", PASSING.values(), ids=PASSING)
def test_a_lasting_fault_is_tried_six_times(proxy, films, cli, tmp_path, fault):
    front = proxy(lambda request: fault(request) if "?instances" in request.query else None)
    outcome = cli("describe", front.url, "--graph", films, "-o", tmp_path / "out.json")
    assert outcome.status == 1
    assert "graph/classes failed" in outcome.err
    assert f"{front.url} was tried 6 times" in outcome.err
    assert sum("?instances" in request.query for request in front.requests) == 6
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_honoured(proxy, gives_the_keys, as_date):
    pause = email.utils.formatdate(time.time() + 2, usegmt=True) if as_date else "1"
    refusals = [Answer(429, headers={"Retry-After": pause})]
    front = proxy(lambda request: refusals and refusals.pop())
    started = time.monotonic()
    assert gives_the_keys(front.url)
    assert front.requests[1].time - started >= 0.9


def test_a_very_long_retry_after_stops_the_run(proxy):
    front = proxy(lambda request: Answer(503, headers={"Retry-After": "86400"}))
    with pytest.raises(InputError, match="pause of 86400 s"):
        sparqlkg.describe(front.url)
    assert len(front.requests) == 1


@pytest.mark.parametrize("fault", TIMEOUTS.values(), ids=TIMEOUTS)
def test_a_batch_that_times_out_is_split(proxy, films, run, fault):
    def slow(request):
        return fault(request) if request.query.count("<urn:other:") > 2 else None

    graph = run.open(proxy(slow).url, films)
    others = [f"<urn:other:{number}>" for number in range(9)]
    rows = graph.select("linking/statements", properties=[*others, RDF_TYPE])
    expected = run.open(FILMS).select("linking/statements", properties=[RDF_TYPE])
    assert sorted(rows) == sorted(expected) != []


def test_split_batches_keep_their_numbers(proxy, gives_the_keys):
    def slow(request):
        return Answer(504) if request.query.count("AS ?candidate") > 1 else None

    front = proxy(slow)
    assert gives_the_keys(front.url)
    assert any(map(slow, front.requests))


@pytest.mark.parametrize("fault", TIMEOUTS.values(), ids=TIMEOUTS)
def test_a_count_that_times_out_is_an_error(proxy, films, fault):
    front = proxy(lambda request: fault(request) if "?instances" in request.query else None)
    with pytest.raises(QueryError, match="graph/classes"):
        sparqlkg.describe(front.url, graph=films)
    assert sum("?instances" in request.query for request in front.requests) == 1


@pytest.mark.parametrize(
    "refusal",
    [
        lambda request: qlever.refusal(request, 500, "Assertion failed"),
        lambda request: Answer(500, f"Error SP031\nSPARQL query:\n{request.query}".encode()),
        lambda request: Answer(
            500, f"SPARQL-QUERY: queryStr={request.query}\njava.lang.Error".encode()
        ),
    ],
    ids=["qlever", "virtuoso", "blazegraph"],
)
def test_the_words_of_a_repeated_query_are_not_the_servers(proxy, films, run, refusal):
    front = proxy(lambda request: refusal(request) if "timeout" in request.query else None)
    graph = run.open(front.url, films)
    with pytest.raises(QueryError):
        graph.select("embeddings/facts", relations=["<urn:timeout:1>", "<urn:timeout:2>"])
    assert sum("timeout" in request.query for request in front.requests) == 1


@pytest.mark.parametrize(
    ("engine", "ending", "message"),
    [("rdf4j", "cut-off", "broke off at the time limit"), ("graphdb", None, "rows may be missing")],
)
def test_an_answer_that_ends_at_the_time_limit_is_a_timeout(proxy, films, engine, ending, message):
    def late(request):
        if "?instances" not in request.query:
            return None
        time.sleep(int(request.parameters["timeout"]))
        return PASSING[ending](request) if ending else None

    front = proxy(late)
    with pytest.raises(QueryError, match=message):
        sparqlkg.describe(front.url, graph=films, engine=engine, timeout=2)
    assert sum("?instances" in request.query for request in front.requests) == 1


def test_a_silent_server_meets_the_timeout(proxy, films):
    front = proxy(lambda request: time.sleep(20) if "?instances" in request.query else None)
    with pytest.raises(QueryError, match="sent nothing for 1 s"):
        sparqlkg.describe(front.url, graph=films, timeout=1)


@pytest.mark.parametrize("media_type", ["json", "xml"])
def test_no_beginning_of_an_answer_passes_for_the_whole(server, films, media_type):
    request = f"{server.url}?query=SELECT*FROM%3C{films}%3E%7B?s?p?o%7DLIMIT+3"
    server.opener.addheaders = [("Accept", f"application/sparql-results+{media_type}")]
    with server.opener.open(request) as response:
        body, headers = response.read().rstrip(), response.headers
    server.opener.addheaders = []
    assert read_answer(Response(200, headers, Body(body)), "SELECT").line_count == 4
    for end in range(len(body)):
        with pytest.raises(StoreError):
            read_answer(Response(200, headers, Body(body[:end])), "SELECT")


@pytest.mark.parametrize("status", [200, 404])
def test_a_web_page_gets_a_hint(proxy, status):
    front = proxy(lambda request: Answer(status, b"<html>", {"Content-Type": "text/html"}))
    with pytest.raises(InputError, match=r"(?s)web page.*ends in /query or /sparql"):
        sparqlkg.describe(front.url)


def test_replicas_share_the_queries(proxy, gives_the_keys):
    one, other = proxy(), proxy()
    assert gives_the_keys(f"{one.url},{other.url}", workers=1)
    assert abs(len(one.requests) - len(other.requests)) <= 1


def test_a_replica_that_is_down_is_left_out(server, gives_the_keys, caplog):
    absent = f"http://127.0.0.1:{free_port()}/query"
    assert gives_the_keys(f"{absent},{server.url}")
    assert absent in caplog.text


def test_killing_one_of_two_real_replicas_changes_nothing(proxy, films, gives_the_keys, caplog):
    with Oxigraph() as doomed:
        (doomed.folder / "films.ttl").write_bytes(FILMS.read_bytes())
        doomed.load(doomed.folder / "films.ttl", films)
        survivor = proxy(lambda _: doomed.kill() if len(survivor.requests) == 5 else None)
        assert gives_the_keys(f"{doomed.url},{survivor.url}", engine="standard")
    assert f"{doomed.url}: the connection failed" in caplog.text


def test_replicas_with_different_data_are_refused(server, films):
    with Oxigraph() as behind:
        (behind.folder / "few.ttl").write_text("<urn:a> <urn:b> 1 .")
        behind.load(behind.folder / "few.ttl", films)
        with pytest.raises(InputError, match="Replicas must hold the same triples"):
            sparqlkg.describe(f"{server.url},{behind.url}", graph=films)
