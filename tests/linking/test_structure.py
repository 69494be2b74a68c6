"""Links that spread along edges: each part against brute force, and then the whole."""

import math
import random
from collections import Counter
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sparqlkg
from sparqlkg.linking.structure.edges import Edges
from sparqlkg.linking.structure.grounding import NEVER, ground
from sparqlkg.linking.structure.rates import RateCounter
from sparqlkg.linking.structure.spreading import mutual_best
from sparqlkg.linking.structure.support import find_support
from sparqlkg.model.links import Step
from sparqlkg.shared.arrays import pairs_of

SIZE = 5
nodes = st.integers(0, SIZE - 1)
graphs = st.sets(
    st.tuples(nodes, st.sampled_from("pq"), nodes).filter(lambda edge: edge[0] != edge[2]),
    min_size=1,
    max_size=14,
)
matchings = st.lists(st.tuples(nodes, nodes), unique_by=(lambda x: x[0], lambda x: x[1]))


class Side(SimpleNamespace):
    def __len__(self):
        return SIZE


def edges_of(facts):
    names = sorted({name for _, name, _ in facts})
    ends = {(name,): pairs_of((a, b) for a, p, b in facts if p == name) for name in names}
    steps = {(name,): (Step(name, False),) for name in names}
    return Edges(Side(neighbours=ends, steps=steps, terms=np.arange(SIZE)))


def both_ways(facts):
    return facts | {(stop, f"^{name}", start) for start, name, stop in facts}


def squares(left, right, pairs, links):
    return sorted(
        ((a, b), p, q, (c, d))
        for (a, p, c), (b, q, d) in product(both_ways(left), both_ways(right))
        if (a, b) in pairs and (c, d) in links
    )


@given(graphs, graphs, matchings)
def test_support_is_every_two_edges_from_a_pair_to_a_link(left, right, links):
    edges, pairs = (edges_of(left), edges_of(right)), list(product(range(SIZE), repeat=2))
    support = find_support(edges, pairs_of(pairs), pairs_of(links))
    rows = zip(support.pairs, *support.relations(edges), *support.links(edges), strict=True)
    found = [(pairs[n], *edges[0].paths[p], *edges[1].paths[q], (c, d)) for n, p, q, c, d in rows]
    assert sorted(found) == squares(left, right, pairs, links)


@settings(max_examples=40)
@given(graphs, graphs, matchings)
def test_sparql_counts_how_often_two_relations_agree(run, left, right, links):
    edges = edges_of(left), edges_of(right)
    cells = RateCounter(run, edges).rates(pairs_of(links)).agreements.tocoo()
    found = {
        (*edges[0].paths[p], *edges[1].paths[q]): count
        for p, q, count in zip(cells.row, cells.col, cells.data, strict=True)
    }
    assert found == Counter((p, q) for _, p, q, _ in squares(left, right, links, links))


@given(
    st.lists(st.tuples(st.integers(-9, 9), st.integers(-1, 3)), min_size=SIZE, max_size=SIZE),
    st.lists(st.tuples(nodes, nodes, st.integers(1, 3)), max_size=12),
)
def test_each_link_rests_on_earlier_ones_and_the_surest_comes_first(links, gifts):
    order, leads = [], []
    while True:
        received = [sum(w for a, b, w in gifts if b == n and a in order) for n in range(SIZE)]
        ready = [n for n in range(SIZE) if n not in order and received[n] > links[n][1]]
        if not ready:
            break
        order.append(best := max(ready, key=lambda n: links[n][0] + received[n]))
        leads.append(min([*leads, links[best][0] + received[best]]))
    found = ground(*np.array(links, float).T, *np.array(gifts, int).reshape(-1, 3).T)
    assert found.turns.tolist() == [order.index(n) if n in order else NEVER for n in range(SIZE)]
    assert found.leads[order].tolist() == leads


@given(st.dictionaries(st.tuples(nodes, nodes), st.integers(0, 4), min_size=1))
def test_mutual_best_pairs_are_a_matching_with_every_clear_leader(scored):
    scores = np.array(list(scored.values()), float)
    is_link = mutual_best(pairs_of(scored), scores, scores > 0)
    links = [pair for pair, is_one in zip(scored, is_link, strict=True) if is_one]
    assert len({a for a, _ in links}) == len({b for _, b in links}) == len(links)
    for (a, b), score in scored.items():
        rivals = [other for (c, d), other in scored.items() if (a == c) != (b == d)]
        assert (a, b) in links or score <= max([0, *rivals])


def web(folder, size=400, named=0.1, hubs=0, bare=0, seed=1):
    """Two copies of a random graph. A name is the same in both or has nothing in common.

    The right turns one relation round, and splits another. The last `bare` nodes have no facts.
    """
    chance = random.Random(seed)
    subjects = range(size - bare)
    facts = {(n, chance.randrange(4), chance.randrange(size)) for n in subjects for _ in range(3)}
    facts |= {(n % len(subjects), 4, n) for n in range(len(subjects), size)}
    facts |= {(n, 5, n % hubs) for n in subjects if hubs}

    def name():
        return " ".join("".join(chance.sample("bcdfgklmnprstaeiou", 7)) for _ in "ab")

    names = {n: name() for n in subjects if chance.random() < named}
    places = range(size), chance.sample(range(size), size)
    iris = [
        [f"http://{side}.example/e{n}" for n in own] for side, own in zip("ab", places, strict=True)
    ]
    for side, own in zip("ab", iris, strict=True):
        lines = [f'<{own[n]}> <urn:{side}:name> "{names.get(n) or name()}" .' for n in subjects]
        lines *= bool(named)
        for start, relation, stop in sorted(facts):
            if side == "b" and relation == 0 and stop in subjects:
                start, stop = stop, start
            relation += 10 * (side == "b" and relation == 1 and start % 2)
            lines.append(f"<{own[start]}> <urn:{side}:{side}{relation}> <{own[stop]}> .")
        (folder / f"{side}.nt").write_text("\n".join(lines))
    return (folder / "a.nt", folder / "b.nt"), list(zip(*iris, strict=True))


def known_file(folder, pairs):
    (folder / "known.tsv").write_text("".join(f"{a}\t{b}\n" for a, b in pairs))
    return folder / "known.tsv"


@pytest.fixture(scope="module")
def spread(tmp_path_factory):
    sides, truth = web(tmp_path_factory.mktemp("web"), hubs=2, bare=30)
    return sides, truth, sparqlkg.link(*sides)


def test_a_few_names_spread_to_the_whole_graph_past_hubs_and_differing_names(spread):
    _, truth, result = spread
    score = sparqlkg.score(result, truth)
    assert score.precision == 1
    assert score.recall > 0.95


def test_inverse_and_split_relations_correspond(spread):
    found = {(*x.left, *x.right) for x in spread[2].properties if x.measure == "link"}
    assert {("urn:a:a0", "^urn:b:b0"), ("urn:a:a1", "urn:b:b1"), ("urn:a:a1", "urn:b:b11")} <= found
    assert ("urn:a:a2", "urn:b:b3") not in found


def test_no_link_supports_itself_through_a_circle(spread):
    rests_on = {
        (link.left, link.right): {
            (x.left_value, x.right_value) for x in link.evidence if x.aspect == "link"
        }
        for link in spread[2]
    }
    assert sum(map(bool, rests_on.values())) > 300
    while roots := [link for link, others in rests_on.items() if not others & rests_on.keys()]:
        for link in roots:
            del rests_on[link]
    assert not rests_on


def test_a_reason_names_the_linked_neighbours_and_its_queries_find_the_link(spread):
    sides, _, result = spread
    links = [link for link in result if link.evidence[0].left_label][::60]
    assert links
    for link in links:
        first = link.evidence[0]
        assert f'<{first.left_value}> <urn:a:name> "{first.left_label}"' in sides[0].read_text()
        assert f"“{first.left_label}” linked to " in link.reason
        for side, query, entity in zip(
            sides, (link.left_sparql, link.right_sparql), (link.left, link.right), strict=True
        ):
            assert sparqlkg.query(side, query).terms == ((f"<{entity}>",),)


def test_an_entity_that_is_only_an_object_is_linked_and_explained(spread):
    sides, truth, result = spread
    linked = [pair for pair in truth[-30:] if pair in {(x.left, x.right) for x in result}]
    assert len(linked) >= 25
    explained = sparqlkg.explain(*sides, *linked[0])
    assert explained.link in list(result)
    odds = explained.pair.confidence / max(1 - explained.pair.confidence, 1e-4)
    assert min(explained.pair.score, 5) == pytest.approx(min(math.log(odds), 5), abs=0.1)


def test_graphs_without_values_link_from_known_links_of_bare_entities_too(tmp_path):
    sides, truth = web(tmp_path, named=0, bare=30)
    assert "--known" in sparqlkg.link(*sides).why_none
    result = sparqlkg.link(*sides, known=known_file(tmp_path, truth[-60:]))
    assert sparqlkg.score(result, truth).f1 > 0.95


def test_a_wrong_seed_is_undone(tmp_path):
    sides, truth = web(tmp_path)
    for side, entity in zip(sides, (truth[7][0], truth[8][1]), strict=True):
        lines = [
            x
            for x in side.read_text().split("\n")
            if not x.startswith(f"<{entity}> <urn:{side.stem}:name")
        ]
        side.write_text("\n".join([*lines, f'<{entity}> <urn:{side.stem}:name> "Ada Quill" .']))
    assert {truth[7], truth[8]} <= {(link.left, link.right) for link in sparqlkg.link(*sides)}


def test_unrelated_graphs_with_a_few_namesakes_do_not_grow_together(tmp_path):
    (left, right), _ = web(tmp_path, named=0.05)
    names = [line for line in right.read_text().split("\n") if ":name>" in line]
    (tmp_path / "other").mkdir()
    (_, other), _ = web(tmp_path / "other", named=0, seed=2)
    right.write_text("\n".join([*names, other.read_text()]))
    assert sum(link.evidence[0].aspect == "link" for link in sparqlkg.link(left, right)) <= 4
