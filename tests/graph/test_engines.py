"""Engines that cannot be run here: how each is recognised, and how it writes its answers."""

import json
from importlib.metadata import version

import pytest

import sparqlkg
from sparqlkg.errors import InputError
from sparqlkg.graph.run import Run
from sparqlkg.terms import XSD
from tests.cli.calls import CALLS
from tests.graph.conftest import FILMS
from tests.graph.proxy import Answer
from tests.graph.qlever import qlever


@pytest.mark.parametrize(
    "command", ["complete", "describe", "enrich", "keys", "link", "linkkeys", "refer", "rules"]
)
def test_qlevers_way_of_answering_changes_no_result(server, proxy, command):
    files, options = CALLS[command]
    function, front = getattr(sparqlkg, command), proxy(qlever)
    flags = ["graph"] if len(files) == 1 else ["left_graph", "right_graph"]
    picks = {flag: server.add_files([path]) for flag, path in zip(flags, files, strict=True)}
    found = function(*[front.url] * len(files), **picks, **options, timeout=30)
    assert found.to_json() == function(*[server.url] * len(files), **picks, **options).to_json()
    assert front.requests[-1].parameters["timeout"] == "30s"  # so it was recognised


@pytest.mark.parametrize(
    ("path", "header", "expected"),
    [
        ("/rdf4j-server/repositories/people", "Apache", "rdf4j"),
        ("/repositories/people", "GraphDB/10.6.3 RDF4J/4.3.9", "graphdb"),
        ("/repositories/people", "Apache Jena Fuseki", "fuseki"),
        ("/virtuoso/query", "nginx", "standard"),
    ],
)
def test_a_path_tells_the_engine_only_if_nothing_else_does(proxy, films, path, header, expected):
    def named(request):
        answer = request.forward("/query")
        return Answer(200, answer.body, answer.headers | {"Server": header})

    with Run() as run:
        assert run.open(proxy(named).base + path, films).profile.name == expected


def _changed(change):
    def fault(request):
        answer = request.forward()
        document = json.loads(answer.body)
        answer.body = json.dumps(change(document) if "results" in document else document).encode()
        return answer

    return fault


def _retyped(kind, is_due=lambda name: True):
    def change(document):
        for row in document["results"]["bindings"]:
            for name, term in row.items():
                if term.get("datatype") == f"{XSD}integer" and is_due(name):
                    term["datatype"] = XSD + kind
        return document

    return _changed(change)


LAYOUTS = {
    "meta-first": lambda it: {"meta": {"rows": [1]}, **it},
    "meta-last": lambda it: {**it, "meta": {"nested": {"results": []}}},
    "head-last": lambda it: {"results": it["results"], "head": it["head"]},
    "ordered": lambda it: {**it, "results": it["results"] | {"ordered": True}},
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_further_members_and_their_order_do_not_matter(proxy, gives_the_keys, layout):
    assert gives_the_keys(proxy(_changed(layout)).url)


@pytest.mark.parametrize("kind", ["long", "unsignedInt", "nonNegativeInteger"])
def test_any_integer_type_is_read(proxy, gives_the_keys, kind):
    assert gives_the_keys(proxy(_retyped(kind)).url)


def test_a_term_keeps_its_type_where_only_counts_have_another(proxy, films, run):
    # Such a store would not find its "2000"^^xsd:long again as 2000.
    graph = run.open(proxy(_retyped("long", lambda name: name != "answer")).url, films)
    query = "SELECT ?year (count(*) as ?n) { ?film <http://example.org/year> ?year } GROUP BY ?year"
    assert f'"2000"^^<{XSD}long>\t2'.encode() in graph.run("query", query).split(b"\n")


@pytest.mark.parametrize(
    ("contact", "comment"),
    [("", ""), ("ann@example.org", " (ann@example.org)"), ("Ann (ops)", r" (Ann \(ops\))")],
)
def test_the_user_agent_has_the_version_and_the_contact(proxy, monkeypatch, contact, comment):
    monkeypatch.setenv("SPARQLKG_CONTACT", contact)
    front = proxy(lambda request: request.forward(named=True))
    sparqlkg.linkkeys(FILMS, FILMS, work_endpoint=front.url)
    assert any(each.update for each in front.requests)
    agents = {each.headers["User-Agent"] for each in front.requests}
    assert agents == {f"sparqlkg/{version('sparqlkg')}{comment}"}


@pytest.mark.parametrize("contact", ["ann\nX-Other: 1", "Zoë"])
def test_a_contact_that_no_header_can_hold_is_refused(proxy, monkeypatch, contact):
    monkeypatch.setenv("SPARQLKG_CONTACT", contact)
    front = proxy()
    with pytest.raises(InputError, match="SPARQLKG_CONTACT"):
        sparqlkg.describe(front.url)
    assert not front.requests
