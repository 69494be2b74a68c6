"""The plans that `rules` keeps for one engine, or for large graphs, agree with brute force."""

import random

import pytest

from scripts.servers import SERVERS
from sparqlkg.graph.run import Run
from sparqlkg.rules.mining import paths, screening
from sparqlkg.rules.mining.search import mine_rules
from sparqlkg.rules.mining.settings import MiningSettings
from tests.rules import brute_force
from tests.rules.brute_force import named, turtle

# Fuseki's variants are plain SPARQL 1.1, so Oxigraph checks them where there is no Java.
_STAND_IN = "oxigraph-as-fuseki"


@pytest.fixture(scope="module", params=[_STAND_IN, *SERVERS])
def store(request):
    """A server, and the engine that it is taken for."""
    if request.param in (_STAND_IN, "oxigraph"):
        yield request.getfixturevalue("server"), "fuseki" if request.param == _STAND_IN else None
    else:
        request.getfixturevalue("real_servers")
        with SERVERS[request.param]() as server:
            yield server, None


@pytest.fixture
def checked(store, tmp_path):
    """Mines some facts and compares the rules. Gives the queries for each template."""
    server, engine = store

    def check(facts, settings):
        with Run(engine=engine, trace=tmp_path) as run:
            graph = run.open(server.url, server.add_graph(turtle(facts)), "graph")
            found = mine_rules(run, graph, settings)
        by_identity = {brute_force.identity(each.rule): each.measures for each in found}
        expected = brute_force.mined(facts, settings).items()
        heads = settings.heads or {relation for _, relation, _ in facts}
        assert by_identity == {rule: each for rule, each in expected if rule[0].relation in heads}
        assert found
        return graph.profile, lambda name: [at.read_text() for at in tmp_path.glob(f"*-{name}.rq")]

    return check


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("hashed", [True, False])
def test_paths_by_hashing_and_by_lookup(checked, monkeypatch, hashed, seed):
    monkeypatch.setattr(paths, "_LEAST_DENSITY", 0 if hashed else 1_000)
    chance, nodes = random.Random(seed), [*map(named, "efgh"), "_:i", "_:j"]
    facts = {
        (chance.choice(nodes), named(chance.choice("pqr")), chance.choice([*nodes, '"text"']))
        for _ in range(25)
    }
    facts |= {(nodes[0], named("p"), nodes[0]), (nodes[-1], named("q"), nodes[-1])}
    profile, queries = checked(facts, MiningSettings(min_head_size=0, min_pca_confidence=0))
    assert bool(queries("paths_by_lookup")) == (profile.substitutes and not hashed)


def test_a_path_through_a_hub_is_dropped_without_listing_it(checked, monkeypatch):
    for name, value in (("_SMALL_BODY", 0), ("_LEAST_SAVING", 0), ("_SAMPLE", 8)):
        monkeypatch.setattr(screening, name, value)
    people = [f"_:p{at}" if at % 3 else named(f"p{at}") for at in range(12)]
    facts = {(person, named("spouse"), people[at ^ 1]) for at, person in enumerate(people)}
    facts |= {(person, named("city"), named("hub")) for person in people}
    facts |= {(person, named("home"), named(f"h{at // 2}")) for at, person in enumerate(people)}
    settings = MiningSettings(min_head_size=0, min_pca_confidence=0.4, heads=(named("spouse"),))
    _, queries = checked(facts, settings)
    bounded, listed = ("".join(queries(name)) for name in ("fan_outs", "exceeding"))
    assert ("city" in bounded, "home" in bounded) == (True, True)
    assert ("city" in listed, "home" in listed) == (False, True)
