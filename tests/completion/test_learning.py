"""The rules that `complete` mines, against brute force. Small graphs are counted whole."""

import random
from collections import defaultdict
from itertools import pairwise, permutations, product

import pytest
from hypothesis import Phase, given, settings

from sparqlkg.model.rules import Atom, Rule
from sparqlkg.rules.completion.complete import complete
from sparqlkg.rules.completion.learning import constants, paths
from sparqlkg.rules.completion.learning.settings import relation_sizes
from tests.completion import oracle
from tests.completion.oracle import ENTITIES, RELATIONS, triples, turtle

P, Q, _ = RELATIONS


def with_head(facts):
    return facts | {(ENTITIES[0], P, ENTITIES[1])}


def path_predictions(facts):
    """The facts that each path of up to four steps predicts, by trying all chains of entities."""
    steps = list(product((P, Q), (1, -1)))
    predicted = defaultdict(set)
    for length in (1, 2, 3, 4):
        variables = list(pairwise(["?a", *["?c", "?d", "?e"][: length - 1], "?b"]))
        for chain in permutations(ENTITIES, length + 1):
            choices = (
                [Atom(*(u, p, v)[::way]) for p, way in steps if (x, p, y)[::way] in facts]
                for (u, v), (x, y) in zip(variables, pairwise(chain), strict=True)
            )
            for body in product(*choices):
                predicted[body].add((chain[0], P, chain[-1]))
    head = Atom("?a", P, "?b")
    return {Rule(head, body).with_distinct_terms(): each for body, each in predicted.items()}


@settings(max_examples=8, phases=[Phase.generate])
@given(triples(ENTITIES, (P, Q), min_size=8, max_size=14).map(with_head))
def test_path_rules_match_brute_force(run, graph_of, monkeypatch, facts):
    monkeypatch.setattr(paths, "_SAMPLE_SIZES", (0, 2, 100))
    expected = {}
    for rule, predicted in path_predictions(facts).items():
        if (support := len(predicted & facts)) >= 2 and rule.body != (rule.head,):
            expected[rule] = (support / (len(predicted) + 2), support, len(predicted))
    graph = graph_of(turtle(facts))
    found = paths.mine_paths(run, graph, relation_sizes(graph), [P])
    assert {each.rule: each[1:4] for each in found} == expected


def expected_constant_rules(facts, counted):
    heads = [Atom("?a", P, "?a")]
    heads += [head for c in ENTITIES for head in (Atom("?a", P, c), Atom(c, P, "?b"))]
    for head, relation, other, way in product(heads, (P, Q), [*ENTITIES, "?c"], (1, -1)):
        (entity,) = head.variables
        is_loop = head.subject == head.object
        atom = Atom(*(entity, relation, other)[::way])
        rule = Rule(head, (atom,), () if is_loop else (head.ends,))
        body = {values[entity] for values in oracle.groundings(Rule(head, (atom,)), facts)}
        body = set(filter(counted, body))
        support = sum(head.substituted({entity: x}) in facts for x in body if x not in head)
        confidence = support / (len(body) + 2)
        restated = head, head.substituted(dict.fromkeys(ENTITIES, "?c"))
        if support < (3 if support == len(body) else 2) or (atom in restated and not is_loop):
            continue
        if confidence >= 0.5 or other != "?c" or is_loop:
            yield rule, confidence


@settings(max_examples=8, phases=[Phase.generate])
@given(triples([*ENTITIES, "_:x"], (P, Q), min_size=20, max_size=40).map(with_head))
@pytest.mark.parametrize("has_hub", [False, True])
def test_rules_with_constants_match_brute_force(graph_of, monkeypatch, has_hub, facts):
    ends = [end for subject, _, value in facts for end in (subject, value)]
    hubs = [max(ENTITIES, key=ends.count)] if has_hub else []
    pairs = sum(ends.count(entity) ** 2 for entity in set(ends))
    monkeypatch.setattr(constants, "_PAIRS", pairs - has_hub)
    monkeypatch.setattr(constants, "_PAIRS_PER_FACT", 0)
    graph = graph_of(turtle(facts))
    families = constants.ConstantMiner(graph, relation_sizes(graph), 0).families(P)
    found = {
        family.shape.rule_of(member): member.confidence
        for family in families
        for member in map(family.member, range(len(family)))
        if family.shape.rule.body
    }
    assert found == dict(expected_constant_rules(facts, lambda entity: entity not in hubs))


def planted(people):
    """Most people have the nationality of their town's country. Returns the graph and a test."""
    chance = random.Random(1)
    facts = [(f"town{n}", "in", f"region{n % 40}") for n in range(people // 2)]
    facts += [(f"region{n}", "partOf", f"country{n % 8}") for n in range(40)]
    tested = []
    for person in range(people):
        town = chance.randrange(people // 2)
        facts.append((f"p{person}", "bornIn", f"town{town}"))
        country = town % 8 if person < 30 or chance.random() < 0.8 else (town + 1) % 8
        (tested if person < 30 else facts).append((f"p{person}", "citizenOf", f"country{country}"))
    return ("".join("\t".join(fact) + "\n" for fact in each) for each in (facts, tested))


def test_samples_find_a_planted_path_and_estimate_its_confidence(tmp_path, monkeypatch):
    monkeypatch.setattr(constants, "_SAMPLED_FACTS", 500)
    monkeypatch.setattr(paths, "_ENOUGH_PAIRS", 100)
    graph, test = tmp_path / "graph.tsv", tmp_path / "test.tsv"
    for path, text in zip((graph, test), planted(1500), strict=True):
        path.write_text(text)
    (best,) = complete(graph, subject="p0", relations="citizenOf", top=1, reasons=9)
    assert f"p0\tcitizenOf\t{best.object}\n" in test.read_text()
    by_body = {tuple(f.relation for f in each.facts): each.confidence for each in best.reasons}
    assert by_body["bornIn", "in", "partOf"] == pytest.approx(0.8, abs=0.08)
    rankings = [complete(graph, test=test, workers=workers) for workers in (1, 3)]
    assert rankings[0] == rankings[1]
    assert rankings[0].unreached == 0
    assert rankings[0].hits_at_3 >= 0.5


def test_frequent_answers_come_last_and_only_in_questions(tmp_path):
    graph = tmp_path / "graph.tsv"
    graph.write_text("a\tlikes\ttea\nb\tlikes\ttea\nc\tlikes\tjam\nd\tknows\te\n")
    (answer,) = complete(graph, subject="d", relations="likes")
    assert (answer.object, answer.score) == ("tea", 2 / (7 + 2))
    assert answer.reasons[0].facts == ()
    assert not complete(graph, min_confidence=0).facts


def test_a_planted_interval_is_mined_and_decides_the_answer(tmp_path):
    """People work in two towns, and live in the one that is large."""
    lines = [f"town{n}\tpopulation\t{1000 * (n + 1)}" for n in range(60)]
    for person in range(121):
        small, large = person % 30, 30 + (7 * person + person // 30) % 30
        lines += [f"p{person}\tworksIn\ttown{town}" for town in (small, large)]
        lines += [f"p{person}\tlivesIn\ttown{large}"] * (person > 0)
    graph = tmp_path / "graph.tsv"
    graph.write_text("\n".join(lines))
    (best,) = complete(graph, subject="p0", relations="livesIn", top=1)
    assert (best.object, best.score) == ("town30", 120 / (121 + 2))
    assert "population(town30, 31000)" in [fact.text for fact in best.reasons[0].facts]
    plain = complete(graph, subject="p0", relations="livesIn", numeric=False, reasons=99)
    assert not any("?n1" in reason.rule for fact in plain for reason in fact.reasons)
