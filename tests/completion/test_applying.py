"""Rule files applied by SPARQL, against brute force."""

import math
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sparqlkg.formats.rules.rule_text import rule_text
from sparqlkg.model.rules import Atom, Interval, Rule
from sparqlkg.rules.completion import rulebook
from sparqlkg.rules.completion.complete import complete
from sparqlkg.terms import text_of
from tests.completion import oracle
from tests.completion.oracle import (
    AGE,
    AGGREGATIONS,
    ENTITIES,
    RELATIONS,
    graphs,
    stated_rules,
    turtle,
)

aggregations = st.sampled_from(AGGREGATIONS)


@pytest.fixture
def completed(source, tmp_path, monkeypatch):
    # Small batches, so that these small graphs need several.
    monkeypatch.setattr(rulebook, "_QUESTIONS_PER_QUERY", 3)
    monkeypatch.setattr(rulebook, "_QUESTIONS_PER_CHUNK", 2)

    def call(facts, stated, **options):
        place, graph = source(turtle(facts))
        (tmp_path / "rules.tsv").write_text(oracle.rule_table(stated))
        return complete(place, graph=graph, rules=tmp_path / "rules.tsv", **options)

    return call


def plain(fact):
    return fact.subject, fact.relation, fact.object


def assert_lists_the_best(found, standings, facts, top):
    new = sorted(sorted(standings.keys() - facts), key=standings.get, reverse=True)
    assert found.predicted == len(new)
    assert list(map(plain, found)) == [tuple(map(text_of, fact)) for fact in new[:top]]
    assert [fact.score for fact in found] == pytest.approx([standings[f][0] for f in new[:top]])


@settings(max_examples=25)
@given(graphs(), stated_rules(), aggregations, st.sampled_from([None, None, 1, 3]))
def test_new_facts_match_brute_force(completed, facts, stated, aggregation, top):
    found = completed(facts, stated, aggregation=aggregation, top=top, reasons=0)
    assert_lists_the_best(found, oracle.standings(stated, facts, aggregation, 0), facts, top)


@settings(max_examples=15)
@given(graphs(), stated_rules(), aggregations, st.sampled_from(ENTITIES), st.sampled_from([0, 1]))
def test_a_question_matches_brute_force(completed, facts, stated, aggregation, entity, side):
    question = {("subject", "object")[side]: text_of(entity), "relations": "p"}
    found = completed(facts, stated, aggregation=aggregation, **question)
    standings = {
        fact: standing
        for fact, standing in oracle.standings(stated, facts, aggregation, side).items()
        if fact[2 * side] == entity and fact[1] == RELATIONS[0]
    }
    assert_lists_the_best(found, standings, facts, 10)


@settings(max_examples=15)
@given(graphs(), stated_rules())
def test_reasons_are_all_the_rules_that_fire_with_facts_that_fire_them(completed, facts, stated):
    found = [*completed(facts, stated, reasons=99)]
    assert len(found) == len(oracle.standings(stated, facts, "max", 0).keys() - facts)
    for fact in found:
        expected = {}
        for rule in stated:
            for values in oracle.groundings(rule, facts):
                if tuple(map(text_of, rule.head.substituted(values))) == plain(fact):
                    body = (atom.substituted(values) for atom in rule.body)
                    texts = [tuple(text_of(t).replace("_:x", "[]") for t in atom) for atom in body]
                    expected.setdefault(rule_text(rule), []).append(texts)
        assert len(fact.reasons) == fact.rule_count == len(expected)
        confidences = [reason.confidence for reason in fact.reasons]
        assert confidences == sorted(confidences, reverse=True)
        for reason in fact.reasons:
            assert list(map(plain, reason.facts)) in expected[reason.rule]


held_out = oracle.triples(ENTITIES, RELATIONS[:2], min_size=4, max_size=12)


@settings(max_examples=25)
@given(graphs(), stated_rules(), held_out, held_out, aggregations)
def test_ranks_match_brute_force(completed, tmp_path, facts, stated, tested, valid, aggregation):
    files = {"test": tmp_path / "test.nt", "valid": tmp_path / "valid.nt"}
    files["test"].write_text(turtle(tested))
    files["valid"].write_text(turtle(valid))
    ranks = list(oracle.ranks(stated, facts, tested, valid, aggregation))
    assert completed(facts, stated, aggregation=aggregation, **files).to_json() == pytest.approx(
        {
            "mrr": sum(1 / rank for rank in ranks) / len(ranks),
            **{f"hits@{k}": sum(rank <= k for rank in ranks) / len(ranks) for k in (1, 3, 10)},
            "questions": 2 * len(tested),
            "unreached": ranks.count(math.inf),
        }
    )


@pytest.mark.parametrize("town", ["<http://example.org/town>", "_:x"])
def test_numeric_rules_match_their_parent_once(completed, tmp_path, town):
    (a, b, c, d, _), (p, q, r) = ENTITIES, RELATIONS
    facts = {(a, q, town), (town, r, b), (a, q, c), (c, r, d), (b, p, c)}
    facts |= {(town, AGE, "1"), (town, AGE, "5"), (c, AGE, "3"), (b, AGE, "2"), (d, AGE, "4")}
    head, parent = Atom("?a", p, "?b"), (Atom("?a", q, "?c"), Atom("?c", r, "?b"))
    body = *parent, Atom("?c", AGE, "?n1"), Atom("?b", AGE, "?n2")
    stated = {
        Rule(head, body, (), (Interval("?n1", *one), Interval("?n2", *two)), outside): (1, 2)
        for one, two, outside in product(
            [(2.0, None), (2.0, 4.0)], [(None, 3.0), (3.0, 9.0)], (0, 1)
        )
    }
    options = {"aggregation": "democracy", "reasons": 0, "trace": tmp_path / "trace"}
    found = completed(facts, stated, subject=text_of(a), **options)
    assert_lists_the_best(found, oracle.standings(stated, facts, "democracy", 0), facts, None)
    asked = len(list((tmp_path / "trace").glob("*-matches.rq")))
    assert asked == (1 if town != "_:x" else 1 + len(stated))
