import csv
import os
import subprocess
import sys

import pytest
import rdflib

import sparqlkg
from sparqlkg.errors import InputError, QueryError
from sparqlkg.graph.run import Run
from tests.graph.proxy import Answer

VALUES = "SELECT ?o { ?s ?p ?o }"


def asked_anew(trace):
    with (trace / "index.tsv").open() as stream:
        rows = csv.DictReader(stream, delimiter="\t")
        return [row["template"] for row in rows if row["cached"] == "false"]


def test_a_run_that_failed_resumes(proxy, films, gives_the_keys, tmp_path, caplog):
    front = proxy(lambda request: Answer(500) if len(front.requests) > 9 else None)
    with pytest.raises(QueryError):
        gives_the_keys(front.url, cache=tmp_path, workers=1)
    answered = {request.query for request in front.requests[4:9]}
    front.fault, front.requests = lambda request: None, []
    assert gives_the_keys(front.url, cache=tmp_path)
    assert answered.isdisjoint(request.query for request in front.requests)
    assert "counts as unchanged while each property's triples keep their checksum" in caplog.text


def test_a_run_that_was_killed_resumes(proxy, films, gives_the_keys, tmp_path):
    front = proxy(lambda request: process.kill() if len(front.requests) > 9 else None)
    options = ["--graph", films, "--cache", tmp_path, "--workers", "1"]
    process = subprocess.Popen([sys.executable, "-m", "sparqlkg", "keys", front.url, *options])
    assert process.wait() < 0
    answered = {request.query for request in front.requests[4:9]}
    front.fault, front.requests = lambda request: None, []
    assert gives_the_keys(front.url, cache=tmp_path)
    assert answered.isdisjoint(request.query for request in front.requests)


def test_piped_data_is_judged_by_its_bytes(tmp_path):
    command = [sys.executable, "-m", "sparqlkg", "query", "-", VALUES, "--cache", tmp_path]
    for value in (b"first", b"second"):
        triple = b'<urn:s> <urn:p> "%s" .\n' % value
        assert value in subprocess.check_output(command, input=triple)


@pytest.mark.parametrize("kind", ["file", "files", "store", "rdflib", "endpoint"])
@pytest.mark.parametrize("new", ['"b"', '"a"@en', '"a"^^<urn:t>'])
def test_changed_data_is_asked_again(server, tmp_path, kind, new):
    path, name = tmp_path / "data" / "a.ttl", f"urn:graph:{tmp_path.name}"
    path.parent.mkdir()
    places = {"file": path, "files": path.parent, "store": tmp_path / "store"}
    options = {"cache": tmp_path / "cache", "trace": tmp_path / "trace"}

    def values(value):
        path.write_text(f"[] <urn:p> {value} .")
        os.utime(path, (0, 0))
        if kind == "endpoint":
            server.remove(name)
            server.load(path, name)
            return sparqlkg.query(server.url, VALUES, graph=name, **options).terms[-1]
        if kind == "store":
            sparqlkg.load(path, store=tmp_path / "store")
        place = places.get(kind) or rdflib.Graph().parse(path)
        return sum(sparqlkg.query(place, VALUES, **options).terms, ())

    assert values('"a"') == values('"a"') == ('"a"',)
    assert "query" not in asked_anew(tmp_path / "trace")
    assert new in values(new)


def test_a_tag_takes_the_place_of_the_checksum(server, films, tmp_path):
    options = {"graph": films, "cache": tmp_path / "cache", "trace": tmp_path / "trace"}
    for tag, is_asked in (("v1", True), ("v1", False), ("v2", True)):
        sparqlkg.describe(server.url, cache_tag=tag, **options)
        assert ("graph/classes" in asked_anew(tmp_path / "trace")) == is_asked
        assert "graph/checksum" not in asked_anew(tmp_path / "trace")


def test_a_work_graph_is_judged_by_its_triples(tmp_path):
    with Run(cache=tmp_path) as run:
        graph = run.work_graph()
        for size in (1, 2):
            graph.add([("<e:1>", "<p:1>", str(size))])
            assert graph.count("inspection/size") == size


def test_damaged_answers_and_unrepeatable_queries_are_asked_again(server, films, tmp_path):
    def ask(text):
        return sparqlkg.query(server.url, text, graph=films, cache=tmp_path)

    first = ask(VALUES)
    [kept] = tmp_path.glob("*.answer")
    kept.write_bytes(kept.read_bytes()[:-20])
    assert sorted(ask(VALUES).terms) == sorted(first.terms)
    assert ask("SELECT (UUID() AS ?x) {}") != ask("SELECT (UUID() AS ?x) {}")


@pytest.mark.parametrize(("text", "message"), [('{"version": 9}', "Upgrade"), ("[", "damaged")])
def test_a_newer_or_damaged_cache_is_refused(tmp_path, text, message):
    (tmp_path / "sparqlkg-cache.json").write_text(text)
    with pytest.raises(InputError, match=message):
        Run(cache=tmp_path)
