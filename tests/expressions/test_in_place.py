"""Keys and expressions link on the endpoint as they do on a copy."""

import re
from functools import partial

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from sparqlkg.linking.by_expressions.comparison import Comparison
from sparqlkg.shared.normalise import normalise
from sparqlkg.terms import literal, text_of
from tests.two_graphs import LEFT, linked_both_ways, namesakes


@pytest.fixture
def both(server, tmp_path):
    return partial(linked_both_ways, server, tmp_path)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "keys"},
        {"method": "keys", "conditional": True},
        {"method": "expressions", "right_classes": "A"},
        {"method": "expressions", "with_keys": True, "compare": "exact"},
    ],
    ids=str,
)
@pytest.mark.parametrize("seed", range(2))
def test_any_spelling_links_as_in_a_copy(both, seed, options):
    found, rows = both(namesakes(seed), **options)
    assert len(found) > 10
    assert rows["expressions/meet"]


def test_an_unmatched_expression_still_uses_up_its_facts(both):
    """Only a's p and s single it out together, so its p is in no expression of three atoms."""
    facts = {"a": "1111", "b": "1122", "c": "1212", "d": "2111", "twin": "2111"}
    left = "".join(
        f":{name} :p {p} ; :q {q} ; :r {r} ; :s {s} .\n" for name, (p, q, r, s) in facts.items()
    )
    left += ":e :p 9 ; :q 9 ; :r 9 ; :s 9 . :f :p 9 ; :q 9 ; :r 9 ; :s 9 . :g :q 7 ."
    right = ":x :p 1 ; :q 1 ; :r 1 . :y :s 5 ; :q 7 ."
    texts = [f"@prefix : <{LEFT}> .\n{each}" for each in (left, right)]
    found, rows = both(texts, method="expressions")
    assert [(each.left, each.right) for each in found] == [(f"{LEFT}g", f"{LEFT}y")]
    assert rows["expressions/meet"]


PIECES = ["1", "07", "2001", "20010314", "-", "/", ".", ",", " ", "e", "T10:30", "Z", "March", "x"]


@settings(max_examples=1000)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=6).map("".join))
@example("1914-01-01/1918-12-31")
@example("March 14th, 2001")
@example("2001-03-14T10:30:00+01:00")
def test_python_reads_every_text_that_is_not_compared_by_its_words(text):
    comparison = Comparison()
    is_odd = re.search(text_of(comparison.in_sparql().odd_text), text)
    assert is_odd or comparison.forms(literal(text)) == [*filter(None, [normalise(text)])]
