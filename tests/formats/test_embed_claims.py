import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sparqlkg.errors import InputError
from sparqlkg.formats.embeddings.claims import read_claims
from sparqlkg.model.embeddings import Claim

MARKED = 'zoë\tborn\tköln\t1\nbo\tborn\t"x y"@en\t-1\n'


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.tsv", MARKED.encode()),
        ("A B.TSV", MARKED.replace("\n", "\r\n\r\n").encode("utf-16")),
        ("a.tsv", MARKED.replace("1\n", "1.0\n").replace("-", "−").encode()),
        ("a.txt", MARKED.encode("cp1252")),
        ("a.tsv.gz", gzip.compress(MARKED.encode("utf-8-sig"))),
        ("a.tsv", f"Checked\n\nhead\trelation\ttail\tlabel\n# note\n{MARKED}".encode()),
        ("a.tsv", '"zoë"\t"born"\t"köln"\t"TRUE"\n"bo"\t"born"\t"x y"\t"0"'.encode()),
        ("a.csv", "subject;relation;object;true\nzoë;born;köln;yes\nbo;born;x y;no\n".encode()),
        ("a.csv", "head,relation,tail,y,\nzoë,born,köln,1,\nbo,born,x y,0,\n".encode()),
        ("a.csv", "head,tail,relation,label\nzoë,köln,born,1\nbo,x y,born,-1\n".encode()),
    ],
)
def test_a_marked_table_as_people_save_it(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    expected = [Claim("zoë", "born", "köln", True), Claim("bo", "born", "x y", False)]
    assert read_claims(tmp_path / name).claims == expected
    assert read_claims(tmp_path).claims == expected


def test_the_columns_of_predictions_may_be_moved(tmp_path):
    (tmp_path / "a.csv").write_text("score;note;object;subject;relation\n0,5;;'=b;a;p\n")
    assert read_claims(tmp_path / "a.csv").claims == [Claim("a", "p", "=b", None, 0.5)]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.tsv", "a\tp\tb\t1\na\tp\tc\n", "line 2: a line needs .* and 1 or -1"),
        ("a.tsv", "a\tp\tb\na\tp\tc\t1\n", "line 2: a line needs"),
        ("a.tsv", "a\tp\tb\t1\na\tp\tc\t0.5\n", "line 2: the fourth column must be 1 or -1"),
        ("a.tsv", "subject\trelation\tobject\tscore\na\tp\tb\tnan\n", "line 2: a score must be"),
        ("a.tsv", "subject\trelation\tobject\tscore\n", "holds no triples"),
        ("a.tsv", "", "holds no triples"),
        ("a.jsonl", '{"subject": "a"}', "line 1: a fact needs"),
        ("a.json", '{"format_version": 2, "facts": []}', "Upgrade sparqlkg"),
        ("a.ttl", "# sparqlkg predictions, format version 2\n", "Upgrade sparqlkg"),
        ("a.json", "[]", 'no list "facts"'),
        ("a.png", "", "no known format"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=cause):
        read_claims(tmp_path / name)


PIECES = ["a", "\t", "\t", "\n", "1", "-1", '"', ",", "#", " ", ".", "\r", "subject\trelation\t"]


@settings(max_examples=200)
@given(
    st.lists(st.sampled_from([*PIECES, "object\tscore\n", "a\tp\tb"]), max_size=14).map("".join),
    st.sampled_from(["a.tsv", "a.csv", "a.jsonl"]),
)
def test_any_text_gives_triples_or_names_the_file(tmp_path, text, name):
    (tmp_path / name).write_text(text, newline="")
    try:
        assert all(
            claim.subject and claim.relation for claim in read_claims(tmp_path / name).claims
        )
    except InputError as error:
        assert name in str(error)
