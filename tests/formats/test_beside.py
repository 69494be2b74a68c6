"""Links beside the columns of the user's own tables."""

import csv
import json

import openpyxl
import pytest

import sparqlkg
from sparqlkg import InputError
from sparqlkg.formats import registry
from sparqlkg.formats.links.beside import links_beside, stacked
from sparqlkg.formats.output import Output
from sparqlkg.formats.tables.records import Records
from sparqlkg.model.links import Link
from tests.support import FIXTURES, facts

ODD = ["=1+1", "007", "1e5", "http://e.org/", "<r>a & b</r>", "_x000D_", "a\nb", "{=A1}", "1/2"]


@pytest.fixture
def tables(saved):
    left = saved("a.csv", "nr;name;size\n1;Ann Lee;1,5\n2;=Nobody;2\n3;Bo Chen;3\n")
    people = [
        {"name": "Bo Chen", "home": {"city": "Ghent"}, "tags": ["a", "b"]},
        {"name": "Ann Lee"},
        {"name": "Cy"},
    ]
    return left, saved("b.json", json.dumps(people))


PAIRS = [("1", "b.json#2"), ("3", "b.json#1")]


def test_every_row_stands_beside_its_partner(tables, tmp_path, saved):
    known = saved("known.tsv", "left\tright\n" + "".join(f"{a}\t{b}\n" for a, b in PAIRS))
    for name in ("out.csv", "out.xlsx"):
        options = {"known": known, "id_column": "nr", "threshold": 1, "with_columns": "csv" in name}
        sparqlkg.link(*tables, output=tmp_path / name, **options)
        assert sparqlkg.score(tmp_path / name, PAIRS).f1 == 1
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as stream:
        rows = [row[:2] + row[4:] for row in csv.reader(stream)]
    assert rows == [
        [
            "left",
            "right",
            "left: name",
            "left: size",
            "right: name",
            "right: home.city",
            "right: tags",
        ],
        ["1", "b.json#2", "Ann Lee", "1,5", "Ann Lee", "", ""],
        ["2", "", "'=Nobody", "2", "", "", ""],
        ["3", "b.json#1", "Bo Chen", "3", "Bo Chen", "Ghent", "a | b"],
        ["", "b.json#3", "", "", "Cy", "", ""],
    ]
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [cell.value for cell in sheet[3]][:6] == ["2", None, None, None, "=Nobody", "2"]
    assert sheet["C2"].value == 1


def test_several_partners_and_a_side_that_is_no_table():
    links = [Link("a", "1", 0.5), Link("a", "2", 0.75)]
    right = stacked([Records(["x"], [("1", ["p"])]), Records(["y", "x"], [("2", ["q", "r"])])])
    assert links_beside(links, stacked([]), right)[1:] == [
        ["a", "1", 0.5, "", "p", ""],
        ["a", "2", 0.75, "", "r", "q"],
    ]


def test_text_stays_text_in_a_workbook(tmp_path):
    paths = tmp_path / "a.xlsx", tmp_path / "b.xlsx"
    for path in paths:
        Output(path, registry.WITH_COLUMNS).write(
            [["id", "x"], *([*each] for each in enumerate(ODD))]
        )
    assert paths[0].read_bytes() == paths[1].read_bytes()
    cells = openpyxl.load_workbook(paths[0]).active["B"]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    assert [value for _, _, value in facts(paths[0])] == ODD


def test_what_a_workbook_cannot_hold_is_refused(tmp_path):
    with pytest.raises(InputError, match="32,767 characters"):
        Output(tmp_path / "a.xlsx", registry.WITH_COLUMNS).write([["x"], ["x" * 40_000]])
    assert not [*tmp_path.iterdir()]


@pytest.mark.parametrize(
    ("output", "message"),
    [("a.ttl", "needs -o with"), ("a.sssom.tsv", "needs -o with"), ("a.csv", "no source is one")],
)
def test_the_flag_needs_tables(tmp_path, output, message):
    graphs = FIXTURES / "library.ttl", FIXTURES / "bookshop.ttl"
    with pytest.raises(InputError, match=message):
        sparqlkg.link(*graphs, output=tmp_path / output, with_columns=True)


def test_clusters_stand_beside_the_rows_of_tables_that_share_ids(saved, tmp_path):
    one = saved("a.csv", "id,left,cluster\n1,Ann Lee,x\n2,Bo Chen,y\n")
    other = saved("b.csv", "id,left,right\n1,Cy Roe,007\n2,Ann Lee,z\n")
    pairs = [("a.csv#1", "b.csv#2")]
    known = saved("known.tsv", "left\tright\na.csv#1\tb.csv#2\n")
    for name in ("out.tsv", "out.xlsx"):
        options = {"known": known, "threshold": 1, "with_columns": "tsv" in name}
        sparqlkg.dedupe(one, other, output=tmp_path / name, **options)
        assert sparqlkg.score(tmp_path / name, pairs).f1 == 1
    header, *rows = (
        row[:2] + row[4:] for row in openpyxl.load_workbook(tmp_path / "out.xlsx").active.values
    )
    assert header == ("cluster", "entity", "left", "cluster_", "right")
    assert sorted(rows[:2]) + rows[2:] == [
        (1, "a.csv#1", "Ann Lee", "x", None),
        (1, "b.csv#2", "Ann Lee", None, "z"),
        (None, "a.csv#2", "Bo Chen", "y", None),
        (None, "b.csv#1", "Cy Roe", None, "007"),
    ]
