import json
import re
from collections import Counter
from itertools import combinations, permutations

import pyoxigraph
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sparqlkg.linkkeys import pairs as pair_descriptions
from sparqlkg.linkkeys.command import linkkeys
from sparqlkg.linkkeys.construct import construct_query
from sparqlkg.linkkeys.forms import Forms
from sparqlkg.linkkeys.linker import link_by_linkkeys
from sparqlkg.linkkeys.settings import Settings
from tests.linkkeys import oracle
from tests.linkkeys.oracle import Side, graphs, turtle

OPTIONS = st.fixed_dictionaries(
    {"normalise": st.booleans(), "inverses": st.booleans(), "paths": st.booleans()}
)


def figures(quality):
    return quality.coverage, quality.discriminability, quality.hmean


@given(graphs("l"), graphs("r"), OPTIONS)
def test_candidates_and_their_measures(source, left, right, options):
    (one, left_graph), (other, right_graph) = source(turtle(left)), source(turtle(right))
    reference = {(f"{oracle.EX}l{number}", f"{oracle.EX}r{number}") for number in range(3)}
    report = linkkeys(
        one, other, left_graph=left_graph, right_graph=right_graph, reference=reference, **options
    )
    sides = Side(left, **options), Side(right, **options)
    assert sorted(each.key for each in report.candidates) == sorted(oracle.candidates(*sides))
    for each in report.candidates:
        links, quality = oracle.links(*sides, each.key), each.quality
        assert (quality.links, quality.exact) == (len(links), True)
        assert figures(quality) == oracle.measures(*sides, each.key.classes, links)
        correct = len(oracle.named(links) & reference)
        assert (quality.precision, quality.recall) == (correct / len(links), correct / 3)
        assert quality.f1 == 2 * correct / (len(links) + 3)
    for classes in {each.key.classes for each in report.candidates}:
        ranked = [each for each in report.candidates if each.key.classes == classes]
        assert [each.rank for each in ranked] == list(range(1, len(ranked) + 1))
        assert sorted(ranked, key=lambda each: -each.quality.hmean) == ranked


@given(graphs("l"), graphs("r"), st.sampled_from([0, 0.25, 1 / 3, 0.5, 0.9, 1]))
def test_partitions_and_their_groups(files, left, right, threshold):
    report = linkkeys(*files(turtle(left), turtle(right)), similarity=threshold, partitions=True)
    sides = Side(left), Side(right)
    partitions = [oracle.partition(oracle.links(*sides, each.key)) for each in report.candidates]
    for each, blocks in zip(report.candidates, partitions, strict=True):
        names = [sorted(e[1:] if e[0] == "<" else "[]" for e in block) for block in blocks]
        assert sorted(sorted(a + b) for a, b in each.partition) == sorted(names)
    places = range(len(partitions))
    equal = [[i, j] for i, j in combinations(places, 2) if partitions[i] == partitions[j]]
    assert report.to_json()["redundant"] == equal

    def similarity(i, j):
        return len(partitions[i] & partitions[j]) / len(partitions[i] | partitions[j])

    represented = [at for group in report.similar_groups for at in group.members[1:]]
    assert len(represented) == len(set(represented))
    for group in report.similar_groups:
        assert group.similarities == tuple(similarity(group.members[0], at) for at in group.members)
        assert min(group.similarities) >= threshold
        means = [report.candidates[at].quality.hmean for at in group.members]
        assert means[0] == max(means)
    representatives = set(places) - set(represented)
    assert all(similarity(i, j) < threshold for i, j in combinations(representatives, 2))


@settings(max_examples=15)
@given(graphs("l"), graphs("r"))
def test_the_picture_of_the_partitions_has_their_order(files, tmp_path, left, right):
    path = tmp_path / "x.partitions.dot"
    report = linkkeys(*files(turtle(left), turtle(right)), output=path)
    sides = Side(left), Side(right)
    partitions = [oracle.partition(oracle.links(*sides, each.key)) for each in report.candidates]
    shown = [int(each) for each in re.findall(r"k(\d+) \[label", path.read_text())]
    distinct = len({frozenset(each) for each in partitions})
    assert len({frozenset(partitions[at]) for at in shown}) == len(shown) == min(distinct, 30)
    above = {
        (i, j)
        for i, j in permutations(shown, 2)
        if all(any(block <= wider for wider in partitions[i]) for block in partitions[j])
    }
    nearest = {(i, j) for i, j in above if not any({(i, k), (k, j)} <= above for k in shown)}
    edges = re.findall(r"k(\d+) -> k(\d+)", path.read_text())
    assert {(int(i), int(j)) for i, j in edges} == nearest


@settings(max_examples=20)
@given(graphs("l", 9), graphs("r", 9))
def test_the_exhaustive_search_finds_the_best_of_all_subsets(files, left, right):
    left, right = ({each for each in graph if each[1] != oracle.TYPE} for graph in (left, right))
    sides = Side(left), Side(right)
    keys = sorted(oracle.candidates(*sides))
    assume(0 < len(keys) <= 10)
    links = {key: oracle.links(*sides, key) for key in keys}

    def hmean(members):
        return oracle.measures(*sides, keys[0].classes, set().union(*map(links.get, members)))[2]

    def is_antichain(members):
        return not any(
            links[a] < links[b] or links[b] < links[a] for a, b in combinations(members, 2)
        )

    paths = files(turtle(left), turtle(right))
    antichains = [set(each) for each in oracle.subsets(keys) if is_antichain(each)]
    for strategy in ("top-k", "expand-best", "exhaustive"):
        report = linkkeys(*paths, strategy=strategy, patience=1024)
        (best,) = report.disjunctions
        assert set(report.link_keys) in antichains
        assert (
            best.quality.hmean == hmean(report.link_keys) == max(map(hmean, oracle.subsets(keys)))
        )
        assert best.antichains == len(antichains)
        assert best.maximal_antichains == sum(
            not any(a < b for b in antichains) for a in antichains
        )


@settings(max_examples=25)
@given(graphs("l"), graphs("r"), OPTIONS)
def test_linking_applies_the_best_disjunctions(run, source, left, right, options):
    (one, left_graph), (other, right_graph) = source(turtle(left)), source(turtle(right))
    report = linkkeys(one, other, left_graph=left_graph, right_graph=right_graph, **options)
    opened = run.open(one, left_graph, "left"), run.open(other, right_graph, "right")
    links = link_by_linkkeys(run, *opened, settings=Settings(**options))
    sides = Side(left, **options), Side(right, **options)
    expected = oracle.named(oracle.links(*sides, *report.link_keys))
    assert [(each.left, each.right) for each in links] == sorted(expected)
    assert all(each.evidence and 0 < each.confidence <= 1 for each in links)
    for each in report.disjunctions:
        pairs = oracle.links(*sides, *(report.candidates[at].key for at in each.members))
        assert each.quality.links == len(pairs)
        assert figures(each.quality) == oracle.measures(*sides, each.classes, pairs)


@given(graphs("l"), graphs("r"), st.booleans(), st.randoms())
def test_saved_keys_generate_their_links(run, graph_of, tmp_path, left, right, normalise, random):
    sides = [Side(each, normalise=normalise, inverses=True, paths=True) for each in (left, right)]
    candidates = sorted(oracle.candidates(*sides))
    assume(candidates)
    keys = random.choices(candidates, k=2)
    saved = tmp_path / "keys.json"
    records = [key.to_json() for key in keys]
    saved.write_text(json.dumps({"normalise": normalise, "link_keys": records}))
    opened = graph_of(turtle(left), "left"), graph_of(turtle(right), "right")
    links = link_by_linkkeys(run, *opened, saved=saved)
    assert {(each.left, each.right) for each in links} == oracle.named(oracle.links(*sides, *keys))


IN_ORDER = [value for value in oracle.VALUES if value != '"D, ç']


@settings(max_examples=25)
@given(graphs("l", values=IN_ORDER), graphs("r", values=IN_ORDER), st.booleans(), st.randoms())
def test_the_construct_query_generates_the_links(left, right, normalise, random):
    sides = [Side(each, normalise=normalise, inverses=True, paths=True) for each in (left, right)]
    candidates = sorted(oracle.candidates(*sides))
    assume(candidates)
    keys = random.choices(candidates, k=2)
    store = pyoxigraph.Store()
    for triples, name in ((left, "urn:left"), (right, "urn:right")):
        graph = pyoxigraph.NamedNode(name)
        store.load(turtle(triples), pyoxigraph.RdfFormat.TURTLE, to_graph=graph)
    forms = [Forms(side, {} if normalise else None) for side in "lr"]
    query = construct_query(keys, ["<urn:left>", "<urn:right>"], Counter(), forms)
    found = {(each.subject.value, each.object.value) for each in store.query(query)}
    assert found == oracle.named(oracle.links(*sides, *keys))


@given(graphs("l", 30, ['"a', '"b', '"e']), graphs("r", 30, ['"a', '"b', '"e']), st.integers(1, 40))
def test_a_bound_gives_true_candidates_and_lower_bounds(files, monkeypatch, left, right, max_pairs):
    monkeypatch.setattr(pair_descriptions, "CHEAP_ROWS_PER_HOLDER", 1)
    common = [{(f"<{oracle.EX}{s}{n}", f"{oracle.EX}{s}/p", '"a') for n in range(4)} for s in "lr"]
    left, right = left | common[0], right | common[1]
    report = linkkeys(*files(turtle(left), turtle(right)), max_pairs=max_pairs)
    sides = Side(left), Side(right)
    candidates = oracle.candidates(*sides)
    assert report.inexact or {each.key for each in report.candidates} == candidates
    for each in report.candidates:
        links = oracle.links(*sides, each.key)
        true = oracle.measures(*sides, each.key.classes, links)
        assert each.key in candidates
        assert all(ours <= theirs for ours, theirs in zip(figures(each.quality), true, strict=True))
        if each.quality.exact:
            assert (each.quality.links, figures(each.quality)) == (len(links), true)
