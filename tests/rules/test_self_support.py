import json
import random

import pytest

from sparqlkg.model.rules import Atom, MeasuredRule, Rule
from sparqlkg.rules.self_support import self_supporting
from tests.rules import brute_force
from tests.rules.brute_force import named, turtle


@pytest.mark.parametrize(("seed", "looping"), [(0, "pq"), (1, "p"), (2, "q"), (3, "")])
def test_the_mark_agrees_with_brute_force(graph_of, seed, looping):
    chance, nodes = random.Random(seed), [named("e"), named("f"), named("g"), "_:h"]
    facts = {
        (chance.choice(nodes), named(chance.choice("pq")), chance.choice(nodes)) for _ in range(9)
    }
    facts = {(s, r, o) for s, r, o in facts if s != o}
    facts |= {(nodes[0], named(relation), nodes[0]) for relation in looping}
    head = Atom("?a", named("p"), "?b")
    rules = [
        Rule(head, (head,)),
        *chance.sample([*brute_force.closed_rules(facts, 4, constants=False)], 60),
        *chance.sample([*brute_force.closed_rules(facts, 3, constants=True)], 60),
    ]
    measured = [MeasuredRule(rule, brute_force.measures(facts, rule)) for rule in rules]
    expected = {rule for rule in rules if brute_force.is_self_supporting(facts, rule)}
    assert 1 < len(expected) < sum(each.measures.support > 0 for each in measured)
    assert self_supporting(graph_of(turtle(facts)), measured) == expected


def test_they_come_last_on_screen_and_keep_their_place_in_json(cli, tmp_path):
    lines = [f"a{n}\ttwin\tb{n}\nb{n}\tcapital\tc{n}\nc{n}\tcountry\tb{n}\n" for n in range(4)]
    (tmp_path / "g.tsv").write_text("".join(lines) + "a0\tnear\tb0\na1\tnear\tb2\n")
    command = ("rules", tmp_path / "g.tsv", "--max-atoms", 4, "--head", "twin")
    records = json.loads(cli(*command, "--json").out)["rules"]
    assert (records[0]["self_supporting"], records[0]["pca_confidence"]) == (True, 1)
    shown = ["[self-supporting]" in line for line in cli(*command).out.splitlines() if "=>" in line]
    assert shown == sorted(each["self_supporting"] for each in records)
    assert not shown[0]
