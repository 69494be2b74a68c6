"""A question with hidden facts gets what it would get in a graph that never had them."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from sparqlkg.model.completion_model import INPUTS
from sparqlkg.model.rules import Atom, Interval, Rule
from sparqlkg.rules.completion.candidates import Candidates
from sparqlkg.rules.completion.combining.census import Census
from sparqlkg.rules.completion.combining.evidence import Witness
from sparqlkg.rules.completion.combining.hiding import hidden_facts, questions_for
from sparqlkg.rules.completion.combining.recounting import Counts
from sparqlkg.rules.completion.families import WeightedRule, families_by_relation
from sparqlkg.rules.completion.learning import paths
from sparqlkg.rules.completion.learning.learner import Miner
from sparqlkg.rules.completion.learning.settings import relation_sizes
from sparqlkg.rules.completion.rulebook import Question, Rulebook
from tests.completion import oracle
from tests.completion.oracle import AGE, ENTITIES, RELATIONS, triples, turtle

P, Q, R = RELATIONS
sides = st.sampled_from([0, 1])


def dense(facts):
    return facts | {(ENTITIES[0], P, each) for each in ENTITIES[:3]}


def question_about(data, facts, side):
    """It hides one or two facts, which come with it."""
    entity = data.draw(st.sampled_from(sorted(f[2 * side] for f in facts if f[1] == P)))
    own = sorted(fact for fact in facts if fact[1] == P and fact[2 * side] == entity)
    hidden = data.draw(st.sets(st.sampled_from(own), min_size=1, max_size=2))
    return Question(entity, tuple(sorted(fact[2 - 2 * side] for fact in hidden))), hidden


def mined(run, graph):
    return Miner(run, graph, relation_sizes(graph), [P], 0, numeric=False).families(P)


def asked(graph, families, side, *questions):
    book = Rulebook(graph, P, families)
    (chunk,) = book.apply(side, questions)
    return Candidates(book, chunk)


def fired(candidates):
    """Each firing's answer and rule."""
    book = candidates.book
    answers = book.numbering.terms(np.repeat(candidates.answer, candidates.sizes))
    rules = (shape.rule_of(member) for shape, member in map(book.rule, candidates.rule))
    return list(zip(answers, rules, strict=True))


@settings(max_examples=6, phases=[Phase.generate])
@given(triples(ENTITIES, (P, Q), min_size=12, max_size=22).map(dense), sides, st.data())
def test_no_rule_fires_through_a_hidden_fact(run, graph_of, monkeypatch, facts, side, data):
    monkeypatch.setattr(paths, "_LONGEST", 3)
    facts |= {(each, AGE, str(at % 3)) for at, each in enumerate(ENTITIES)}
    question, hidden = question_about(data, facts, side)
    graph = graph_of(turtle(facts))
    body = Atom("?a", P, "?c"), Atom("?c", P, "?b"), Atom("?c", AGE, "?n1")
    numeric = Rule(Atom("?a", P, "?b"), body, (), (Interval("?n1", 1.0),)).with_distinct_terms()
    families = mined(run, graph) + families_by_relation([WeightedRule(numeric, 0.5, 0.5)])[P]
    families = [each for each in families if each.shape.rule.body]
    expected = Counter(
        (head[2 - 2 * side], rule)
        for family in families
        for rule in (family.shape.rule_of(family.member(at)) for at in range(len(family)))
        for values in oracle.groundings(rule, facts - hidden)
        if (head := rule.head.substituted(values))[2 * side] == question.entity
    )
    # The same entity is asked without hiding too, which must not disturb the first question.
    found = asked(graph, families, side, question, Question(question.entity))
    own = found.firings(found.of_question(0))
    assert dict(zip(fired(found), found.ways(own).tolist(), strict=False)) == expected


@settings(max_examples=8, phases=[Phase.generate])
@given(triples(ENTITIES, (P, Q), min_size=25, max_size=40).map(dense), sides, st.data())
def test_counts_are_those_of_mining_without_the_fact(run, graph_of, monkeypatch, facts, side, data):
    monkeypatch.setattr(paths, "_LONGEST", 2)
    question, hidden = question_about(data, facts, side)

    def confidences(stored, question):
        graph = graph_of(turtle(stored))
        found = asked(graph, mined(run, graph), side, question)
        counts = Counts(found.book, side, sum(fact[1] == P for fact in stored), 0, ())
        is_new = np.repeat(~found.is_known, found.sizes)
        return {
            (answer, rule): (confidence, support)
            for (answer, rule), new, confidence, support in zip(
                fired(found), is_new, *counts.of_firings(found), strict=True
            )
            # A hidden fact also leaves the bodies of other entities, which is not recounted.
            if new and confidence and all(atom.relation == Q for atom in rule.body)
        }

    found, expected = (
        confidences(facts, question),
        confidences(facts - hidden, Question(question[0])),
    )
    assert found.keys() == expected.keys()
    assert all(found[key] == pytest.approx(expected[key]) for key in found)


def inputs(graph, families, side, question):
    found = asked(graph, families, side, question)
    evidence = Witness(found.book, side, Census(graph), 0).evidence(found)
    answers = found.book.numbering.terms(found.answer[evidence.contenders])
    return {
        a: dict(zip(INPUTS, row, strict=True))
        for a, row in zip(answers, evidence.rows, strict=True)
    }


def copying(relation, confidence, support=50):
    rule = Rule(Atom("?a", P, "?b"), (Atom("?a", relation, "?b"),)).with_distinct_terms()
    return WeightedRule(rule, confidence, 1, support)


@pytest.mark.parametrize("side", [0, 1])
def test_what_the_ends_have_does_not_give_a_hidden_fact_away(graph_of, side):
    a, b, c, d, e = ENTITIES
    pairs = [(a, b), (a, c), (d, b), (e, b), (d, c), (b, e)]
    facts = {(s, P, o)[:: 1 - 2 * side] for s, o in pairs} | {(a, Q, b), (b, Q, a)}
    families, hidden = families_by_relation([copying(Q, 0.5)])[P], (a, P, b)[:: 1 - 2 * side]
    found = inputs(graph_of(turtle(facts)), families, side, Question(a, (b,)))[b]
    expected = inputs(graph_of(turtle(facts - {hidden})), families, side, Question(a))[b]
    own = [name for name in INPUTS if name.startswith(("entity", "answer")) and "mean" not in name]
    assert [found[name] for name in own] == pytest.approx([expected[name] for name in own])


def test_a_repeated_rule_adds_nothing_and_a_thin_one_little(graph_of):
    a, b, c, *_ = ENTITIES
    graph = graph_of(turtle({(a, Q, b), (a, R, b), (c, P, b)}))

    def evidence(*rules):
        return inputs(graph, families_by_relation(rules)[P], 0, Question(a))[b]

    alone = evidence(copying(Q, 0.5))
    assert evidence(copying(Q, 0.5), copying(R, 0.5)) == alone
    assert evidence(copying(Q, 0.5), copying(R, 0.4))["groups"] > alone["groups"]
    assert evidence(copying(Q, 0.5, support=2))["cautious"] < alone["cautious"] - 1


def test_samples_of_hidden_facts_are_disjoint_and_a_question_loses_a_tenth(graph_of):
    pairs = {(ENTITIES[0], f"<http://example.org/o{n}>") for n in range(200)}
    graph = graph_of(turtle({(s, P, o) for s, o in pairs} | {("_:x", P, ENTITIES[1])}))
    first, second = hidden_facts(graph, P, 0, 0.6), hidden_facts(graph, P, 0.6, 1)
    assert sorted(first + second) == sorted(pairs)
    questions = questions_for(first, 0.6, 0)
    assert sorted(o for each in questions for o in each.hidden) == sorted(o for _, o in first)
    assert all(15 <= len(each.hidden) <= 25 for each in questions)
