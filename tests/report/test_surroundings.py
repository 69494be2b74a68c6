"""What is fetched for the review page, embedded and on a server."""

import random

import pytest

from sparqlkg import link
from sparqlkg.graph.gateway import rows_of
from sparqlkg.linking.known import Known
from sparqlkg.model.linking import Linking, SideCounts
from sparqlkg.model.links import Evidence, Link
from sparqlkg.report.prepare import prepare_review
from sparqlkg.report.review import Fact, Named
from sparqlkg.report.surroundings import Surroundings
from tests.support import FIXTURES

E = "http://e/"
PREFIX = f"@prefix : <{E}> .\n"
SHOPS = FIXTURES / "library.ttl", FIXTURES / "bookshop.ttl"


def fetched(run, graph, paths=(), values=()):
    surroundings = Surroundings(graph, paths, values)
    surroundings.fetch(run, {f"{E}n0"})
    return surroundings.facts


def walked(triples, node, behind=()):
    """The oracle: a node's facts as nested sorted lists."""
    if node in behind or len(behind) == 4:
        return []
    found = [
        (E + p[1:], walked(triples, o, (*behind, node)) if o[0] == "_" else o.strip('"'))
        for s, p, o in triples
        if s == node
    ]
    return sorted(found, key=repr)


def flattened(facts):
    def plain(value):
        if isinstance(value, Named):
            return value.name.replace(E, ":")
        return value if isinstance(value, str) else flattened(value)

    return sorted(((x.step, plain(value)) for x in facts for value in x.values), key=repr)


@pytest.mark.parametrize("seed", range(5))
def test_facts_are_those_of_a_brute_force_walk(run, graph_of, seed):
    chance = random.Random(seed)
    nodes = [f":n{at}" for at in range(4)] + [f"_:b{at}" for at in range(6)]
    triples = {(":n0", ":p", "_:b0"), (":n0", ":q", ":n1"), (":n1", ":p", '"x"')} | {
        (chance.choice(nodes), chance.choice([":p", ":q"]), chance.choice([*nodes, '"x"', '"y"']))
        for _ in range(18)
    }
    facts = fetched(run, graph_of(PREFIX + "".join(f"{s} {p} {o} .\n" for s, p, o in triples)))
    assert {f"{E}n0", f"{E}n1"} <= facts.keys()
    for name, own in facts.items():
        assert flattened(own) == walked(triples, name.replace(E, ":"))


def test_only_the_backward_steps_of_the_evidence_are_followed(run, graph_of):
    graph = graph_of(PREFIX + ':b :by :n0; :title "T" . [] :by :n0; :year "9" . :c :likes :n0 .')
    facts = fetched(run, graph, [(f"^{E}by", f"{E}title")])
    blank = (Fact(f"{E}by", (Named(f"{E}n0"),)), Fact(f"{E}year", ("9",)))
    assert facts[f"{E}n0"] == (Fact(f"^{E}by", (Named(f"{E}b"), blank)),)
    assert facts[f"{E}b"][1] == Fact(f"{E}title", ("T",))
    assert f"{E}c" not in facts


def test_a_long_list_is_cut_but_keeps_its_evidence(run, graph_of):
    rows = "".join(f':n0 :p "v{at}"; :q [ :r "w{at}" ] .\n' for at in range(10, 60))
    texts, blanks = fetched(run, graph_of(PREFIX + rows), values={"v59", "w58"})[f"{E}n0"]
    assert (len(texts.values), texts.values[-1], texts.left_out) == (21, "v59", 29)
    assert (blanks.values[-1], blanks.left_out) == ((Fact(f"{E}r", ("w58",)),), 29)


def test_a_link_without_queries_gets_ones_that_run(run, graph_of):
    graph = graph_of(PREFIX + ':a :p [ :q "x" ]; :r "y" . :c :s :b; :t "x" . :d :u "z" .')
    evidence = Evidence((f"{E}p", f"{E}q"), (f"^{E}s", f"{E}t"), "x", "x", 1, 1)
    links = Link(f"{E}a", f"{E}b", 1, (evidence,)), Link(f"{E}d", f"{E}d", 1)
    linking = Linking(links, SideCounts(2, 0), SideCounts(2, 0))
    first, second = prepare_review(run, SHOPS, [graph] * 2, linking, "keys", Known()).linking

    def answer(query):
        return rows_of(bytes(graph.backend.run(query, "SELECT").body))

    assert answer(first.left_sparql) == answer(first.right_sparql) == [['"x"']]
    assert answer(second.left_sparql) == [[f"<{E}u>", '"z"']]


def test_facts_are_fetched_only_for_a_page_which_is_always_the_same(tmp_path, capsys):
    link(*SHOPS, output=tmp_path / "links.tsv", show_sparql=True)
    assert "report/facts" not in capsys.readouterr().err
    link(*SHOPS, output=tmp_path / "one.html", show_sparql=True, workers=1)
    assert "report/facts" in capsys.readouterr().err
    link(*SHOPS, output=tmp_path / "two.HTML", workers=3)
    assert (tmp_path / "one.html").read_bytes() == (tmp_path / "two.HTML").read_bytes()
