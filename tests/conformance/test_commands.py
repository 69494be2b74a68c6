"""Every command gives on each real server what it gives embedded."""

import base64
import gzip
import json
import pkgutil
import re
import zlib

import pyoxigraph
import pytest
from pyoxigraph import NamedNode, Quad, RdfFormat

import sparqlkg
from scripts.servers import SERVERS
from sparqlkg.cli import commands
from sparqlkg.embeddings.reading import GraphReader
from sparqlkg.rules.completion.learning import constants
from sparqlkg.shared.labels import Labels
from tests.conformance.cases import CASES, arguments, graph_name, turtle_of
from tests.two_graphs import BOUNDS, NAMESAKE_KEYS, fetched, rows_for_books, saved

pytestmark = pytest.mark.usefixtures("real_servers")

# The one known difference: TDB2 writes the double 1.5 as 1.5e0, and a result keeps its store's
# spelling, as only that finds the literal there again.
_TDB2_DOUBLE = re.compile(r'(?<=\d)e0\b|\\"([\d.]+)\\"\^\^<[^>]*#double>|“(\d+\.\d+)”')


@pytest.fixture(scope="module", params=SERVERS)
def remote(request, real_servers):
    """Gives the URL of a server that holds a graph."""
    loaded = set()

    def place_of(name):
        if name not in loaded:
            (server.folder / f"{name}.ttl").write_text(turtle_of(name), encoding="utf-8")
            server.load(server.folder / f"{name}.ttl", graph_name(name))
            loaded.add(name)
        return server.url

    with SERVERS[request.param]() as server:
        place_of.url = server.url
        yield place_of


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    """Gives a file that holds a graph, under the name that it has on the servers."""
    folder = tmp_path_factory.mktemp("graphs")

    def place_of(name):
        path, graph = folder / f"{name}.nq", NamedNode(graph_name(name))
        if not path.exists():
            quads = pyoxigraph.parse(turtle_of(name), RdfFormat.TURTLE)
            pyoxigraph.serialize((Quad(*quad.triple, graph) for quad in quads), path)
        return path

    place_of.results = {}
    return place_of


@pytest.fixture
def result_of(cli):
    def result(case, place_of, *more):
        outcome = cli(*arguments(case, place_of), *more)
        assert outcome.status == 0, outcome.err[:2000]
        if CASES[case][0] == "query":  # its rows come in the store's order
            rows = json.loads(outcome.out)["results"]["bindings"]
            return sorted(json.dumps(row) for row in rows)
        return outcome.out.splitlines()

    return result


@pytest.fixture
def require_same(request, result_of, local):
    is_tdb2 = request.node.callspec.params["remote"] == "fuseki-tdb2"

    def check(case, found):
        if case not in local.results:
            local.results[case] = result_of(case, local)
        expected = local.results[case]
        assert len(expected) > 20, "the case finds too little to show anything"
        if is_tdb2:
            found, expected = (
                [_TDB2_DOUBLE.sub(r"\1\2", at) for at in each] for each in (found, expected)
            )
        # Line by line, as pytest's own comparison of long lists takes minutes.
        for number, (line, right) in enumerate(zip(found, expected, strict=False)):
            assert line == right, "\n".join(expected[max(number - 12, 0) : number + 3])
        assert len(found) == len(expected)

    return check


@pytest.mark.parametrize("case", CASES)
def test_as_embedded(remote, result_of, require_same, case):
    require_same(case, result_of(case, remote, "--timeout", "120"))


@pytest.mark.parametrize("case", ["link", "link-paged", "link-expressions", "linkkeys-paths"])
def test_with_the_work_graph_on_the_server(remote, local, result_of, require_same, cli, case):
    require_same(case, result_of(case, local, "--work-endpoint", remote.url, "--timeout", "120"))
    left_behind = "ASK { GRAPH ?g { ?s ?p ?o } FILTER STRSTARTS(STR(?g), 'urn:sparqlkg:') }"
    assert cli("query", remote.url, left_behind).out == "false\n"


def test_the_review_page(remote, local, result_of, tmp_path):
    def data_in_page(place_of):
        result_of("link-paged", place_of, "-o", tmp_path / "page.html")
        packed = re.findall(rb"H4sI[\w+/=]+", (tmp_path / "page.html").read_bytes())
        parts = (gzip.decompress(base64.b64decode(each)) for each in packed)
        # The summary names the sources.
        return [part for part in parts if b"books.nq" not in part and b"127.0.0.1" not in part]

    found = data_in_page(remote)
    assert found
    assert list(map(zlib.crc32, found)) == list(map(zlib.crc32, data_in_page(local)))


@pytest.mark.parametrize("reverse", [False, True])
def test_what_embed_learns_from(remote, local, run, reverse):
    def learned(place_of):
        reader = GraphReader(run, run.open(place_of("films"), graph_name("films")), reverse=reverse)
        book = reader.fact_book(Labels(run))
        return book.facts, book.words, reader.close_relations(0.2)

    expected = learned(local)
    assert all(expected)
    assert learned(remote) == expected


def test_keys_for_a_reasoner(remote, local, tmp_path):
    def axioms(place_of):
        sparqlkg.keys(place_of("traps"), graph=graph_name("traps"), output=tmp_path / "keys.ttl")
        return (tmp_path / "keys.ttl").read_text(encoding="utf-8")

    found = axioms(remote)
    assert all(each in found for each in ("subclasses", "both literals", "owl:ObjectProperty"))
    assert found == axioms(local)


def test_completion_leaves_out_the_same_hubs(remote, local, monkeypatch, tmp_path):
    monkeypatch.setattr(constants, "_PAIRS", 150)
    monkeypatch.setattr(constants, "_PAIRS_PER_FACT", 0)
    options = {"graph": graph_name("films"), "relations": "genre", "min_confidence": 0}
    found = sparqlkg.complete(remote("films"), trace=tmp_path, **options)
    asked = [path.read_text() for path in tmp_path.glob("*-constant_support.rq")]
    assert any(re.search("MINUS|NOT IN", query) for query in asked)
    assert found == sparqlkg.complete(local("films"), **options)


def test_check_trusts_every_command(request, remote):
    found = sparqlkg.check(remote("town"), graph=graph_name("town"))
    assert [each for each in found.forms if each.outcome != "right"] == []
    assert set(found.commands.values()) == {"yes"}
    assert found.engine == request.node.callspec.params["remote"].removesuffix("-tdb2")
    assert found.row_limit == (10_000 if found.engine == "virtuoso" else None)


def test_with_a_cache(remote, result_of, require_same, tmp_path):
    for _ in range(2):
        require_same("describe", result_of("describe", remote, "--cache", tmp_path))


@pytest.mark.parametrize("method", ["words", "terms", "expressions"])
def test_links_are_generated_on_the_server(remote, local, tmp_path, method):
    options = {"left_graph": graph_name("names"), "right_graph": graph_name("namesakes")}
    if method == "expressions":
        options |= {"method": method, "with_keys": True, "left_classes": "A"}
    else:
        keys = saved(tmp_path / "keys.json", NAMESAKE_KEYS)
        options |= {"linkkeys": keys, "normalise": method == "words"}
    found = sparqlkg.link(remote("names"), remote("namesakes"), trace=tmp_path / "trace", **options)
    assert len(found) > 10
    assert found == sparqlkg.link(local("names"), local("namesakes"), **options)
    rows = fetched(tmp_path / "trace")
    assert rows["expressions/meet"] or (rows["linkkeys/meet"] and "linkkeys/facts" not in rows)


@pytest.mark.parametrize("case", sorted(BOUNDS.keys() - {"link-page", "linkkeys"}))
def test_classes_bound_the_rows_fetched(remote, cli, tmp_path, case):
    bound, *command = BOUNDS[case]
    places = [(remote(name), graph_name(name)) for name in ("songs", "towns")]
    assert rows_for_books(cli, tmp_path, places, *command).total() < bound


def test_every_command_that_reads_a_graph_has_a_case():
    names = {module.name for module in pkgutil.iter_modules(commands.__path__)}
    assert names - {case[0] for case in CASES.values()} <= {"check", "load", "score", "embed"}
