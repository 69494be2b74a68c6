"""Saved keys give the same links on the endpoint as on a copy, and as their export does."""

import logging
from collections import Counter

import pyoxigraph
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import sparqlkg
from sparqlkg.linkkeys.forms import forms_of
from sparqlkg.shared import meeting
from sparqlkg.shared.placeholders import find_placeholders
from tests.two_graphs import LEFT, NAMESAKE_KEYS, key, linked_both_ways, namesakes, saved

PREFIX = f"@prefix : <{LEFT}> .\n"
ON_P = [key([["A"]], [["A"]], "eq p p")]


@pytest.fixture
def both(server, tmp_path):
    def link(texts, keys, **options):
        file = saved(tmp_path / "keys.json", keys)
        return linked_both_ways(server, tmp_path, texts, linkkeys=file, **options)

    return link


@pytest.mark.parametrize("options", [{}, {"normalise": False}, {"left_classes": "B"}], ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_any_spelling_links_as_in_a_copy(both, seed, options):
    found, rows = both(namesakes(seed), NAMESAKE_KEYS, **options)
    assert len(found) > 30
    assert rows["linkkeys/meet"]
    assert "linkkeys/facts" not in rows


def test_the_server_decides_every_condition(both):
    left = ':a a :A ; :p "x y", "z" . :b a :A ; :p "x", "y z" . :c a :A ; :p "q", [] .'
    right = ':r a :A ; :p "Z", "y, x", "N/A" . :s a :A ; :p "q", [] . :t a :A ; :p "z" .'
    found, rows = both([PREFIX + left, PREFIX + right], ON_P)
    assert [(each.left, each.right) for each in found] == [(f"{LEFT}a", f"{LEFT}r")]
    assert rows["linkkeys/meet"] == 1


def test_a_blank_rival_lowers_the_confidence_so_the_values_are_copied(both):
    texts = [PREFIX + ":a a :A ; :p 1 . [] a :A ; :p 1 .", PREFIX + ":b a :A ; :p 1 ."]
    found, rows = both(texts, ON_P)
    assert [each.confidence for each in found] == [0.5]
    assert "linkkeys/meet" not in rows


def test_a_server_that_computes_other_fingerprints_is_not_trusted(both, monkeypatch):
    monkeypatch.setattr(meeting, "_number", len)
    found, rows = both([PREFIX + ':a a :A ; :p "é" .', PREFIX + ':b a :A ; :p "e" .'], ON_P)
    assert len(found) == 1
    assert "linkkeys/meet" not in rows


def test_too_many_pairs_are_refused_on_the_endpoint_too(both):
    text = PREFIX + "".join(f":e{at} a :A ; :p 1 .\n" for at in range(20))
    with pytest.raises(sparqlkg.InputError, match="would join 400 pairs"):
        both([text, text], ON_P, max_pairs=300)


def test_what_a_key_lacks_is_reported(both, caplog):
    keys = [key([["A"]], [["B"]], "in typo p")]
    with caplog.at_level(logging.WARNING):
        found, _ = both([PREFIX + ":a a :A ; :p 1 ."] * 2, keys)
    assert not found.links
    missing = f"the left graph has no value for {LEFT}typo; the right graph has no instance of B"
    assert caplog.text.count(missing) == 2


@given(st.lists(st.sampled_from([1, 1, 1, 1, 1, 2, 5, 10, 30]), min_size=8, max_size=40))
@example([10, *[1] * 20])
@example([30, 30, 30, *[1] * 11])
def test_sparql_finds_the_placeholders_that_python_finds(graph_of, counts):
    holders = {f"v{at}": count for at, count in enumerate(counts)}
    holders |= {"N/A": 40, "?": 7, "—": 3, "Non renseigné": 30}
    texts = Counter(holders).elements()
    graph = graph_of("".join(f'<urn:e:{at}> <urn:p> "{x}" .\n' for at, x in enumerate(texts)))
    forms = forms_of(graph, (), None, normalised=True)
    missing = {text for text in holders if not forms.of(f'"{text}"', "urn:p")}
    assert missing == find_placeholders(holders)


def test_the_export_leaves_out_the_same_placeholders(both, files, tmp_path):
    fillers = ["N/A", "Non renseigné", "-", "000", "1900-01-01"] + ["555"] * 6

    def graph(name, more):
        values = [*(f"v{at}" for at in range(30)), "0.00", *fillers]
        rows = (f':{name}{at} a :{name} ; :{name} "{x}" .\n' for at, x in enumerate(values))
        return PREFIX + "".join(rows) + more

    texts = graph("A", ':A1 :A "unknown" .'), graph("B", ':B2 :B "555" .')
    report = sparqlkg.linkkeys(*files(*texts), output=tmp_path / "keys.rq")
    found, rows = both(texts, [each.to_json() for each in report.link_keys])
    store = pyoxigraph.Store()
    store.load("".join(texts), pyoxigraph.RdfFormat.TURTLE)
    exported = store.query((tmp_path / "keys.rq").read_text(encoding="utf-8"))
    expected = {(f"{LEFT}A{at}", f"{LEFT}B{at}") for at in range(31)}
    assert {(each.subject.value, each.object.value) for each in exported} == expected
    assert {(each.left, each.right) for each in found} == expected
    assert report.disjunctions[0].quality.links == rows["linkkeys/meet"] == len(expected)
