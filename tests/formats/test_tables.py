import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sparqlkg
from sparqlkg import InputError
from sparqlkg.formats.graph_files import read_graph_files
from sparqlkg.terms import NAME, XSD, is_iri

words = st.text(st.characters(exclude_categories=("C", "Z")), min_size=1, max_size=6)
names = words.filter(lambda name: name[0] != '"') | st.sampled_from(
    [
        *("New York", "007", "%41", "a\\u0041", "<a>", "_:b", "?x", "/m/0b1", "#1", "Inc.", 'a"b'),
        *("http://e/a", "http://e/a b", "<http://e/a>", f"{NAME}x", "a\u2028b", "a\x0cb", "=1"),
    ]
)
noise = st.lists(
    st.sampled_from([*'\t\t\n\n\r,,;"" #\\.|\0é\ufeff1a', "id", "@en", "^^<", "sep=", "1,5"]),
    max_size=25,
).map("".join)


@given(st.lists(st.tuples(names, names, names), min_size=1, max_size=5))
def test_names_come_back_exactly(texts, triples):
    assert texts("a.tsv", "".join("\t".join(each) + "\n" for each in triples)) == triples


@given(st.lists(st.tuples(names, names, names), min_size=1, max_size=5), st.sampled_from(",;\t|"))
def test_triples_as_csv_are_those_of_the_tsv(terms, triples, delimiter):
    rows = [("Head", "Relation", "Tail"), *triples]
    csv.writer(stream := io.StringIO(), delimiter=delimiter).writerows(rows)
    assert terms("a.csv", stream.getvalue()) == terms("a.tsv", "\n".join(map("\t".join, rows)))


@pytest.mark.parametrize("name", ["a.csv", "a.txt", "a"])
@pytest.mark.parametrize("above", ["", "sep=;\n", "Facts;;\nof 2020;;\n;;\n"])
def test_triples_as_a_spreadsheet_saves_them(terms, caplog, name, above):
    header = "subject;predicate;object;\r\n"
    text = f'{above}{header}a;height;1,5;\r\n;;;\r\n{header}a;motto;"""x;y""@en";\r\n'
    assert [value for *_, value in terms(name, text)] == [f'"1.5"^^<{XSD}decimal>', '"x;y"@en']
    assert ("line 4: the table seems to begin here" in caplog.text) == ("Facts" in above)


@pytest.mark.parametrize("row", ["a,p", "a,,b", "a,p,b,c"])
def test_a_csv_row_that_is_no_triple(terms, row):
    with pytest.raises(InputError, match="line 3: a row needs a subject"):
        terms("a.csv", f"head,relation,tail\na,p,b\n{row}\n")


def test_names_come_back_from_a_query(saved):
    path = saved("a.txt", "São Paulo\t/in/ %20\t<a>\n")
    assert sparqlkg.query(path, "SELECT ?s ?p ?o { ?s ?p ?o }").rows == [
        ("São Paulo", "/in/ %20", "<a>")
    ]


@pytest.mark.parametrize(
    "text",
    [
        "a\tr\tb c\r\nb\tr\t<c>",
        "Facts\t\t\n\t\t\na\tr\tb c\nb\tr\t<c>",
        "a\tr\tb c\rb\tr\t<c>\r",
        "\ufeff# note\nHead\tRelation\tTail\n\na\tr\tb c\n\t\t\n\ufeffb\tr\t<c>\n",
        "head\ttail\trelation\na\tb c\tr\nhead\ttail\trelation\nb\t<c>\tr\n",
        "Object,Predicate,Subject\nb c,r,a\n<c>,r,b\n",
        "a \t r\tb c \t\n b\tr\t<c>\t\t\n",
        '"a"\t"r"\t"b c"\n"b"\t"r"\t"<c>"\n',
        "a\tr\tb c\t.\nb\tr\t<c> .\n",
    ],
)
def test_forms_of_a_triple_table(texts, text):
    assert texts("a.tsv", text) == [("a", "r", "b c"), ("b", "r", "<c>")]


@pytest.mark.parametrize(
    ("cell", "term"),
    [
        ("-12", f'"-12"^^<{XSD}integer>'),
        ("1.50", f'"1.50"^^<{XSD}decimal>'),
        ("2e3", f'"2e3"^^<{XSD}double>'),
        ("012", f"<{NAME}012>"),
        ("NaN", f"<{NAME}NaN>"),
        ('"12"', '"12"'),
        ('"a\\tb"@en', '"a\\tb"@en'),
        ('"a"@en_US', '"a"@en-us'),
        ('"""a b""@en"', '"a b"@en'),
        ("1.234,5", f'"1234.5"^^<{XSD}decimal>'),
        ('"+3"^^xsd:decimal', f'"+3"^^<{XSD}decimal>'),
        (f'"x"^^<{XSD}date> .', f'"x"^^<{XSD}date>'),
    ],
)
def test_objects(terms, cell, term):
    assert terms("a.tsv", f"a\tr\t{cell}\n")[0][2] == term


@pytest.mark.parametrize(
    ("text", "are_names"),
    [
        ("1\tr\t2\n3\tr\t4\n1\tsize\t0.5\n", [True, True, False]),
        ("a\tfilm\t300\nb\tfilm\tUp\nc\tfilm\tJaws\na\tage\t300\n", [True, True, True, False]),
        ("a\tread\t1984\nb\tread\t1984\n1984\tby\tc\n", [True, True, True]),
    ],
)
def test_numbers_are_told_from_names(terms, text, are_names):
    assert [is_iri(value) for _, _, value in terms("a.tsv", text)] == are_names


def test_what_stands_among_numbers(terms, caplog):
    cells = ["1", "2,5", "3", "nan", "-Infinity", "n/a"]
    values = [value for _, _, value in terms("a.tsv", "".join(f"a\tr\t{c}\n" for c in cells))]
    assert values[1] == f'"2.5"^^<{XSD}decimal>'
    assert values[3:] == [f'"NaN"^^<{XSD}double>', f'"-INF"^^<{XSD}double>', f"<{NAME}n/a>"]
    assert "line 6: 1 value(s) among numbers, such as 'n/a'" in caplog.text


def test_a_late_decimal_comma(texts):
    assert texts("a.csv", "id;a\n" + "1;2\n" * 1500 + "2;2,5\n")[-1] == ("2", "a", "2.5")


def test_records_as_a_spreadsheet_saves_them_in_unicode(texts):
    assert texts("a.txt", "ID\tname\r\n7\tZoë\r\n".encode("utf-16")) == [("7", "name", "Zoë")]


def test_tables_are_judged_together(saved):
    paths = saved("a.tsv", "a\tread\t1984\n"), saved("b.tsv", "1984\tby\tc\n")
    first, second = read_graph_files(paths, {})
    assert first.object == second.subject


PEOPLE = [("7", "name", "Zoë, Jr"), ("7", "size", "1.5"), ("8", "name", 'a "b"\nc')]


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize(
    "above",
    [[], [["People"]], [["People, 2024; all"], []], [["People", "", ""], ["By me", "", ""]]],
)
def test_a_record_table_under_any_title(texts, caplog, delimiter, above):
    rows = [
        ["ID", " name", "size"],
        ["7", "Zoë, Jr ", "1.5"],
        ["", "", ""],
        ["8", 'a "b"\r\nc', ""],
    ]
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows([*above, *rows])
    assert texts("a.csv", stream.getvalue().encode("utf-16")) == PEOPLE
    assert (f"line {len(above) + 1}: the table seems to begin" in caplog.text) == bool(above)


@pytest.mark.parametrize(
    ("text", "triples", "notice"),
    [
        ("sep=|\nid|a,b\n1|x,y\n", [("1", "a,b", "x,y")], ""),
        ("id,a,\n1,x\n2,y,,\n", [("1", "a", "x"), ("2", "a", "y")], ""),
        ("id,a\n1,x\n\ufeffid,a\n2,y\n", [("1", "a", "x"), ("2", "a", "y")], ""),
        ('id,a\n1, "x,y" \n', [("1", "a", "x,y")], ""),
        ("a\nx\ny;z\n", [("a.csv#1", "a", "x"), ("a.csv#2", "a", "y;z")], ""),
        (",a\n0,x\n", [("a.csv#1", "column 1", "0"), ("a.csv#1", "a", "x")], ""),
        ("id,a,a\n1,x,y\n", [("1", "a", "x"), ("1", "a", "y")], "2 columns are named 'a'"),
        ("id,a\n1,x\n1,y\n", [("1", "a", "x"), ("1", "a", "y")], "repeat an id, first on line 3"),
        ("id,a\n1,x\n2,\n", [("1", "a", "x")], "hold only an id, first on line 3"),
        ("id;a\n1;2,5\n2;1.234,75\n", [("1", "a", "2.5"), ("2", "a", "1234.75")], "decimal points"),
        ("id;a\n1;1\xa0234,5\n", [("1", "a", "1234.5")], "decimal points"),
        ("id,a\n,x\n", [("a.csv#1", "a", "x")], "have no id, first on line 2"),
        ("id,a\nTotal,3\n", [("Total", "a", "3")], "line 2: this row looks like a total"),
        ("Who,,Size\nid,a,b\n1,x,\n", [("1", "a", "x")], "line 2: the table seems to"),
        ("id,,b\n1,x,\n", [("1", "column 2", "x")], "columns have no name"),
        ("id;a\n1;1,234\n", [("1", "a", "1,234")], "the comma has two readings"),
        ("id;a\n1;1.234\n2;0,5\n", [("1", "a", "1234"), ("2", "a", "0.5")], "decimal points"),
        ("from,relation,to,year\nx,,,\n", [("a.csv#1", "from", "x")], "add --tables triples"),
        ("id;a\n1;2,5\n2;3,4,5\n", [("1", "a", "2,5"), ("2", "a", "3,4,5")], ""),
    ],
)
def test_forms_of_a_record_table(texts, caplog, text, triples, notice):
    assert texts("a.csv", text) == triples
    assert notice in caplog.text if notice else not caplog.text


@given(st.lists(st.tuples(words, words), min_size=1, max_size=4), st.sampled_from(",;\t"))
def test_values_come_back_exactly(texts, rows, delimiter):
    records = [(f"e{at}", f"a{one}", f"b{two}") for at, (one, two) in enumerate(rows)]
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows([("id", "p", "q"), *records])
    expected = [each for e, p, q in records for each in ((e, "p", p), (e, "q", q))]
    assert texts("a.csv", stream.getvalue()) == expected


def test_a_very_long_value(texts):
    assert texts("a.csv", f"id,a\n1,{'x' * 300_000}\n") == [("1", "a", "x" * 300_000)]


def test_rows_of_files_with_one_name_stay_apart(saved):
    paths = [saved(f"{folder}/a.csv", "name\nx\n") for folder in "xy"]
    assert len({quad.subject for quad in read_graph_files(paths, {})}) == 2
    [later] = read_graph_files(paths[:1], {}, taken=["a.csv"])
    assert later.subject.value == f"{NAME}a.csv~2%231"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.tsv", "a\tr\tb\n" * 50_000 + "a\tr", "a.tsv, line 50001: .* 2 of 2 columns"),
        ("a.tsv", "a\t\tb\n", "line 1: .* 2 of 3 columns"),
        ("a.tsv", "who\tname\tage\tcity\n", "line 1: .* add --tables records"),
        ("a.tsv", "subject\tpredicate\tobject\n", "no triples"),
        ("a.tsv", 'a\tr\tb\na\tr\t"\\q"\n', "line 2: .* not a valid RDF literal"),
        ("a.tsv", 'a\tr\tb\na\tr\t"cut o', "line 2: the file ends in the middle"),
        ("a.tsv", 'a\tr\tb\na\tr\t"1"^^<http://w', "line 2: the file ends in the middle"),
        ("a.tsv", "a\tr\tb\na\tr\t<cut", "line 2: the file ends in the middle"),
        ("a.csv", "id,a,b\n1,x,y\n2,x", "a.csv, line 3: this row has 2 columns"),
        ("a.csv", "id,a\n1,x,y\n", "line 2: this row has 3 columns"),
        ("a.csv", "a,b\n1,x,y\n2,x,y\n", "line 2: this row has 3 columns"),
        ("a.csv", 'id,a\n1,"x\ny"\n2,"cut\noff', "line 4: a quoted value"),
        ("a.csv", "id,a\n", "no values"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_tables(terms, name, text, message):
    with pytest.raises(InputError, match=message):
        terms(name, text)


@pytest.mark.parametrize("name", ["a.tsv", "a.csv"])
@settings(max_examples=150)
@given(start=st.sampled_from(["", "a\tr\t", "id,a\n"]), text=noise)
def test_noise_gives_triples_or_a_message(terms, name, start, text):
    try:
        assert terms(name, start + text)
    except InputError as error:
        assert name in str(error)
