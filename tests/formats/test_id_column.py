import pytest

import sparqlkg
from tests.support import facts


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "id,SKU,name\n7,k1,Ann\n"),
        ("a.tsv", "id\tSKU\tname\n7\tk1\tAnn\n"),
        ("a.json", '[{"id": 7, "SKU": "k1", "name": "Ann"}]'),
    ],
)
def test_the_named_column_replaces_id(saved, caplog, name, text):
    assert facts(saved(name, text), id_column="sku") == [("k1", "id", "7"), ("k1", "name", "Ann")]
    assert not caplog.text


def test_each_table_takes_the_first_name_that_it_has(saved, cli):
    files = (
        saved("a.csv", "sku,x\nk1,1\n"),
        saved("b.csv", "x,nr\n2,k2\n"),
        saved("c.csv", "x,y\n3,4\n"),
    )
    assert [s for s, p, _ in facts(files, id_column=["sku", "nr"]) if p == "x"] == [
        "c.csv#1",
        "k1",
        "k2",
    ]
    told = cli("describe", files[2], "--id-column", "sku", "--id-column", "nr").err
    assert "--id-column sku or nr is none of the columns x, y" in " ".join(told.split())


def test_the_cache_tells_the_flag(saved, tmp_path):
    path = saved("a.csv", "a,b\n1,2\n")
    for name, other in ("ab", "ba"):
        assert [*sparqlkg.describe(path, id_column=name, cache=tmp_path / "c").properties] == [
            other
        ]
