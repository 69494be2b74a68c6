import json

import pytest

import sparqlkg
from sparqlkg import InputError
from tests.support import facts

RECORDS = [{"id": 1, "name": "Zoë"}, {"name": "Bo", "ID": "x"}]
FACTS = [("1", "name", "Zoë"), ("x", "name", "Bo")]
LINES = "".join(f"{json.dumps(each)}\r\n\r\n" for each in RECORDS)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.json", json.dumps(RECORDS)),
        ("a.json", json.dumps({"people": RECORDS}, indent=1)),
        ("a.json", LINES),
        ("a.jsonl", LINES),
        ("a.ndjson", json.dumps(RECORDS, indent=1)),
        ("download", LINES),
        ("download", json.dumps(RECORDS)),
    ],
    ids=range(7),
)
def test_the_forms_of_records(saved, caplog, name, text):
    assert facts(saved(name, text.encode("utf-16")), strict=True) == FACTS
    assert not caplog.text


def test_values_keep_their_spelling(saved):
    text = (
        '{"a": 1.50, "b": 12345678901234567890123, "c": [true, null, " x ", [0.0], {}], "d": NaN}'
    )
    values = [
        ("a", "1.50"),
        ("b", "12345678901234567890123"),
        ("c", "0"),
        ("c", "true"),
        ("c", "x"),
    ]
    assert facts(saved("a.jsonl", text)) == [("a.jsonl#1", *each) for each in values]


def test_objects_are_nodes_that_two_files_do_not_share(saved):
    homes = [{"city": "Ghent", "id": 9}, {"city": "Lille", "id": 8}]
    files = [
        saved("a.json", json.dumps([{"id": 1, "home": homes}])),
        saved("b.json", json.dumps([{"id": 2, "home": {"city": "Bonn", "id": 9}}])),
    ]
    query = "SELECT ?s ?c ?i { ?s name:home [ name:city ?c ; name:id ?i ] } ORDER BY ?c"
    expected = [("2", "Bonn", "9"), ("1", "Ghent", "9"), ("1", "Lille", "8")]
    assert sparqlkg.query(files, query).rows == expected


def test_one_of_several_arrays_is_named(saved, tmp_path, caplog):
    path = saved("a.json", json.dumps({"data": {"people": RECORDS}, "pets": [{"id": 5, "a": "b"}]}))
    with pytest.raises(InputError, match=r"2 keys hold records: 'data.people', 'pets'"):
        facts(path)
    assert facts(f"{path}#data.people") == FACTS
    assert sparqlkg.load(f"{path}#pets", f"{path}#data.people", store=tmp_path / "s").triples == 3
    assert facts(saved("b.json", json.dumps({"total": 2, "items": RECORDS}))) == FACTS
    assert "read the records under 'items'" in caplog.text


@pytest.mark.parametrize(
    "document",
    [
        {"@graph": [{"@id": "a:s", "p": "o", "q": None}] * 5000, "@context": {"p": "a:p"}},
        [{"@id": "a:s", "a:p": [{"@value": "o"}]}],
        {"@id": "a:s", "a:p": "o", "undefined": 1},
    ],
    ids=range(3),
)
def test_json_ld_stays_json_ld(saved, document):
    assert facts(saved("a.json", json.dumps(document))) == [("a:s", "a:p", "o")]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", '{"id": {"0": 1, "1": 2}, "name": {"0": "a", "1": "b"}}', "holds no records"),
        ("a.json", '{"id": [1, 2], "name": ["a", "b"]}', "holds no records"),
        ("a.json", '[["id", "name"], [1, "a"]]', "item 1 is no object"),
        ("a.json", '[{"id": [1, 2], "a": 1}]', "2 values as its id"),
        ("a.json", '[{"a": 1},\n{"a": ', "line 2: not valid JSON"),
        ("a.jsonl", "\n", "holds no records"),
        ("a.json", "[]", "holds no values"),
        ("a.jsonl", '{"a": 1}\n{"a": 2}\n{"a"', "line 3: not valid JSON"),
        ("a.jsonl", '{"a": 1}\n7\n', "line 2: this line is no object"),
        ("a.jsonl", '{"@context": {}, "a": 1}\n', "is JSON-LD"),
    ],
    ids=range(10),
)
def test_what_is_not_records(saved, name, text, message):
    with pytest.raises(InputError, match=message):
        facts(saved(name, text))


def test_a_merged_table_never_flattens_objects(saved, tmp_path):
    flat = saved("a.json", json.dumps(RECORDS))
    sparqlkg.merge(flat, links=[("1", "x")], output=tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == "id,merged_ids,name\n1,1 | x,Bo | Zoë\n"
    nested = saved("b.json", json.dumps([{"id": 2, "home": {"city": "Bonn"}}]))
    with pytest.raises(InputError, match="has nested objects"):
        sparqlkg.merge(flat, nested, links=[("1", "2")], output=tmp_path / "out.csv")
