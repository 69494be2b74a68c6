"""Links that the graphs already state."""

import json
from itertools import product
from random import Random

import pytest

import sparqlkg
from tests.linking.graphs import PREFIXES, names, numbers, turtle
from tests.linking.tables import diagonal

THIRD = "<http://third.example/q{}>"


def strangers(size=12):
    """No value of one side is like one of the other."""
    return (
        [f'a:e{n} a:name "{name}"' for n, name in enumerate(names(size))],
        [f"b:e{n} b:score {n * n + 7}" for n in range(size)],
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_stated_links_are_those_of_brute_force(source, seed):
    chance, sides, claims = Random(seed), strangers(), ([], [])
    for end, (own, other) in enumerate(("ab", "ba")):
        for n in chance.sample(range(12), 7):
            target = chance.choice([f"{other}:e{chance.randrange(15)}", THIRD.format(n // 2)])
            claims[end].append((f"{own}:e{n}", target))
            predicate = chance.choice(["owl:sameAs", "skos:exactMatch"])
            sides[end].append(f"{own}:e{n} {predicate} {target}")
    expected = {
        (i, j)
        for i, j in product(range(12), repeat=2)
        if (f"a:e{i}", f"b:e{j}") in claims[0]
        or (f"b:e{j}", f"a:e{i}") in claims[1]
        or any(x == f"a:e{i}" and (f"b:e{j}", third) in claims[1] for x, third in claims[0])
    }
    (left, one), (right, other) = (source(PREFIXES + " .\n".join([*x, ""])) for x in sides)
    found = sparqlkg.link(left, right, left_graph=one, right_graph=other)
    assert expected
    assert numbers(each for each in found if each.stated) == expected


@pytest.fixture
def five_stated(tmp_path):
    left, right = strangers()
    left += [f"a:e{n} owl:sameAs b:e{n}" for n in range(2)]
    left += [f"a:e{n} owl:sameAs {THIRD.format(n)}" for n in range(2, 5)]
    right += [f"b:e{n} skos:exactMatch {THIRD.format(n)}" for n in range(2, 5)]
    return turtle(tmp_path, left, right)


def test_the_summary_counts_them_and_each_says_so(cli, five_stated):
    outcome = cli("link", *five_stated)
    assert "already state 5 links" in outcome.out + outcome.err
    document = json.loads(cli("link", *five_stated, "--json").out)
    assert document["summary"]["stated"] == 5
    assert [(x["confidence"], x["known"], x["stated"]) for x in document["links"]] == [
        (1, False, True)
    ] * 5
    assert all("stated in the graphs" in each["reason"] for each in document["links"])
    assert "stated link" in sparqlkg.explain(*five_stated, "a:e3", "b:e3").verdict


def test_ignored_links_do_not_come_back_as_equal_values(five_stated):
    assert not sparqlkg.link(*five_stated, ignore_stated=True).links


def test_the_user_overrules_the_graphs(five_stated, tmp_path):
    for name, (one, other) in (("wrong", (0, 0)), ("known", (1, 9))):
        (tmp_path / f"{name}.tsv").write_text(f"http://a.example/e{one}\thttp://b.example/e{other}")
    found = sparqlkg.link(*five_stated, known=tmp_path / "known.tsv", wrong=tmp_path / "wrong.tsv")
    assert numbers(found) == {(1, 9), (2, 2), (3, 3), (4, 4)}


def test_an_iri_that_many_claim_to_be_states_nothing(tmp_path):
    left, right = strangers()
    left += [f"a:e{n} owl:sameAs {THIRD.format('')}" for n in range(6)]
    right += [f"b:e{n} owl:sameAs {THIRD.format('')}" for n in range(6)]
    assert not sparqlkg.link(*turtle(tmp_path, left, right)).links


def test_stated_and_found_links_come_together(tmp_path):
    labels = names(40)
    left = [f'a:e{n} a:name "{name}"' for n, name in enumerate(labels)]
    right = [f'b:e{n} b:title "{name}"' for n, name in enumerate([*names(5, 1), *labels[5:]])]
    right += [f"b:e{n} owl:sameAs a:e{n}" for n in range(5)]
    found = sparqlkg.link(*turtle(tmp_path, left, right))
    assert numbers(found) == diagonal(40)
    assert numbers(each for each in found if each.stated) == diagonal(5)


def test_a_graph_of_nothing_but_statements_gives_them(tmp_path):
    left = [f"a:e{n} owl:sameAs b:e{n}" for n in range(3)]
    right = [f"b:e{n} a b:Thing" for n in range(4)]
    assert numbers(sparqlkg.link(*turtle(tmp_path, left, right))) == diagonal(3)


def test_a_third_iri_may_be_the_subject(tmp_path):
    left, right = strangers()
    left.append(f"{THIRD.format(1)} owl:sameAs a:e1")
    right.append(f"b:e2 owl:sameAs {THIRD.format(1)}")
    found = sparqlkg.link(*turtle(tmp_path, left, right))
    assert ("http://a.example/e1", "http://b.example/e2") in {(x.left, x.right) for x in found}
