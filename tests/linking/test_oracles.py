"""Each step of the automatic linker against brute force."""

import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import sparqlkg
from sparqlkg.linking import tuning
from sparqlkg.linking.blocking import key_join
from sparqlkg.linking.decision.assignment import assign, choose
from sparqlkg.linking.describe.paths import describe_entities
from sparqlkg.linking.reasons.identification import Atom, GraphScope, single_out
from sparqlkg.model.links import Step
from sparqlkg.shared.arrays import best_other, pairs_of, ranks
from sparqlkg.shared.selection import Selection

NODES = ["<n:0>", "<n:1>", "<n:2>", "_:a", "_:b"]
triples = st.sets(
    st.tuples(
        st.sampled_from(NODES),
        st.sampled_from(["<p:0>", "<p:1>"]),
        st.sampled_from([*NODES, '"x"', '"y"', "<leaf:0>"]),
    ),
    min_size=1,
    max_size=10,
)


def turtle(facts):
    return "".join(f"{s} {p} {o} .\n" for s, p, o in sorted(facts))


def walk(facts, entity, path):
    ends = {entity}
    for step in path:
        edges = [
            (o, s) if step[0] == "^" else (s, o)
            for s, p, o in facts
            if p == f"<{step.lstrip('^')}>"
        ]
        ends = {stop for start, stop in edges if start in ends} - {entity}
    return ends


@settings(max_examples=20)
@given(facts=triples)
def test_descriptions_are_the_ends_of_walks(run, graph_of, facts):
    required = [("p:0", "p:1", "p:0"), ("p:1", "^p:0", "p:1"), ("^p:1", "p:0")]
    found = describe_entities(run, graph_of(turtle(facts)), None, required)
    subjects = {s for s, _, _ in facts}
    assert found.entities.terms == sorted(s for s in subjects if s[0] == "<")
    for path in {*found.values, *required, ("p:0",), ("p:1",)}:
        expected = [
            (at, end)
            for at, entity in enumerate(found.entities.terms)
            for end in sorted(walk(facts, entity, path))
            if end not in subjects and end[0] != "_"
        ]
        assert found.values.get(path, []) == expected


holdings = st.lists(st.lists(st.booleans(), min_size=5, max_size=5), min_size=1, max_size=6)


@given(left=holdings, right=holdings, budget=st.integers(0, 40))
def test_the_join_gives_all_pairs_of_the_rarest_keys(run, monkeypatch, left, right, budget):
    monkeypatch.setattr(tuning, "JOIN_ROWS", (budget, 0))
    monkeypatch.setattr(tuning, "ROWS_AT_ONCE", 3)
    by_key = [
        {
            (a, b)
            for a, b in product(range(len(left)), range(len(right)))
            if left[a][key] and right[b][key]
        }
        for key in range(5)
    ]
    sizes = [len(each) for each in by_key]
    fits = [size == 1 or sum(other for other in sizes if other <= size) <= budget for size in sizes]
    found, holders = key_join.join_on_rare_keys(
        run, tuple(sparse.csr_array(np.array(side, float)) for side in (left, right))
    )
    assert holders.prod(axis=0).tolist() == sizes
    assert list(zip(*found, strict=True)) == sorted(
        {pair for each, fit in zip(by_key, fits, strict=True) if fit for pair in each}
    )


def exact_beliefs(edges, scores):
    """Sums over every one-to-one set of links."""
    mass, total = np.zeros(len(edges)), 0.0
    for taken in product((False, True), repeat=len(edges)):
        links = [edge for edge, is_taken in zip(edges, taken, strict=True) if is_taken]
        if len({a for a, _ in links}) == len({b for _, b in links}) == len(links):
            weight = math.exp(scores[list(taken)].sum())
            mass, total = mass + weight * np.array(taken), total + weight
    return mass / total


ONE_GROUP = [[np.zeros(4, int)]] * 2
NO_COPIES = (np.zeros(4, bool), np.zeros(4, bool))


@given(
    st.dictionaries(
        st.sampled_from([(0, 0), (0, 1), (1, 1), (2, 1), (2, 2), (2, 3), (3, 3)]),
        st.floats(-8, 60),
        min_size=1,
    )
)
def test_beliefs_are_exact_without_cycles(scored):
    pairs, scores = pairs_of(scored), np.array(list(scored.values()))
    beliefs, priors = assign(ONE_GROUP, pairs, scores, NO_COPIES)
    assert beliefs == pytest.approx(exact_beliefs(list(scored), scores + priors), abs=1e-6)
    links = pairs.take(choose(pairs, beliefs, 0, NO_COPIES))
    assert len(set(links.left)) == len(set(links.right)) == links.size > 0


@given(st.lists(st.floats(10, 14), min_size=4, max_size=4))
def test_links_that_could_be_swapped_are_not_overrated(scores):
    edges, scores = [(0, 0), (0, 1), (1, 0), (1, 1)], np.array(scores)
    beliefs, priors = assign(ONE_GROUP, pairs_of(edges), scores, NO_COPIES)
    exact = exact_beliefs(edges, scores + priors)
    assert (beliefs <= np.maximum(exact + 0.01, 0.5)).all()
    assert (beliefs[exact > 0.7] >= exact[exact > 0.7] - 0.05).all()


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(-3, 5))))
def test_ranks_and_rivals(items):
    groups, scores = pairs_of(items)
    places, rivals = ranks(groups, scores * 1.0), best_other(groups, scores * 1.0)
    for at, (group, score) in enumerate(items):
        others = [(s, -i) for i, (g, s) in enumerate(items) if g == group and i != at]
        assert places[at] == sum(other > (score, -at) for other in others)
        assert rivals[at] == max([*others, (0,)])[0]


@settings(max_examples=15)
@given(
    rows=st.lists(st.lists(st.sampled_from("ab"), min_size=3, max_size=3), min_size=1, max_size=6)
)
def test_the_expression_is_a_shortest_one(run, graph_of, rows):
    graph = graph_of(
        "".join(
            f'<n:{n}> <p:{p}> [ <p:v> "{v}" ] .\n'
            for n, row in enumerate(rows)
            for p, v in enumerate(row)
        )
    )

    def atom(prop, value):
        path = (Step(f"<p:{prop}>", False), Step("<p:v>", False))
        return Atom(path, f'"{value}"', sum(row[prop] == value for row in rows))

    links = [[(atom(*fact),) * 2 for fact in enumerate(row)] for row in rows]
    chosen = single_out([GraphScope(run, Selection(graph, None))] * 2, links, [(0, 1)] * len(rows))
    subsets = [(0,), (1,), (2,), (0, 1), (0, 2), (1, 2), (0, 1, 2)]
    for row, places in zip(rows, chosen, strict=True):
        unique = [
            each
            for each in subsets
            if sum(all(other[p] == row[p] for p in each) for other in rows) == 1
        ]
        shortest = [each for each in unique if len(each) == len(unique[0])]
        assert tuple(sorted(places)) in (shortest or [()])


VALUES = [
    '"red fox"',
    '"Red Fox!"',
    '"blue whale"',
    '"grey heron"',
    "7",
    "7.5",
    '"1/2/2020"',
    '""',
    '"東京"',
]
small_graphs = st.sets(
    st.tuples(
        st.sampled_from([*NODES, "<n:3>"]),
        st.sampled_from(["<p:0>", "<p:1>", "<p:2>"]),
        st.sampled_from([*NODES, *VALUES]),
    )
    | st.tuples(st.sampled_from(NODES), st.just("a"), st.sampled_from(["<c:0>", "<c:1>"])),
    min_size=1,
    max_size=18,
)


@pytest.mark.filterwarnings("error")
@given(
    one=small_graphs,
    other=small_graphs,
    shared=small_graphs,
    duplicates=st.sampled_from(["auto", "none", "both"]),
)
def test_any_small_graphs_link_the_same_both_ways(tmp_path, one, other, shared, duplicates):
    paths = tmp_path / "a.ttl", tmp_path / "b.ttl"
    for path, facts in zip(paths, (one, other), strict=True):
        path.write_text(turtle(facts | shared), encoding="utf-8")
    forth, back = (sparqlkg.link(*sides, duplicates=duplicates) for sides in (paths, paths[::-1]))
    assert {(a.left, a.right, a.confidence) for a in forth} == {
        (b.right, b.left, b.confidence) for b in back
    }
    assert all(0.5 <= link.confidence <= 1 for link in forth)
    assert bool(forth.why_none) == (not forth.links)
