"""However a run with --work-endpoint ends, a real server holds the triples that it held before."""

import signal
import threading
from contextlib import closing

import pytest

import sparqlkg
from scripts.servers import SERVERS
from scripts.servers.blazegraph import Blazegraph
from sparqlkg.errors import SparqlkgError
from tests.graph.proxy import Answer, Proxy
from tests.graph.safety import ENGINES, require_narrow
from tests.support import FIXTURES

pytestmark = pytest.mark.usefixtures("real_servers")

PAIR = FIXTURES / "library.ttl", FIXTURES / "bookshop.ttl"
RIGHT_ENGINE = {"fuseki-tdb2": "fuseki"}
TRIPLES = "SELECT ?s ?p ?o WHERE { ?s ?p ?o }"
QUADS = "SELECT ?g ?s ?p ?o WHERE { { GRAPH ?g { ?s ?p ?o } } UNION { ?s ?p ?o } }"
DEFAULT_GRAPH = "INSERT DATA { <urn:ann> <urn:knows> <urn:bo> . <urn:bo> <urn:age> 31 }"
MOMENTS = {
    "trial": lambda request: "WorkGraph" in request.update,
    "write": lambda request: "INSERT" in request.update and "WorkGraph" not in request.update,
    "query": lambda request: "SELECT" in request.query and "urn:sparqlkg:work" in request.query,
}
ENDINGS = [
    ("completed", None),
    ("failed", "trial"),
    ("failed", "query"),
    ("interrupted", "trial"),
    ("interrupted", "write"),
]


def rows(server, query):
    return sorted(sparqlkg.query(server.url, query).terms)


@pytest.fixture(scope="module", params=SERVERS)
def store(request, real_servers):
    """A server with the user's data, what it holds, and the profile that suits it."""
    with SERVERS[request.param]() as server:
        graphs = {f"<{server.add_files([path])}>" for path in PAIR}
        if request.param != "virtuoso":  # it has named graphs alone
            server.update(DEFAULT_GRAPH)
        before = rows(server, QUADS)
        assert {*graphs, ""} <= {row[0] for row in before}
        yield server, before, RIGHT_ENGINE.get(request.param, request.param)


@pytest.fixture(scope="module")
def links():
    return sparqlkg.link(*PAIR).to_json()


@pytest.fixture
def ctrl_c():
    # A shell's background job would inherit that Ctrl-C is ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
    signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize(("ending", "moment"), ENDINGS)
@pytest.mark.parametrize("engine", ENGINES)
def test_the_triples_stay_the_same(store, links, ctrl_c, engine, ending, moment):
    server, before, right_engine = store
    once = threading.Lock()

    def fault(request):
        is_due = moment and MOMENTS[moment](request) and once.acquire(blocking=False)
        if is_due and ending == "interrupted":
            ctrl_c()
        # The server acts on the request all the same, which leaves the most to clear up.
        answer = request.forward(named=True)
        return Answer(500) if is_due and ending == "failed" else answer

    with closing(Proxy(server, fault)) as front:
        try:
            found = sparqlkg.link(*PAIR, work_endpoint=front.url, engine=engine).to_json()
            outcome = "completed"
        except SparqlkgError:
            outcome = "failed"
        except KeyboardInterrupt:
            outcome = "interrupted"
    assert rows(server, QUADS) == before
    require_narrow(front.requests)
    if engine in (None, right_engine):
        assert (outcome, once.locked()) == (ending, moment is not None)
    else:  # a wrong engine may be refused sooner
        assert outcome in (ending, "failed")
    if outcome == "completed":
        assert found == links


def test_blazegraph_without_named_graphs_gets_no_update():
    with Blazegraph(quads=False) as server, closing(Proxy(server)) as front:
        server.update(DEFAULT_GRAPH)
        before = rows(server, TRIPLES)
        for engine in ENGINES:
            with pytest.raises(SparqlkgError, match="named graphs") as refusal:
                sparqlkg.link(*PAIR, work_endpoint=front.url, engine=engine)
            assert "\tat " not in str(refusal.value)
        assert not any(request.update for request in front.requests)
        assert len(before) == 2
        assert rows(server, TRIPLES) == before
        # This is why: here even a DROP that names its graph removes everything.
        server.remove("urn:unused")
        assert rows(server, TRIPLES) == []
