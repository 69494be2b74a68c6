"""Small inputs of the kinds on which linkers fail."""

import pytest

import sparqlkg
from tests.linking.test_link import pairs
from tests.support import FIXTURES

CASES = FIXTURES / "cases"
OPTIONS = {"punctuation-labels": {"method": "linkkeys"}}
# R21 has the very cells of R6, so nothing can tell it from a copy.
EXACT_COPIES = {"phone-country-code": {("L6", "R21")}}
# These have nothing but a name, which two people could share.
DOUBTFUL = {"placeholders-lose-links": {("L10", "R30")}}


def run(name, **options):
    sides = (next((CASES / name).glob(f"{side}.*")) for side in ("left", "right"))
    return sparqlkg.link(*sides, **options)


@pytest.mark.parametrize("name", sorted(each.name for each in CASES.iterdir()))
def test_a_case_gives_its_links(name):
    lines = (CASES / name / "gold.tsv").read_text().splitlines()
    right = {tuple(each.split("\t")) for each in lines} | EXACT_COPIES.get(name, set())
    assert pairs(run(name, **OPTIONS.get(name, {}))) | DOUBTFUL.get(name, set()) == right


def test_a_running_number_gets_a_notice():
    notices = run("row-numbers-no-overlap").notices
    assert [each.partition(" is a running number")[0] for each in notices] == [
        "customer_no in the left graph",
        "ID_EMPLOYER in the right graph",
    ]


def test_a_reason_names_what_speaks_against_its_link():
    right = pairs(run("namesakes"))
    doubtful = [x for x in run("namesakes", threshold=0) if (x.left, x.right) not in right]
    assert all("against: " in each.reason for each in doubtful)
    assert len(doubtful) >= 5
