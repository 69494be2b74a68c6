import io
import json

import pytest

import sparqlkg
from sparqlkg.errors import InputError

TURTLE = """<urn:a> <urn:name> "=A\\tb"@en ; <urn:age> 7 . <urn:b> <urn:name> "B" ."""
NAMES = "SELECT ?n ?age { ?s <urn:name> ?n OPTIONAL { ?s <urn:age> ?age } } ORDER BY ?s"


@pytest.fixture
def ask(cli, source):
    place, graph = source(TURTLE)
    return lambda *more: cli("query", place, *more, *(("--graph", graph) if graph else ()))


def test_select_as_a_table_and_as_json(ask):
    assert ask(NAMES).out == 'n\tage\n"\'=A\tb"\t7\nB\t\n'
    first, second = json.loads(ask(NAMES, "--json").out)["results"]["bindings"]
    assert first["n"] == {"type": "literal", "value": "=A\tb", "xml:lang": "en"}
    assert second == {"n": {"type": "literal", "value": "B"}}


def test_ask_and_an_empty_answer(ask):
    assert ask("# load\n# add\nASK { ?s ?p 7 }").out == "true\n"
    assert ask("ASK { ?s rdf:type ?o }").out == "false\n"
    assert ask("SELECT ?s { ?s ?p 8 }").out == "s\n"


@pytest.mark.parametrize("text", ["CONSTRUCT WHERE { <urn:b> ?p ?o }", "DESCRIBE <urn:b>"])
def test_triples(ask, tmp_path, text):
    ask(text, "-o", tmp_path / "out.nt")
    assert ask(text).out == (tmp_path / "out.nt").read_text() == '<urn:b> <urn:name> "B" .\n'


def test_the_query_comes_from_a_file_or_standard_input(ask, tmp_path, monkeypatch):
    (tmp_path / "q.rq").write_text(NAMES, encoding="utf-8-sig")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(NAMES.encode("utf-16"))))
    assert ask(tmp_path / "q.rq").out == ask("-").out == ask(NAMES).out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("DROP ALL", "never changes"),
        ("SELECT {", "malformed"),
        ("missing.rq", "missing.rq"),
        ("ASK " + "{" * 100_000, "the query"),
    ],
    ids=range(4),
)
def test_bad_queries(ask, tmp_path, text, message):
    outcome = ask(text, "-o", tmp_path / "out.tsv")
    assert outcome.status == 2
    assert message in outcome.err
    assert not (tmp_path / "out.tsv").exists()


@pytest.mark.parametrize("call", ["SERVICE <%s> {}", "?s ?p ?o.sErViCe SILENT<%s>{}"])
def test_a_file_cannot_call_a_server(tmp_path, server, call):
    (tmp_path / "a.ttl").write_text(TURTLE)
    text = f"ASK {{ {call % server.url} }}"
    (tmp_path / "q.rq").write_text(text)
    with pytest.raises(InputError, match="may not call a server"):
        sparqlkg.query(tmp_path / "a.ttl", tmp_path / "q.rq")
    assert sparqlkg.query(tmp_path / "a.ttl", text).boolean


def test_service_is_also_a_word(tmp_path):
    (tmp_path / "a.ttl").write_text(
        '@prefix service: <urn:> . service:a service:service "Service" .'
    )
    (tmp_path / "q.rq").write_text('ASK { ?service service:service "Service" } # SERVICE')
    assert sparqlkg.query(tmp_path / "a.ttl", tmp_path / "q.rq").boolean


def test_a_select_cannot_be_written_as_triples(tmp_path):
    with pytest.raises(InputError, match="unknown output format"):
        sparqlkg.query("unread.ttl", NAMES, output=tmp_path / "out.nt")
