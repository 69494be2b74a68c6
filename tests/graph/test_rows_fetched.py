"""What each command fetches from an endpoint is bounded, and much is announced first."""

import json
import pkgutil

import pytest

import sparqlkg
from sparqlkg.cli import commands
from sparqlkg.embeddings.reading import GraphReader
from sparqlkg.shared import downloads
from sparqlkg.shared.labels import Labels
from tests.graph.proxy import Answer
from tests.rules.brute_force import EX
from tests.two_graphs import (
    BOOK_KEYS,
    BOUNDS,
    LEFT,
    RIGHT,
    books_among_others,
    fetched,
    rows_for_books,
    saved,
)

_RULES = ("--rules", "rules.tsv")
# Without an entity, `refer` and `complete` have a result for each.
ONE_GRAPH = {
    "describe": (),
    "query": (
        "SELECT ?city (COUNT(*) AS ?n) { ?x <http://example.org/livesIn> ?city } GROUP BY ?city",
    ),
    "keys": (),
    "refer": ("--entity", "p8"),
    "rules": (),
    "measure": _RULES,
    "enrich": _RULES,
    "complete": (*_RULES, "--subject", "p48"),
}


def _people(size):
    return f"@prefix : <{EX}> .\n" + "".join(
        f":p{at} a :Person ; :number {at} ; :age {at % 50} ; :spouse :p{at ^ 1} ;"
        f" :livesIn :city{at // 2 % 5} ; :worksIn :city{at // 2 % 5 if at % 50 < 30 else 9} .\n"
        for at in range(size)
    )


@pytest.fixture(scope="module")
def small_and_large(server):
    return [server.add_graph(_people(size)) for size in (100, 1_000)]


@pytest.fixture(autouse=True)
def in_a_folder_with_rules_and_links(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rules.tsv").write_text(f"?a {EX}livesIn ?b => ?a {EX}worksIn ?b\n")
    (tmp_path / "links.tsv").write_text(f"left\tright\n{EX}p1\t{EX}p2\n")


@pytest.fixture(scope="module")
def books(server):
    return [(server.url, server.add_graph(text)) for text in books_among_others(60, 40_000)]


@pytest.mark.parametrize("command", ONE_GRAPH)
def test_ten_times_the_triples_take_less_than_twice_the_rows(
    server, small_and_large, cli, tmp_path, command
):
    def rows_received(graph):
        more = *ONE_GRAPH[command], "--graph", graph, "--trace", "trace"
        outcome = cli(command, server.url, *more)
        assert outcome.status == 0, outcome.err
        rows = fetched(tmp_path / "trace")
        # The trees of `enrich` learn from a rule's predictions, which do grow.
        return rows.total() - rows["rules/examples"]

    small, large = map(rows_received, small_and_large)
    assert large < 2 * small


@pytest.mark.parametrize("case", BOUNDS)
def test_sixty_books_among_many_others(books, cli, tmp_path, case):
    bound, *command = BOUNDS[case]
    assert rows_for_books(cli, tmp_path, books, *command).total() < bound


def test_score_fetches_only_its_classes(books, tmp_path):
    (url, graph), pairs = books[0], [(f"{LEFT}b1", f"{RIGHT}w1")]
    sparqlkg.score(pairs, pairs, left=url, left_graph=graph, left_classes="Book", trace="trace")
    assert fetched(tmp_path / "trace").total() < 100


def test_dedupe_fetches_only_its_classes(books, tmp_path):
    url, graph = books[0]
    sparqlkg.dedupe(url, graph=graph, classes="Book", trace="trace")
    assert fetched(tmp_path / "trace").total() < 1_000


def test_every_command_has_a_bound():
    """`load` reads files, `embed` and `merge` need every fact, and `check` takes a fixed sample."""
    names = {module.name for module in pkgutil.iter_modules(commands.__path__)}
    bounded = {*ONE_GRAPH, *(command for _, command, *_ in BOUNDS.values()), "score", "dedupe"}
    assert names - bounded <= {"load", "embed", "merge", "check"}


@pytest.mark.parametrize(
    ("more", "copy"),
    [
        (("--linkkeys", "keys.json"), "linkkeys/facts"),
        (("--method", "keys", "--mapping", "mapping.tsv"), "expressions/target_facts"),
    ],
    ids=["saved", "keys"],
)
def test_two_servers_send_only_what_the_keys_use(books, proxy, cli, tmp_path, more, copy):
    places = [books[0], (proxy().url, books[1][1])]
    if "keys" in more:
        more += ("--left-class", "Book", "--right-class", "Work")
    rows = rows_for_books(cli, tmp_path, places, "link", *more)
    # Each book's class and two of its three values, on the sides that are copied.
    assert rows[copy] == 60 * 3 * (1 if "keys" in more else 2)
    assert rows.total() < 500


@pytest.mark.parametrize("more", [("--linkkeys", "keys.json"), ("--method", "keys")], ids=str)
def test_entities_with_no_partner_stay_on_the_server(server, cli, tmp_path, more):
    left, right = books_among_others(60, 2_000)
    texts = left.replace(":Song", ":Book"), right.replace(":Town", ":Work")
    places = [(server.url, server.add_graph(text)) for text in texts]
    more += ("--mapping", "mapping.tsv") * ("keys" in more)
    assert rows_for_books(cli, tmp_path, places, "link", *more).total() < 600


def test_the_values_are_copied_if_the_server_runs_out_of_time(books, proxy, tmp_path):
    def slow(request):
        return Answer(504) if "?member" in request.query else request.forward()

    url, keys = proxy(slow).url, saved(tmp_path / "keys.json", BOOK_KEYS)
    graphs = {"left_graph": books[0][1], "right_graph": books[1][1]}
    assert len(sparqlkg.link(url, url, linkkeys=keys, **graphs)) == 60


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        (("link", "URL"), "--left-class"),
        (("explain", "URL", "p1", "p1"), "--right-class"),
        (("linkkeys", "URL"), "--left-class"),
        (("link", "URL", "--method", "keys", "--compare", "similarity"), "measure similarity"),
        (("refer", "--with-keys", "--max-size", "1"), "--class"),
        (("enrich", *_RULES), "--rules"),
        (("complete", *_RULES), "--relation"),
        (("merge", "--links", "links.tsv"), "--graph"),
    ],
    ids=lambda each: each if isinstance(each, str) else each[0],
)
def test_a_large_download_is_announced_before_it_starts(
    server, small_and_large, proxy, cli, caplog, monkeypatch, command, advice
):
    monkeypatch.setattr(downloads, "LARGE_ROWS", 1_000)
    unannounced = []

    def watch(request):
        was_announced, answer = "Downloading" in caplog.text, request.forward()
        if not was_announced:
            unannounced.append(len(json.loads(answer.body).get("results", {}).get("bindings", ())))
        return answer

    url, graph = proxy(watch).url, small_and_large[1]
    flags = ["--left-graph", "--right-graph"] if "URL" in command else ["--graph"]
    name, *more = (url if word == "URL" else word for word in command)
    outcome = cli(name, url, *more, *(word for flag in flags for word in (flag, graph)))
    assert outcome.status == 0, outcome.err
    notices = [line for line in caplog.messages if line.startswith("Downloading about")]
    assert any(advice in line for line in notices)
    assert len(notices) == len(set(notices))
    assert max(unannounced) < 1_000


def test_the_facts_that_embed_learns_from_are_announced(run, books, caplog):
    GraphReader(run, run.open(*books[0]), reverse=False).fact_book(Labels(run))
    assert "Downloading about 45,240 rows from the endpoint" in caplog.text
