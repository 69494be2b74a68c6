"""Odd values, from the file through the algorithms."""

import json
import random
from datetime import date, timedelta

import pytest

import sparqlkg
from sparqlkg.terms import XSD

PEOPLE = range(40)
ODD_TEXT = [
    '""',
    '" "',
    '"..."',
    '"-"',
    '"?!"@en',
    f'"{"long text " * 20_000}"',
    f'"{"x" * 200_000}"',
]
ODD_NUMBERS = [
    *(f'"{text}"^^xsd:double' for text in ("NaN", "INF", "1,5", "1e999", "")),
    *(f'"{text}"^^xsd:integer' for text in ("abc", "1 2", "9" * 5000)),
    '"2020-13-45"^^xsd:date',
]


def word(seed):
    return "".join(random.Random(seed).choices("abcdefghiklmnoprstu", k=8))


def turtle(statements):
    return f"@prefix : <http://e/> . @prefix xsd: <{XSD}> .\n" + " .\n".join(statements) + " ."


def people(shift=0):
    """Each has a name of their own, and each odd value is shared by two."""
    for n in PEOPLE:
        person = f":p{(n + shift) % len(PEOPLE)}"
        yield f'{person} a :Person ; :name "{word(n)} {word(-n - 1)}" ; :code "c{n * 37}"'
        if n < len(ODD_TEXT) * 2:
            yield f"{person} :note {ODD_TEXT[n // 2]}"
        yield f"{person} :size {ODD_NUMBERS[n // 2] if n < len(ODD_NUMBERS) * 2 else n}"


def pairs(links):
    return {(link.left, link.right) for link in links}


@pytest.mark.parametrize("method", ["auto", "expressions", "keys", "linkkeys"])
def test_link_keeps_two_graphs_with_the_same_iris_apart(saved, method):
    left, right = (saved(f"{shift}.ttl", turtle(people(shift))) for shift in (0, 1))
    links = sparqlkg.link(left, right, method=method, with_keys=method == "expressions")
    assert pairs(links) == {(f"http://e/p{n}", f"http://e/p{(n + 1) % 40}") for n in PEOPLE}
    json.dumps(links.to_json(), allow_nan=False)


def test_keys_and_expressions_count_odd_values_as_values(saved):
    path = saved("a.ttl", turtle(people()))
    keys = json.dumps(sparqlkg.keys(path).to_json(), allow_nan=False)
    assert '["http://e/name"]' in keys and '["http://e/size"]' not in keys
    described = sparqlkg.refer(path).to_json()["expressions"]
    assert {each["entity"] for each in described} == {f"http://e/p{n}" for n in PEOPLE[18:]}


def test_rules_and_intervals_pass_over_what_is_no_number(saved, tmp_path):
    def commuters(odd):
        for n in range(200):
            yield f":p{n} :worksIn :c{n}" + (
                f" ; :livesIn :c{n}" if n < 100 else f" ; :livesIn :x{n}"
            )
            if n % 20 != 7:
                yield f":p{n} :age {n}"
            elif odd:
                yield f":p{n} :age {odd[n // 20 % len(odd)]} ; :note {ODD_TEXT[n % len(ODD_TEXT)]}"

    clean, odd = (saved(f"{len(each)}.ttl", turtle(commuters(each))) for each in ([], ODD_NUMBERS))
    for command in (sparqlkg.rules, sparqlkg.enrich):
        texts = []
        for path in (clean, odd):
            command(path, output=tmp_path / "rules.tsv")
            texts.append((tmp_path / "rules.tsv").read_text())
        assert texts[0] == texts[1] and "=>" in texts[0]


@pytest.mark.parametrize(
    "spelling", ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y/%m/%d", "%d %b %Y", "%B %d, %Y", "%Y%m%d"]
)
def test_link_reads_other_date_spellings(saved, spelling):
    days = [date(1950, 1, 1) + timedelta(days=397 * n) for n in PEOPLE]
    left, right = (
        saved(
            f"{side}.csv",
            "id;born\n" + "".join(f"{side}{n};{day:{form}}\n" for n, day in enumerate(days)),
        )
        for side, form in (("a", "%Y-%m-%d"), ("b", spelling))
    )
    assert pairs(sparqlkg.link(left, right)) == {(f"a{n}", f"b{n}") for n in PEOPLE}
