import re
from contextlib import closing
from dataclasses import replace
from urllib.parse import urlencode

import pytest

import sparqlkg
from scripts.servers.oxigraph import Oxigraph
from sparqlkg.errors import InputError, QueryError, SparqlkgError
from sparqlkg.graph.run import Run
from tests.graph.proxy import Answer, Proxy
from tests.graph.safety import ENGINES, require_narrow
from tests.support import FIXTURES

PAIR = FIXTURES / "library.ttl", FIXTURES / "bookshop.ttl"
SIZES = "SELECT ?g (COUNT(*) AS ?n) { { GRAPH ?g { ?s ?p ?o } } UNION { ?s ?p ?o } } GROUP BY ?g"


@pytest.fixture(autouse=True)
def nothing_stays_behind(server, films):
    before = set(sparqlkg.query(server.url, SIZES).terms)
    yield
    assert set(sparqlkg.query(server.url, SIZES).terms) == before


def link(front, **options):
    return sparqlkg.link(*PAIR, work_endpoint=front.url, engine="oxigraph", **options)


def updates(front):
    """The first word of each update."""
    return [each.update.split()[0] for each in front.requests if each.update]


def without_graph_names(request):
    """A store with one graph, which takes any name for that graph."""
    [(name, text)] = request.parameters.items()
    text = re.sub(r"DROP SILENT GRAPH <.*?>", "DROP ALL", text)
    text = re.sub(r"(?s)GRAPH <.*?> \{(.*?)\}|FROM <.*?>", r"\1", text)
    return replace(request, body=urlencode({name: text}).encode()).forward()


def test_the_links_are_the_same_and_only_own_graphs_are_written(proxy, tmp_path):
    front = proxy()
    assert link(front, trace=tmp_path).to_json() == sparqlkg.link(*PAIR).to_json()
    require_narrow(front.requests)
    assert len(updates(front)) > 4
    query = next(tmp_path.glob("*candidates.rq"))
    assert sparqlkg.query(tmp_path / "work.nt", query).terms


def test_the_graph_is_removed_after_a_failure(proxy):
    front = proxy(lambda request: Answer(500) if "<w:left>" in request.query else None)
    with pytest.raises(QueryError):
        link(front)


def test_a_server_that_is_read_only_is_refused_at_once(proxy):
    front = proxy(lambda request: Answer(405) if request.path != "/query" else None)
    with pytest.raises(SparqlkgError, match="must allow writes"):
        sparqlkg.link("unread.ttl", "unread.ttl", work_endpoint=front.url, engine="oxigraph")


@pytest.mark.parametrize("engine", ENGINES)
def test_a_failed_trial_is_followed_by_no_drop(proxy, engine):
    front = proxy(lambda request: Answer(500) if request.update else request.forward("/query"))
    with pytest.raises(SparqlkgError, match="must allow writes"):
        Run(work_endpoint=f"{front.base}/films/query", engine=engine)
    require_narrow(front.requests)
    assert updates(front) == ["INSERT", "DELETE"]


@pytest.mark.parametrize(
    ("engine", "query_path", "update_path"),
    [
        ("fuseki", "/ds/sparql", "/ds/update"),
        ("fuseki", "/ds", "/ds"),
        ("stardog", "/films/query", "/films/update"),
        ("graphdb", "/repositories/films", "/repositories/films/statements"),
        (None, "/rdf4j-server/repositories/films", "/rdf4j-server/repositories/films/statements"),
        ("virtuoso", "/sparql-auth", "/sparql-auth"),
        ("qlever", "/", "/"),
        (None, "/sparql?key=1", "/sparql?key=1"),
    ],
)
def test_where_updates_go(proxy, engine, query_path, update_path):
    front = proxy(lambda request: request.forward("/update" if request.update else "/query"))
    with Run(work_endpoint=front.base + query_path, engine=engine):
        assert {each.path for each in front.requests if each.update} == {update_path}


def test_a_server_that_ignores_graph_names_is_refused():
    with Oxigraph() as server, closing(Proxy(server, without_graph_names)) as front:
        # While it is empty, only a write can show it.
        with pytest.raises(SparqlkgError, match="does not keep named graphs apart"):
            link(front)
        assert updates(front) == ["INSERT", "DELETE"]
        assert not sparqlkg.query(server.url, SIZES).terms

        server.update("INSERT DATA { <urn:a> <urn:b> <urn:c> }")
        front.requests.clear()
        with pytest.raises(SparqlkgError, match="does not keep named graphs apart"):
            link(front)
        assert updates(front) == []


def test_a_server_that_ignores_updates_is_refused(proxy):
    front = proxy(lambda request: Answer(200) if request.update else None)
    with pytest.raises(SparqlkgError, match="cannot be read back"):
        link(front)
    assert "DROP" not in updates(front)


def test_a_server_that_does_not_drop_is_refused(proxy, server):
    front = proxy(lambda request: Answer(200) if "DROP" in request.update else None)
    with pytest.raises(SparqlkgError, match="does not remove a graph") as refusal:
        link(front)
    assert updates(front) == ["INSERT", "DROP"]
    server.remove(re.search("<(.*)>", str(refusal.value))[1])


def test_an_update_that_is_too_large_is_halved(proxy):
    front = proxy(lambda request: Answer(413) if len(request.update) > 2_000 else None)
    assert link(front).to_json() == sparqlkg.link(*PAIR).to_json()
    assert max(len(each.update) for each in front.requests) > 2_000


def test_a_term_cannot_leave_the_graph(proxy):
    front = proxy()
    with Run(work_endpoint=front.url, engine="oxigraph") as run:
        graph = run.work_graph()
        with pytest.raises(InputError, match="not an RDF term"):
            graph.add([("<e:1>", "<p:1>", "1 } } ; DROP ALL ; INSERT DATA { GRAPH <g:1> {")])
        text = '"} } ; DROP ALL # \\" é"'
        graph.add([("<e:1>", "<p:1>", text)])
        assert graph.run("all", "SELECT ?o WHERE { ?s ?p ?o }").decode() == f"?o\n{text}\n"


@pytest.mark.parametrize("url", ["work.ttl", "http://127.0.0.1/a,http://127.0.0.1/b"])
def test_it_takes_one_url(url):
    with pytest.raises(InputError, match="URL"):
        sparqlkg.link(*PAIR, work_endpoint=url)
