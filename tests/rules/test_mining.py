import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scripts.benchmarks.rules import counts_in
from sparqlkg import InputError
from sparqlkg.rules import patterns
from sparqlkg.rules.commands import rules
from sparqlkg.rules.mining import screening
from sparqlkg.rules.mining.search import mine_rules
from sparqlkg.rules.mining.settings import MiningSettings
from tests.rules import brute_force
from tests.rules.brute_force import EX, graphs, turtle
from tests.support import FIXTURES

COMMUTERS = FIXTURES / "rules" / "commuters.ttl"

THRESHOLDS = st.fixed_dictionaries(
    {
        "min_head_coverage": st.sampled_from([0, 0.3, 1]),
        "min_pca_confidence": st.sampled_from([0, 0.1, 0.5, 1]),
        "min_std_confidence": st.sampled_from([0, 0.4]),
        "min_support": st.sampled_from([0, 2]),
        "min_head_size": st.sampled_from([0, 3]),
    }
)


@pytest.fixture
def agrees(run, graph_of, monkeypatch):
    # Tiny graphs would never be screened otherwise.
    monkeypatch.setattr(screening, "_SMALL_BODY", 0)
    monkeypatch.setattr(screening, "_LEAST_SAVING", 0)

    def check(facts, chosen):
        found = mine_rules(run, graph_of(turtle(facts)), chosen)
        by_identity = {brute_force.identity(each.rule): each.measures for each in found}
        assert len(by_identity) == len(found)
        assert by_identity == brute_force.mined(facts, chosen)

    return check


@settings(max_examples=20)
@given(graphs(["e", "f", "g", "h", "_:i"], "pqr", 25, 6), THRESHOLDS, st.sampled_from([0, 8]))
def test_three_atoms_agree_with_brute_force(agrees, monkeypatch, facts, thresholds, lookup_cost):
    monkeypatch.setattr(patterns, "LOOKUP_COST", lookup_cost)
    agrees(facts, MiningSettings(**thresholds))


@settings(max_examples=4)
@given(graphs(["e", "f", "g", "_:h"], "pq", 12, 6), st.sampled_from([0.1, 0.6]))
def test_four_atoms_agree_with_brute_force(agrees, facts, confidence):
    agrees(facts, MiningSettings(min_pca_confidence=confidence, min_head_size=0, max_atoms=4))


@settings(max_examples=4)
@given(graphs(["e", "f", "g", "_:h"], "pq", 12, 6), st.sampled_from([0, 0.3]))
def test_constants_agree_with_brute_force(agrees, facts, coverage):
    agrees(facts, MiningSettings(min_head_coverage=coverage, min_head_size=0, constants=True))


def test_four_atoms_with_constants_agree_with_brute_force(agrees):
    nodes = {"e": f"<{EX}e>", "f": "_:f", "g": "_:g", "h": "_:h"}
    facts = {
        (nodes[s], f"<{EX}p>", nodes[o]) for s, o in ("ef", "fe", "fg", "ge", "gh", "eh", "hh")
    }
    agrees(facts, MiningSettings(min_head_size=0, max_atoms=4, constants=True))


def test_the_rules_are_those_of_amie(data, tmp_path):
    folder, output = data / "graphs" / "litwd1k", tmp_path / "rules.tsv"
    rules(folder / "train.tsv", output=output)
    found = counts_in(output.read_text())
    assert len(found) == 435
    assert found == counts_in((folder / "amie.out").read_text())


def test_a_share_is_the_decimal_that_was_typed():
    assert MiningSettings(min_head_coverage=0.07).least_support(100) == 7


def test_a_named_head_may_be_small_and_labels_come_from_the_graph(source):
    path, graph = source(COMMUTERS.read_text())
    best = rules(path, graph=graph, heads="livesIn").rules[0]
    assert best.rule == f"?a  {EX}worksIn  ?b   => ?a  {EX}livesIn  ?b"
    assert best.text == "works in(?a, ?b) => lives in(?a, ?b)"
    assert (best.support, best.body_size, best.pca_body_size) == (6, 11, 10)


def test_a_label_file_wins_over_the_graph(tmp_path):
    (tmp_path / "labels.tsv").write_text(f"{EX}livesIn\twoont in\n")
    found = rules(COMMUTERS, heads="livesIn", labels=tmp_path / "labels.tsv")
    assert found.rules[0].text == "works in(?a, ?b) => woont in(?a, ?b)"


def test_the_output_does_not_depend_on_workers(cli):
    flags = ("--min-head-size", 1, "--constants", "--min-support", 2, "--json")
    one, three = (cli("rules", COMMUTERS, *flags, "--workers", n).out for n in (1, 3))
    assert one == three
    assert len(json.loads(one)["rules"]) > 10


def test_a_small_graph_says_why_it_has_no_rules(cli):
    outcome = cli("rules", COMMUTERS)
    assert (outcome.status, outcome.out) == (0, "0 rules.\n")
    assert "--min-head-size" in outcome.err


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("min_head_coverage", 1.5, "--min-head-coverage must be a number from 0 to 1"),
        ("min_pca_confidence", math.nan, "--min-pca-confidence must be a number from 0 to 1"),
        ("min_support", -1, "--min-support must be a whole number of at least 0"),
        ("max_atoms", 5, "--max-atoms must be a whole number from 2 to 4"),
        ("heads", "liveIn", "The nearest is livesIn"),
    ],
)
def test_bad_options_are_refused(option, value, message):
    with pytest.raises(InputError, match=message):
        rules(COMMUTERS, **{option: value})
