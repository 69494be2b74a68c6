"""A default graph that repeats triples stops a run, whatever the engine is called."""

import pytest

import sparqlkg
from scripts.servers.oxigraph import Oxigraph
from sparqlkg.errors import InputError
from sparqlkg.graph import default_graph
from tests.graph.conftest import FILMS
from tests.graph.proxy import Answer

FACTS = [f"<urn:e:{at}> <urn:p> {at} ." for at in range(20)]


@pytest.fixture
def server():
    """A new one, as these tests depend on all its graphs."""
    with Oxigraph() as running:
        running.union = f"{running.url}?union-default-graph"
        yield running


@pytest.fixture(params=["small", "large"])
def size(request, monkeypatch):
    """The first triples of a large graph show no repeat."""
    if request.param == "large":
        monkeypatch.setattr(default_graph, "_FIRST_TRIPLES", 1)


def test_a_triple_in_two_graphs_stops_the_run(server, size, cli):
    first = server.add_graph("\n".join(FACTS))
    server.add_graph(FACTS[7])
    for engine in ((), ("--engine", "standard")):
        outcome = cli("rules", server.union, *engine)
        assert outcome.status == 2
        assert "repeats a triple" in outcome.err
        assert f"with --graph, such as <{first}>" in outcome.err
    assert "with --right-graph" in cli("link", FILMS, server.union).err
    assert sparqlkg.describe(server.url, graph=first).triples == 20
    assert len(sparqlkg.query(server.union, "SELECT * { ?s ?p ?o }").rows) == 21


def test_a_union_of_graphs_that_share_no_triple_is_counted(server, size):
    server.add_graph("\n".join(FACTS[:10]))
    server.add_graph("\n".join(FACTS[10:]))
    assert sparqlkg.describe(server.union).triples == 20


@pytest.mark.parametrize("copied", [0, 5])
def test_a_default_graph_of_its_own_is_counted(server, size, copied):
    server.update(f"INSERT DATA {{ {' '.join(FACTS[: 10 + copied])} }}")
    for _ in range(2):
        server.add_graph("\n".join(FACTS[10:]))
    assert sparqlkg.describe(server.url).triples == 10 + copied


def test_graphs_that_the_url_joins_are_seen_too(server):
    names = [server.add_graph(FACTS[0]) for _ in range(2)]
    with pytest.raises(InputError, match="repeats a triple"):
        sparqlkg.describe(f"{server.url}?default-graph-uri={names[0]}&default-graph-uri={names[1]}")


def test_a_union_that_is_too_large_to_ask_about_stops_the_run(server, proxy, monkeypatch):
    monkeypatch.setattr(default_graph, "_FIRST_TRIPLES", 1)
    server.add_graph("\n".join(FACTS))
    front = proxy(lambda request: Answer(504) if "EXISTS" in request.query else None)
    with pytest.raises(InputError, match=r"may repeat triples.*--graph"):
        sparqlkg.describe(f"{front.url}?union-default-graph")


def test_a_store_that_refuses_named_graphs_is_counted(server, proxy, size):
    server.update(f"INSERT DATA {{ {' '.join(FACTS)} }}")
    front = proxy(lambda request: Answer(400) if "GRAPH" in request.query else None)
    assert sparqlkg.describe(front.url).triples == 20


def test_a_named_graph_that_the_url_overrides_stops_the_run(server):
    first, second = (server.add_graph(fact) for fact in FACTS[:2])
    for url in (server.union, f"{server.url}?default-graph-uri={second}"):
        with pytest.raises(InputError, match="ignores which graph a query names"):
            sparqlkg.describe(url, graph=first)
