"""`score` and `linkkeys --reference` read a reference alike."""

import pytest

import sparqlkg


@pytest.fixture
def tables(tmp_path):
    """Some benchmarks' tables have names in angle brackets."""
    for side in "lr":
        (tmp_path / f"{side}.tsv").write_text(f"<{side}1>\tcode\tx\n<{side}2>\tcode\ty\n")
    return tmp_path / "l.tsv", tmp_path / "r.tsv"


@pytest.mark.parametrize("reference", [[("<l1>", "<r1>")], [("l1", "r1")]])
def test_angle_brackets_make_no_difference(tables, reference):
    (best,) = sparqlkg.linkkeys(*tables, reference=reference).disjunctions
    scored = sparqlkg.score(sparqlkg.link(*tables, method="linkkeys"), reference)
    assert (best.quality.precision, best.quality.recall) == (scored.precision, scored.recall)
    assert (scored.precision, scored.recall) == (0.5, 1)


def test_an_empty_reference_is_refused(tables):
    with pytest.raises(sparqlkg.InputError, match="no links here to score against"):
        sparqlkg.linkkeys(*tables, reference=[])
