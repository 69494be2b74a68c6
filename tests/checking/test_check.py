"""`check` passes a sound server, and names the commands that a faulty one would mislead."""

import json
import re
from contextlib import closing
from urllib.parse import urlencode

import pytest

import sparqlkg
from scripts.servers.oxigraph import Oxigraph
from sparqlkg.checking import command, probes
from sparqlkg.errors import InputError, QueryError
from sparqlkg.graph.query_text import form_of, without_comments
from sparqlkg.graph.remote import replicas
from sparqlkg.graph.templates import QUERIES
from tests.cli.calls import TREE
from tests.conformance.cases import turtle_of
from tests.graph.proxy import Answer, Proxy, capped
from tests.graph.qlever import qlever
from tests.support import FIXTURES

FILMS = FIXTURES / "films.ttl"


@pytest.fixture(autouse=True)
def few_rows(monkeypatch):
    """The conformance suite asks for the full number."""
    monkeypatch.setattr(command, "_SIDES", (20, 50))


@pytest.fixture(scope="module")
def films(server):
    return server.add_files([FILMS])


@pytest.fixture
def checked(server, films):
    """Checks the films through a proxy with a fault."""

    def check(fault, **options):
        with closing(Proxy(server, fault)) as front:
            return sparqlkg.check(front.url, graph=films, **options)

    return check


def outcomes(result, *, but=("right", "no example")):
    return {each.template: each.outcome for each in result.forms if each.outcome not in but}


def commands(result, trust):
    return {name for name, each in result.commands.items() if each == trust}


def asked_instead(request, old, new):
    """The answer of an engine that misreads a query."""
    request.body = urlencode({"query": request.query.replace(old, new)}).encode()
    return request.forward()


@pytest.mark.parametrize("engine", [None, "standard"])
def test_a_sound_server_passes_and_is_only_read(server, engine):
    town = server.add_graph(turtle_of("town"))
    with closing(Proxy(server, lambda request: request.forward(named=True))) as front:
        result = sparqlkg.check(front.url, graph=town, engine=engine)
    assert outcomes(result, but=["right"]) == {}
    assert commands(result, "yes") == set(probes.COMMANDS)
    assert (result.engine, result.row_limit) == (engine or "oxigraph", None)
    assert 50 < result.sampled_triples < sparqlkg.describe(server.url, graph=town).triples / 4
    assert all(form_of(each.query) and not each.update for each in front.requests)


def test_qlevers_way_of_answering_passes(checked):
    result = checked(qlever)
    assert (result.engine, outcomes(result)) == ("qlever", {})


def test_a_wrong_answer_counts_against_the_commands_that_use_its_form(server, films, cli):
    def fault(request):
        return asked_instead(request, "NOT EXISTS { ?rival", "EXISTS { ?rival")

    with closing(Proxy(server, fault)) as front:
        shown = cli("check", front.url, "--graph", films)
        written = cli("check", front.url, "--graph", films, "--json")
    assert (shown.status, written.status) == (1, 1)
    assert re.search(r"wrong +NOT EXISTS within NOT EXISTS +check/nested_exists +Rows: ", shown.out)
    assert "Cannot be trusted: link, refer\n" in shown.out
    assert json.loads(written.out)["commands"]["rules"] == "yes"


@pytest.mark.parametrize(
    ("answer", "outcome", "trust"),
    [(Answer(400, b"No MINUS"), "refused", "no"), (Answer(504), "too heavy", "unknown")],
)
def test_a_form_that_fails_is_reported(checked, answer, outcome, trust):
    result = checked(lambda request: answer if "MINUS" in request.query else None)
    assert outcomes(result) == {"check/exclusion": outcome}
    assert commands(result, trust) == {"complete"}


def test_an_outage_is_no_verdict(checked, monkeypatch):
    monkeypatch.setattr(replicas, "PAUSES", [0.001])
    with pytest.raises(QueryError, match="was tried 2 times"):
        checked(lambda request: Answer(503) if "MINUS" in request.query else None)


def test_without_a_sample_nothing_is_trusted(checked):
    result = checked(lambda request: Answer(504) if "?innerValue" in request.query else None)
    assert set(outcomes(result).values()) == {"not run"}
    assert commands(result, "unknown") == set(probes.COMMANDS)


@pytest.mark.parametrize(
    ("limit", "announced", "trust"),
    [(200, False, "yes"), (1_000, False, "yes"), (777, True, "yes"), (777, False, "no")],
)
def test_a_limit_on_rows_is_found_and_so_is_one_that_a_run_would_miss(
    checked, limit, announced, trust
):
    def fault(request):
        return capped(request, limit, announced=announced) if "?column" in request.query else None

    result = checked(fault)
    assert result.row_limit == limit
    assert set(result.commands.values()) == {trust}


def test_a_server_that_refuses_many_rows_is_checked_all_the_same(checked):
    result = checked(
        lambda it: Answer(413) if "?nothing" in it.query and "49" in it.query else None
    )
    assert (result.row_limit, result.rows_asked, outcomes(result)) == (None, 400, {})


def test_the_nature_of_the_default_graph():
    def joined(request):
        return None if "FROM" in request.query else request.forward("/query?union-default-graph")

    with Oxigraph() as server, closing(Proxy(server, joined)) as front:
        union = front.url

        def found(url):
            result = sparqlkg.check(url)
            return result.default_graph, result.sampled_graph, *set(result.commands.values())

        assert found(server.url) == ("empty", None, "unknown")
        server.update("INSERT DATA { <urn:ann> <urn:knows> <urn:bo> }")
        assert found(server.url) == ("only", None, "yes")
        first = server.add_files([FILMS])
        assert found(server.url) == ("separate", None, "yes")
        assert found(union) == ("union", None, "yes")
        server.add_files([FILMS])
        assert found(union) == ("repeating", first, "with --graph")


def test_spellings_of_one_value_raise_no_alarm(server):
    graph = server.add_graph(
        "".join(f"<urn:e:{at}> <urn:p> {at % 2}.5 ; <urn:q> {at} .\n" for at in range(4))
    )

    def as_written(request):
        answer = request.forward()
        answer.body = re.sub(rb'"value":"([01]\.5)"', rb'"value":"0\g<1>0"', answer.body)
        return answer

    with closing(Proxy(server, as_written)) as front:
        result = sparqlkg.check(front.url, graph=graph)
    assert (result.sampled_triples, outcomes(result)) == (8, {})


def test_no_answer_comes_from_a_cache(server, films, tmp_path):
    refusals = [Answer(400), None]
    with closing(Proxy(server, lambda it: "MINUS" in it.query and refusals.pop())) as front:
        first, second = (sparqlkg.check(front.url, graph=films, cache=tmp_path) for _ in range(2))
    assert (outcomes(first), outcomes(second)) == ({}, {"check/exclusion": "refused"})


def test_it_takes_no_work_endpoint(server):
    with closing(Proxy(server)) as front, pytest.raises(InputError, match="only reads"):
        sparqlkg.check(front.url, work_endpoint=front.url)
    assert not front.requests


def test_every_command_that_reads_a_graph_gets_a_verdict():
    names = {name.split()[0] for name in TREE}
    assert set(probes.COMMANDS) == names - {"check", "load", "score"}


def test_every_keyword_and_function_of_the_templates_is_tried(tmp_path):
    def keywords(paths):
        texts = (re.sub(r"(?s){#.*?#}", "", path.read_text(encoding="utf-8")) for path in paths)
        found = re.compile(r"(?<![\w?:\[-])(?:[A-Z][A-Z_0-9]+|is[A-Z]\w+|sameTerm)(?=[\s({])")
        return {word for text in texts for word in found.findall(without_comments(text))}

    sparqlkg.check(FILMS, trace=tmp_path)
    used = keywords(path for path in QUERIES.glob("*/*.rq") if path.parent.name != "graph")
    assert len(used) > 30
    # The run names its graph itself.
    untried = used - keywords(tmp_path.glob("*-check-*.rq")) - {"FROM", "GRAPH"}
    assert not untried, "use each in a template of queries/check/"
