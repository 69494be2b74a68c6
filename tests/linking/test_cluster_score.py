"""`score` on clusters, against a list of all pairs."""

from itertools import combinations

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import sparqlkg

LABELS = st.lists(st.integers(0, 4), min_size=9, max_size=9)


def pairs(labels):
    return {(f"e{a}", f"e{b}") for a, b in combinations(range(9), 2) if labels[a] == labels[b]}


def table(path, labels, header="entity\tcluster\n"):
    path.write_text(header + "".join(f"e{n}\tc{x}\n" for n, x in enumerate(labels)))
    return path


@given(LABELS, LABELS)
def test_the_pairs_that_share_a_cluster_are_counted(tmp_path, ours, theirs):
    assume(pairs(ours) and pairs(theirs))
    found, wanted = table(tmp_path / "a.tsv", ours), table(tmp_path / "b.tsv", theirs)
    bare = table(tmp_path / "bare.tsv", theirs, header="")
    for given_pair in (
        (found, wanted),
        (found, bare),
        (pairs(ours), wanted),
        (pairs(ours), bare),
        (found, {(b, a) for a, b in pairs(theirs)}),
    ):
        score = sparqlkg.score(*given_pair)
        assert (score.links, score.reference) == (len(pairs(ours)), len(pairs(theirs)))
        assert score.correct == len(pairs(ours) & pairs(theirs))


def test_links_with_copies_on_one_side_are_still_links():
    score = sparqlkg.score([("a1", "b1")], [("a1", "b1"), ("a2", "b1"), ("a3", "b2")])
    assert (score.reference, score.correct) == (3, 1)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("c.tsv", "cluster\tentity\n1\ta\n2\ta\n", "line 3: a is in two clusters"),
        ("c.tsv", "cluster\tentity\n1\t\n", "line 2: this row names no entity"),
        ("c.tsv", "cluster\tentity\n1\ta\ncluster\tentity\n1\tb\n", "line 3: a second table"),
        ("c.jsonl", '{"members": [{"id": 1}]}\n', 'needs the string "entity"'),
    ],
)
def test_a_faulty_file_of_clusters(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(sparqlkg.InputError, match=cause):
        sparqlkg.score(tmp_path / name, [("a", "b")])
