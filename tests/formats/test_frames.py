"""Data frames and Parquet files as sources, and results as data frames."""

import subprocess
import sys
from datetime import date, datetime
from decimal import Decimal

import pandas
import polars
import pyarrow
import pytest
from pyarrow import parquet

import sparqlkg
from sparqlkg import InputError, SparqlkgError
from sparqlkg.model.tabular import Tabular
from tests.cli.calls import CALLS
from tests.support import ROOT, facts

TYPED = pyarrow.table(
    {
        "id": [1, 2],
        "name": ['Zoë, "Jr"', None],
        "year": [None, 1990.0],
        "born": [date(1990, 5, 17), None],
        "seen": pyarrow.array([datetime(2020, 1, 2, 3, 4), None], pyarrow.timestamp("ns")),
        "share": pyarrow.array([0.1, float("nan")], pyarrow.float32()),
        "price": [Decimal("1.50"), None],
        "code": [2**62 + 1, 0],
        "member": [True, None],
    }
)
FACTS = [
    ("1", "born", "1990-05-17"),
    ("1", "code", str(2**62 + 1)),
    ("1", "member", "true"),
    ("1", "name", 'Zoë, "Jr"'),
    ("1", "price", "1.50"),
    ("1", "seen", "2020-01-02T03:04:00"),
    ("1", "share", "0.1"),
    ("2", "code", "0"),
    ("2", "year", "1990"),
]


@pytest.fixture(params=["pandas", "polars", "lazy", "arrow", "parquet"])
def source_of(request, tmp_path):
    def as_file(table):
        parquet.write_table(table, tmp_path / "a.parquet")
        return tmp_path / "a.parquet"

    return {
        "pandas": pyarrow.Table.to_pandas,
        "polars": polars.from_arrow,
        "lazy": lambda table: polars.from_arrow(table).lazy(),
        "arrow": lambda table: table,
        "parquet": as_file,
    }[request.param]


def test_typed_values(source_of, caplog):
    assert facts(source_of(TYPED), strict=True) == FACTS
    assert not caplog.text


def test_nested_values(source_of):
    table = pyarrow.Table.from_pylist([{"id": 1, "tags": ["a", "b"], "home": {"zip": 9000}}])
    query = "SELECT ?tag ?zip { name:1 name:tags ?tag ; name:home/name:zip ?zip } ORDER BY ?tag"
    assert sparqlkg.query(source_of(table), query).rows == [("a", "9000"), ("b", "9000")]


def test_triples(source_of):
    table = pyarrow.table({"head": ["a"], "relation": ["r"], "tail": ["b"]})
    assert facts(source_of(table)) == [("a", "r", "b")]


def test_three_unnamed_columns_are_triples_on_request():
    assert facts(pandas.DataFrame([["a", "r", "b"]]), tables="triples") == [("a", "r", "b")]


def test_rows_without_an_id_are_named_by_their_position():
    one, other = (
        pandas.DataFrame({"a": cells}, index=[7, 7]) for cells in ([None, "x"], ["y", None])
    )
    assert facts([one, other]) == [("frame1#2", "a", "x"), ("frame2#1", "a", "y")]


def test_an_index_with_a_name_is_a_column():
    frame = pandas.DataFrame({"sku": ["k"], "a": ["x"]})
    for indexed in (frame.set_index("sku"), frame.set_index("sku", drop=False)):
        assert facts(indexed, id_column="sku") == [("k", "a", "x")]


def test_the_cache_sees_a_changed_frame(tmp_path):
    for value in "xy":
        frame = pandas.DataFrame({"id": [1], "a": [value]})
        assert [*sparqlkg.describe(frame, cache=tmp_path).properties] == ["a"]
        frame = frame.rename(columns={"a": value})
        assert [*sparqlkg.describe(frame, cache=tmp_path).properties] == [value]


def test_a_value_that_python_cannot_hold_is_refused():
    with pytest.raises(InputError, match="Cast it to text"):
        facts(pyarrow.table({"when": pyarrow.array([2**40], pyarrow.timestamp("s"))}))


def test_a_cut_parquet_file_is_refused(tmp_path):
    parquet.write_table(TYPED, path := tmp_path / "a.parquet")
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match=r"a\.parquet: the file is damaged or cut off"):
        facts(path)


@pytest.mark.parametrize(
    "command", ["complete", "describe", "keys", "link", "linkkeys", "query", "refer", "rules"]
)
def test_a_result_converts_to_a_frame(command):
    arguments, options = CALLS[command]
    result = getattr(sparqlkg, command)(*arguments, **options)
    assert isinstance(result, Tabular)
    header, *rows = result.table_rows()
    assert rows and result.to_polars().rows() == [*map(tuple, rows)]
    frame = result.to_pandas()
    assert ([*frame.columns], len(frame)) == ([*header], len(rows))
    assert result._repr_html_().count("<tr>") == 1 + min(len(rows), 20)


def test_links_come_back_as_a_frame():
    links = pandas.DataFrame({"left": [1, 3], "right": [2, 4]})
    assert sparqlkg.score(links, [("1", "2")]).precision == 0.5


def test_a_notebook_shows_data_as_text(monkeypatch):
    frame = pandas.DataFrame({"id": range(30), "<b>": "<script>x</script>"})
    answer = sparqlkg.query(frame, "SELECT ?p ?o { ?s ?p ?o }")
    page = answer._repr_html_()
    assert "&lt;script&gt;" in page and "<script" not in page and "<b>" not in page
    assert "The first 20 of 30 rows" in page
    monkeypatch.setitem(sys.modules, "polars", None)
    with pytest.raises(SparqlkgError, match="needs polars"):
        answer.to_polars()


def test_files_need_no_library_of_frames():
    code = (
        "import sys, sparqlkg; sparqlkg.describe('fixtures/facts.tsv')._repr_html_();"
        "print(*sys.modules.keys() & {'pandas', 'polars', 'pyarrow', 'chardet', 'xlsxwriter'})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "\n"
