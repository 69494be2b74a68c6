"""sssom-py reads every link that we write."""

from sparqlkg.formats import registry
from sparqlkg.formats.output import Output
from sparqlkg.model.links import Link
from sparqlkg.terms import node_term

ENDS = [
    *(f"http://a.example/{rest}" for rest in ("p1", "Zürich", "Zü", "東京", "a,b_(c)", "?a=1&b#c")),
    *("http://ü.example/a", "http://b.example/", "urn:x:y", "New York", "Zoë", "=1", "a.csv#3"),
]


def test_every_link_is_read_with_its_iris(sssom_py, tmp_path):
    pairs = zip(ENDS, ENDS[1:] + ENDS[:1], strict=True)
    links = [Link(left, right, at / 16) for at, (left, right) in enumerate(pairs, 1)]
    Output(tmp_path / "a.sssom.tsv", registry.LINKS, ()).write(links)
    found = sssom_py(tmp_path / "a.sssom.tsv")
    assert found["faults"] == []
    assert sorted(found["rows"]) == sorted(
        [node_term(each.left)[1:-1], node_term(each.right)[1:-1], each.confidence] for each in links
    )
