import gzip
from datetime import date, datetime

import pytest

import sparqlkg
from sparqlkg import InputError
from tests.formats.books import WRITERS, Code, xlsx
from tests.formats.test_text import zipped
from tests.support import facts

SMALL = [["id", "name"], [1, "Ann"]]
OTHER = [["id", "name"], [2, "Bo"]]
ANN, BO = [("1", "name", "Ann")], [("2", "name", "Bo")]
each_format = pytest.mark.parametrize("extension", WRITERS)


@each_format
def test_cells_are_read_as_a_person_sees_them(saved, caplog, extension):
    cells = {
        "name": (' Zoë, "Jr"; a|b ', 'Zoë, "Jr"; a|b'),
        "born": (date(1990, 5, 17), "1990-05-17"),
        "old": (date(1850, 3, 1), "1850-03-01"),
        "seen": (datetime(2020, 1, 2, 3, 4, 5), "2020-01-02T03:04:05"),
        "text": ("007", "007"),
        "zip": (Code(501, "00000", "00501"), "00501"),
        "parts": (Code(12345678, "000\\-00\\-0000", "012-34-5678"), "012-34-5678"),
        "price": (Code(5, "0.00", "5.00"), "5"),
        "ean": (4006381333931, "4006381333931"),
        "sum": (0.1 + 0.2, "0.3"),
        "small": (0.00001, "0.00001"),
        "zero": (0, "0"),
        "member": (False, "false"),
    }
    rows = [
        [],
        [None, "Members"],
        [],
        [None, "id", *cells],
        [None, 7, *(v for v, _ in cells.values())],
    ]
    path = saved(f"a{extension}", WRITERS[extension]({"Empty": [], "People": rows}))
    assert facts(path) == sorted(("7", name, shown) for name, (_, shown) in cells.items())
    assert caplog.messages == [
        f"{path}, line 4: the table seems to begin here. Took what is above as a title."
    ]


@each_format
def test_one_of_several_sheets_is_named(saved, extension):
    path = saved(f"a{extension}", WRITERS[extension]({"Old": SMALL, "New #2.csv": OTHER}))
    with pytest.raises(
        InputError, match=rf"2 sheets hold data: 'Old', 'New #2.csv'.*a{extension}#Old"
    ):
        facts(path)
    assert facts(f"{path}#new #2.csv") == BO


def test_two_sheets_are_two_tables(saved, tmp_path):
    path = saved("a.xlsx", xlsx({"A": [["name"], ["Ann"]], "B": [["name"], ["Bo"]]}))
    sheets = [f"{path}#A", f"{path}#B"]
    both = [("a.xlsx#a#1", "name", "Ann"), ("a.xlsx#b#1", "name", "Bo")]
    assert facts(sheets, cache=tmp_path / "cache") == both
    assert sparqlkg.load(sheets, store=tmp_path / "store").triples == 2
    with pytest.raises(InputError, match=r"no such sheet. The sheets are 'A', 'B'"):
        facts(f"{path}#C")
    with pytest.raises(InputError, match="also an input"):
        sparqlkg.link(*sheets, output=path)


def test_what_a_sheet_does_not_show_is_reported(saved, caplog):
    def change(book):
        book["Lists"].sheet_state = "hidden"
        book["A"].merge_cells("B2:B3")

    rows = [
        ["id", "team", "card"],
        [1, "Red", "=1+1"],
        [2, None, 1234567890123450],
        [3, "#N/A", "x"],
    ]
    path = saved("a.xlsx", xlsx({"A": rows, "Lists": OTHER}, change))
    assert [each for each in facts(path) if each[1] == "team"] == [
        ("1", "team", "Red"),
        ("2", "team", "Red"),
    ]
    for notice in (
        "hidden sheet(s) 'Lists'",
        "1 formula(s) have no saved",
        "1 number(s) have over 15",
    ):
        assert caplog.text.count(notice) == 1
    with pytest.raises(InputError, match=r"formula.*--strict"):
        facts(path, strict=True)


def test_a_typed_number_keeps_its_point_beside_decimal_commas(saved):
    path = saved("a.xlsx", xlsx({"A": [["id", "size"], [1, "1,5"], [2, 1.234]]}))
    assert facts(path) == [("1", "size", "1.5"), ("2", "size", "1.234")]


def test_the_content_tells_a_workbook(saved, piped):
    book = xlsx({"A": SMALL})
    assert facts(piped(book)) == ANN
    assert facts(saved("a.csv", book)) == ANN
    assert facts(saved("a.xlsx.gz", gzip.compress(book))) == ANN
    assert facts(saved("a.zip", zipped(book, ["b.xlsx"]))) == ANN
    assert facts(saved("text.xls", "id\tname\n1\tAnn\n")) == ANN
    with pytest.raises(InputError, match=r"not what \.xls says"):
        facts(saved("page.xls", "<html><table><tr><td>1</td></tr></table></html>"))


def test_triples_and_links_come_in_workbooks_too(saved):
    triples = saved("t.xlsx", xlsx({"A": [["head", "relation", "tail"], ["a", "r", "b"]]}))
    assert facts(triples) == [("a", "r", "b")]
    links = saved("l.xlsx", xlsx({"A": [["left", "right"], [1, 2], [3, 4]]}))
    assert sparqlkg.score(links, [("1", "2")]).precision == 0.5


@each_format
def test_a_cut_or_empty_workbook_is_refused(saved, extension):
    book = WRITERS[extension]({"A": SMALL})
    with pytest.raises(InputError, match=rf"a{extension}: .*cut off"):
        facts(saved(f"a{extension}", book[: len(book) // 2]))
    with pytest.raises(InputError, match="no sheet holds data"):
        facts(saved(f"b{extension}", WRITERS[extension]({"A": []})))
