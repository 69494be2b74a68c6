"""What only a real server can show."""

import random

import pytest

import sparqlkg
from scripts.servers.blazegraph import Blazegraph
from scripts.servers.fuseki import Fuseki
from scripts.servers.rdf4j import Rdf4j
from scripts.servers.virtuoso import Virtuoso
from sparqlkg.errors import InputError, QueryError
from sparqlkg.graph import default_graph
from sparqlkg.graph.backend import TooHeavyError
from sparqlkg.keys.scope import Scope
from tests.conformance.cases import turtle_of
from tests.support import FIXTURES

pytestmark = pytest.mark.usefixtures("real_servers")

FILMS = FIXTURES / "films.ttl"
PAIR = FIXTURES / "library.ttl", FIXTURES / "bookshop.ttl"
SLOW = "SELECT (COUNT(DISTINCT CONCAT(STR(?c), STR(?f))) AS ?n) { ?a ?b ?c . ?d ?e ?f }"


@pytest.mark.parametrize("auth", ["basic", "digest"])
def test_fuseki_with_a_password(monkeypatch, auth):
    with Fuseki(login=("ann", "s3cret"), auth=auth) as server:
        graph = server.add_files([FILMS])
        monkeypatch.setenv("SPARQLKG_USER", "ann")
        monkeypatch.setenv("SPARQLKG_PASSWORD", "wrong")
        with pytest.raises(InputError, match="HTTP 401"):
            sparqlkg.keys(server.url, graph=graph)
        monkeypatch.setenv("SPARQLKG_PASSWORD", "s3cret")
        assert sparqlkg.keys(server.url, graph=graph, workers=4) == sparqlkg.keys(FILMS)
        linked = sparqlkg.link(*PAIR, work_endpoint=server.url)
        assert linked.to_json() == sparqlkg.link(*PAIR).to_json()


@pytest.fixture(scope="module", params=[Fuseki, Blazegraph, Rdf4j])
def java(request, real_servers):
    """A server, and a graph that is large enough to run out of time on."""
    with request.param() as server:
        yield server, server.add_graph(turtle_of("crowd"))


@pytest.mark.parametrize("query", [SLOW, f"SELECT * {{ {{ ?s ?p ?o }} UNION {{ {SLOW} }} }}"])
def test_running_out_of_time(java, query):
    server, graph = java
    with pytest.raises(QueryError, match=r"(?i)timed? ?out|out of time|took too long") as failure:
        sparqlkg.query(server.url, query, graph=graph, timeout=1)
    assert isinstance(failure.value.__cause__, TooHeavyError)


@pytest.mark.parametrize("make", [Blazegraph, Rdf4j])
def test_a_union_is_counted_rightly_or_not_at_all(monkeypatch, make):
    monkeypatch.setattr(default_graph, "_FIRST_TRIPLES", 1)  # as if the graph were large
    with make() as server:
        server.add_files([FILMS])
        assert sparqlkg.describe(server.url) == sparqlkg.describe(FILMS)
        server.update("INSERT DATA { <http://example.org/traffic> <http://example.org/year> 2000 }")
        if make is Rdf4j:
            with pytest.raises(InputError, match=r"repeats a triple.*--graph"):
                sparqlkg.describe(server.url, engine="standard")
        else:
            assert sparqlkg.describe(server.url) == sparqlkg.describe(FILMS)


def faults(result):
    return {each.template for each in result.forms if each.outcome in ("wrong", "refused")}


@pytest.mark.parametrize("quads", [True, False])
def test_blazegraphs_default_graph_and_its_faults(quads):
    """It plans in other ways when a query names no graph."""
    with Blazegraph(quads=quads) as server:
        server.add_files([FILMS])
        on, off = (sparqlkg.check(server.url, engine=each) for each in (None, "standard"))
        assert (on.engine, on.default_graph) == ("blazegraph", "union" if quads else "only")
        assert set(on.commands.values()) == {"yes"}
        assert faults(off) >= {"check/rivals", "check/nested_exists", "check/optional"}
        assert (off.commands["refer"], off.commands["describe"]) == ("no", "yes")
        assert sparqlkg.refer(server.url, depth=2) == sparqlkg.refer(FILMS, depth=2)


def test_check_finds_that_tdb2_loses_padded_decimals():
    with Fuseki(storage="tdb2") as server:
        graph = server.add_graph("<urn:a> <urn:price> 7.50 . <urn:b> <urn:price> 7.50 .")
        assert "check/paths" in faults(sparqlkg.check(server.url, graph=graph))


@pytest.fixture(scope="module")
def virtuoso(real_servers):
    with Virtuoso() as server:
        yield server


def test_virtuoso_sending_part_of_a_count(virtuoso):
    graph = virtuoso.add_graph("".join(f"<urn:e:{at}> <urn:p> {at} .\n" for at in range(5_000)))
    with pytest.raises(QueryError, match="only part of the result"):
        sparqlkg.query(virtuoso.url, SLOW, graph=graph, timeout=1)


def test_virtuoso_keeps_blank_nodes_across_pages(virtuoso):
    graph = virtuoso.add_graph(
        "".join(f"[] <urn:p> {at} ; <urn:q> {at} .\n" for at in range(6_000))
    )
    rows = sparqlkg.query(virtuoso.url, "SELECT ?s ?o { ?s ?p ?o }", graph=graph).terms
    assert (len(rows), len(set(rows)), len(dict(rows))) == (12_000, 6_000, 6_000)


def test_virtuoso_pages_a_union_of_groups(virtuoso):
    graph = virtuoso.add_graph(turtle_of("crowd"))
    branch = """{{ SELECT ({} AS ?n) (SAMPLE(?o) AS ?one) ?s {{ ?s <http://example.org/{}> ?o }}
        GROUP BY ?s HAVING (COUNT(DISTINCT ?o) = 1) }}"""
    query = f"SELECT ?one ?s ?n {{ {branch.format(0, 'seat')} UNION {branch.format(1, 'row')} }}"
    assert len(set(sparqlkg.query(virtuoso.url, query, graph=graph).terms)) == 21_000


def test_virtuoso_gives_doubles_in_full_and_in_order(virtuoso):
    numbers = [f"{at}.123456789" for at in range(30, 0, -1)]
    graph = virtuoso.add_graph("".join(f"[] <urn:p> {each}e0 .\n" for each in sorted(numbers)))
    answer = sparqlkg.query(virtuoso.url, "SELECT ?o { ?s ?p ?o } ORDER BY DESC(?o)", graph=graph)
    assert [value for (value,) in answer.rows] == numbers


def test_virtuoso_needs_a_named_graph(virtuoso):
    graph = virtuoso.add_files([FILMS])
    with pytest.raises(InputError, match=f"server's own settings.*{graph}"):
        sparqlkg.describe(virtuoso.url)


def test_check_catches_virtuoso_without_its_profile(virtuoso):
    result = sparqlkg.check(
        virtuoso.url, graph=virtuoso.add_graph(turtle_of("town")), engine="standard"
    )
    assert (result.row_limit, result.default_graph) == (10_000, "with settings")
    known = ("blank_subjects", "concatenation", "doubles", "exclusion", "truth_values")
    assert faults(result) >= {f"check/{each}" for each in known}
    assert {result.commands[each] for each in ("rules", "refer", "link")} == {"no"}


def test_virtuoso_loses_no_rows_beside_a_distinct_subquery(virtuoso, run):
    """Without `limits_subqueries` it loses rows of some of these graphs, but not in every run."""
    chance = random.Random(0)

    def skewed(number):
        def name(kind, among):
            return f"<urn:g{number}:{kind}:{int(among * chance.random() ** 3)}>"

        return sorted(
            {f"{name('e', 135)} {name('p', 46)} {name('e', 135)} ." for _ in range(6_000)}
        )

    for lines in map(skewed, range(10)):
        graph = run.open(virtuoso.url, virtuoso.add_graph("\n".join(lines)))
        rows = graph.select("keys/properties", scope=Scope(None))
        assert sum(int(count) for _, count in rows) == len(lines)
