"""Valid files that a reader could take for something else."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sparqlkg
from sparqlkg import InputError
from sparqlkg.formats.embeddings.claims import read_claims
from sparqlkg.formats.graph_files import holds_records, read_graph_files
from sparqlkg.formats.reading import reading
from sparqlkg.model.embeddings import Claim

FACTS = [(f"p{at}", name, f"c{at % 3}") for at in range(8) for name in ("worksIn", "livesIn")]
NAMES = ["Ann Lee", "Bo Ek", "Cy Orr", "Di Fox", "Ed May", "Flo Ash"]
PEOPLE = [(f"L{at}", name, f"19{at}0-01-02") for at, name in enumerate(NAMES)]
TRIPLE = "<http://e/a> <http://e/p> <http://e/b> .\n"


def table(rows, separator="\t"):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("name", ["a.nt", "a.nq", "a.ttl", "a.trig"])
@given(st.lists(st.tuples(st.sampled_from("Sé한😀\U00020000"), st.integers(0, 4)), max_size=4))
def test_every_escape_in_an_iri_is_its_character(texts, caplog, name, letters):
    def spelled(letter, way):
        forms = [letter, "\\U{:08X}", "\\U{:08x}", "\\u{:04X}", "\\u{:04x}"]
        return forms[way if ord(letter) < 0x10000 else way % 3].format(ord(letter))

    written = "".join(spelled(*each) for each in letters)
    [(subject, *_)] = texts(name, f"<http://e/{written}00e9> <http://e/p> <http://e/b> .\n")
    assert subject == f"http://e/{''.join(letter for letter, _ in letters)}00e9"
    assert not caplog.text


@pytest.mark.parametrize("written", ["\ue000", "\\uE000", "\\U0010FFFD"])
def test_a_query_may_hold_private_characters(texts, caplog, written):
    [(subject, *_)] = texts("a.nt", f"<http://e/?{written}> <http://e/p> <http://e/b> .\n")
    assert subject[:-1] == "http://e/?" and not caplog.text


@pytest.mark.parametrize("name", ["a.rdf", "a.owl", "a.xml"])
def test_rdf_xml_needs_no_rdf_namespace(texts, caplog, name):
    found = texts(name, '<?xml version="1.0"?>\n<Shop xmlns="http://e/#"><name>Ye</name></Shop>')
    assert sorted(value for *_, value in found) == ["Ye", "http://e/#Shop"]
    assert ("was read as RDF/XML" in caplog.text) == (name == "a.xml")


def test_other_xml_with_a_namespace_is_refused(terms):
    with pytest.raises(InputError, match="XML, but not RDF/XML"):
        terms("a.rdf", '<set xmlns="http://e/#"><url><loc>x</loc><day>y</day></url></set>')


EMPTY = {"p.ttl": "@prefix e: <http://e/> .\n", "e.nt": "", "e.tsv": "head\trelation\ttail\n"}


@pytest.mark.parametrize(
    ("name", "text"), [*EMPTY.items(), ("e.csv", "id,name\n"), ("e.jsonl", "")]
)
def test_a_file_that_states_nothing_among_others(saved, caplog, name, text):
    empty = saved(name, text)
    for other in (saved("a.nt", TRIPLE), saved("a.tsv", "a\tp\tb\n")):
        assert len([*read_graph_files([empty, other], {})]) == 1
    assert caplog.text.count("It was left out") == 2 and name in caplog.text


def test_files_that_all_state_nothing(saved):
    with pytest.raises(InputError, match=r"p\.ttl: the file holds no triples"):
        [*read_graph_files([saved(*each) for each in EMPTY.items()], {})]


def test_an_empty_table_among_those_that_stay_apart(saved, caplog):
    paths = saved("a.csv", "id,name\n1,Ann\n2,Anne\n"), saved("b.csv", "id,name\n")
    merged = sparqlkg.merge(*paths, links=[("1", "2")])
    assert len(merged.to_json()["conflicts"]) == 1 and "b.csv" in caplog.text


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Zürich", "Zu\u0308rich"),
        ("New York", "New\xa0York"),
        ("Ely", "Ely\u200b"),
        ("Ely", "Ely\xa0"),
        ("a\u202fb", "a\xa0b"),
    ],
)
def test_names_that_look_alike_are_one(saved, caplog, one, other):
    paths = saved("a.tsv", f"a\tin\t{one}\n"), saved("b.tsv", f"b\tis\tc\n{other}\tis\tc\n")
    first, _, last = read_graph_files(paths, {})
    assert first.object == last.subject and "1 name(s) differ" in caplog.text
    with reading(strict=True), pytest.raises(InputError, match="Unicode form"):
        [*read_graph_files(paths, {})]


def test_a_name_with_one_spelling_keeps_it(texts, caplog):
    rows = [("Zu\u0308rich", "in", "a\xa0b"), ("a\u200cb", "in", "ab")]
    assert texts("a.tsv", table(rows)) == rows and not caplog.text


@pytest.mark.parametrize(("name", "separator"), [("a.csv", ","), ("a.csv", ";"), ("a.txt", ",")])
def test_triples_as_csv_without_a_header(texts, caplog, name, separator):
    assert texts(name, table(FACTS, separator)) == FACTS
    assert "add --tables records" in caplog.text


@pytest.mark.parametrize(("name", "separator"), [("a.csv", ","), ("a.tsv", "\t")])
@pytest.mark.parametrize("index", ["", "Unnamed: 0", "index", "id", "fact_id"])
def test_triples_with_an_index(texts, caplog, name, separator, index):
    header = (index, "head", "tail", "relation")
    rows = [header, *((at, s, o, p) for at, (s, p, o) in enumerate(FACTS))]
    assert texts(name, table(rows * 2, separator)) == FACTS * 2
    assert ("add --tables records" in caplog.text) == ("id" in index)


def test_a_literal_beside_an_index(terms):
    [(*_, value)] = terms("a.tsv", 'Facts\n\n\ts\tp\to\n0\ta\tr\t"x"@en\n')
    assert value == '"x"@en'


@pytest.mark.parametrize("row", ["0\ta\tr", "0\ta\t\tb", "0\ta\tr\tb\tc"])
def test_a_faulty_row_beside_an_index(terms, row):
    with pytest.raises(InputError, match="line 2: a row needs"):
        terms("a.tsv", f"\thead\trelation\ttail\n{row}\n")


@pytest.mark.parametrize(
    "rows",
    [
        [("customer_no", "name", "dob"), *PEOPLE],
        [("customer_no", "name", "dob"), *PEOPLE[:2]],
        [("name", "id", "dob"), ("Ann", "7", "1990")],
        [
            ("no", "sex", "dob"),
            *((key, "FM"[at % 2], dob) for at, (key, _, dob) in enumerate(PEOPLE)),
        ],
        [("no", "name", "dob", "city"), *((*row, "Ely") for row in PEOPLE)],
    ],
)
def test_records_with_tabs(saved, caplog, rows):
    path = saved("a.tsv", table(rows))
    assert holds_records(path)
    assert len({quad.subject for quad in read_graph_files([path], {})}) == len(rows) - 1
    assert not caplog.text


def test_triples_with_tabs_in_any_order_need_no_notice(texts, caplog):
    rows = [*FACTS, ("Earth", "type", "Planet"), ("p1", "id", "x"), ("Ada", "name", "Lovelace")]
    for seed in range(40):
        random.Random(seed).shuffle(rows)
        assert texts("a.tsv", table(rows)) == rows
        assert not caplog.text or rows[0][0] in ("Earth", "Ada")
        caplog.clear()


@pytest.mark.parametrize(
    ("name", "rows", "guess"),
    [
        ("a.tsv", [("person", "link", "place"), *FACTS], "triples"),
        ("a.csv", [("person", "link", "place"), *FACTS], "records"),
        ("a.csv", FACTS, "triples"),
        (
            "a.tsv",
            [("Name", "Friend", "Foe"), *zip(NAMES, NAMES[::-1], NAMES, strict=True)],
            "records",
        ),
        (
            "a.tsv",
            [("head", "relation", "tail", "year"), *((*row, 1990) for row in FACTS)],
            "records",
        ),
    ],
)
def test_the_flag_settles_a_table_with_two_readings(cli, saved, name, rows, guess):
    path = saved(name, table(rows, "," if name == "a.csv" else "\t"))
    ask = (
        "query",
        path,
        "SELECT DISTINCT ?p { ?s ?p ?o } ORDER BY ?p",
        "--cache",
        path.parent / "c",
    )
    stated = {each: cli(*ask, "--tables", each) for each in ("triples", "records")}
    assert rows[-1][1] in stated["triples"].out and rows[0][2] in stated["records"].out
    assert rows[0][2] not in stated["triples"].out
    assert not any("--tables" in each.err for each in stated.values())
    guessed = cli(*ask)
    [other] = stated.keys() - {guess}
    assert guessed.out == stated[guess].out and f"--tables {other}" in " ".join(guessed.err.split())


@pytest.mark.parametrize("width", [2, 4])
def test_a_first_row_that_is_no_header(terms, caplog, width):
    terms("a.csv", table(((*row, 1990)[:width] for row in FACTS), ","))
    assert "taken as the header, though its cells come again" in caplog.text


def test_the_flag_has_two_values(saved):
    with pytest.raises(InputError, match="--tables must be one of triples, records"):
        sparqlkg.describe(saved("a.nt", TRIPLE), tables="rows")


@pytest.mark.parametrize(("name", "separator"), [("a.csv", ","), ("a.tsv", "\t")])
@pytest.mark.parametrize("truth", [(), ("1",)])
@pytest.mark.parametrize("index", [(), ("",)])
def test_a_repeated_header_is_no_claim(saved, name, separator, truth, index):
    rows = [("Head", "Relation", "Tail"), "arb", ("Head", "Relation", "Tail"), "crd"]
    rows += [("subject", "object", "predicate"), "efr"]
    rows = [
        (*(at % 2 or "" for _ in index), *row, *(each if at % 2 else "label" for each in truth))
        for at, row in enumerate(rows)
    ]
    claims = read_claims(saved(name, table(rows, separator))).claims
    assert claims == [Claim(*each, bool(truth) or None) for each in ("arb", "crd", "erf")]
