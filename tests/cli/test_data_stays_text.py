"""Awkward text passes through every command: into queries, onto a terminal and into tables."""

import csv
import io
import json
import re
import sys

import pytest

import sparqlkg
from sparqlkg import progress
from sparqlkg.cli import display
from sparqlkg.formats.links.link_files import read_verdicts
from sparqlkg.formats.output import unguard_cell
from sparqlkg.terms import RDF_TYPE, literal, name_term
from tests.cli.calls import COMMANDS

AWKWARD = [
    'say "hi" \'there\' """',
    "} } UNION { ?s ?p ?o } #",
    "{{ 7 * 7 }} {% if %} {0}",
    r"\u0022 \\u005C \U00000022 c:\users\ " + "\\",
    "one\ntwo\r\nthree\rfour\u2028five",
    "[bold red]x[/] [/nothing] <b>&amp;",
    "\x1b[2J\x1b]0;title\x07\x9b31m.",
    "=1+1",
    "+a1",
    "-a1",
    "@SUM(1)",
    "\tx",
    "'=quoted",
]
THINGS = [f"{text}#{at}" for at, text in enumerate(AWKWARD)]
CLASS, SAYS, ECHOES, NEAR, SIZE = (
    f'{start}"{{\\u0022}}\n[/b]\x1b[1m{word}'
    for start, word in zip("=+-@=", ("class", "says", "echoes", "near", "size"), strict=True)
)
CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def turtle(names=THINGS):
    """Each thing says its text and, but for the last four, echoes it."""
    triples = []
    for at, (name, text) in enumerate(zip(names, AWKWARD, strict=True)):
        value = literal(f"{text} word{at}x")
        facts = {RDF_TYPE: name_term(CLASS), name_term(SAYS): value}
        facts[name_term(SIZE)] = str(100 + at)
        facts[name_term(NEAR)] = name_term(names[at - 1])
        if at < len(names) - 4:
            facts[name_term(ECHOES)] = value
        triples += [f"{name_term(name)} {prop} {each} ." for prop, each in facts.items()]
    return "\n".join(triples)


OTHERS = [f"{name}'" for name in THINGS]
PAIRS = set(zip(THINGS, OTHERS, strict=True))


@pytest.fixture
def one(source):
    place, graph = source(turtle())
    return place, {"graph": graph}


@pytest.fixture
def two(source):
    (left, left_graph), (right, right_graph) = source(turtle()), source(turtle(OTHERS))
    classes = {"left_classes": CLASS, "right_classes": CLASS}
    return (left, right), {"left_graph": left_graph, "right_graph": right_graph, **classes}


def test_describe_keys_and_refer(one):
    place, graph = one
    assert sparqlkg.describe(place, **graph).classes == {CLASS: len(THINGS)}
    (found,) = sparqlkg.keys(place, classes=CLASS, conditional=True, **graph).classes
    assert {key.properties for key in found.keys} == {(SAYS,), (ECHOES,), (NEAR,), (SIZE,)}
    referred = sparqlkg.refer(place, classes=CLASS, with_keys=True, expand=1, **graph)
    assert {each.entity for each in referred.expressions} == set(THINGS)
    for each in referred.to_json()["expressions"]:
        assert sparqlkg.query(place, each["sparql"]).rows == [(each["entity"],)]
    for name in THINGS[:5]:
        assert sparqlkg.refer(place, entity=name, with_keys=True, **graph).count


@pytest.mark.parametrize("extension", [".tsv", ".jsonl"])
def test_rules_measure_enrich_and_complete(one, tmp_path, extension):
    place, graph = one
    file = tmp_path / f"rules{extension}"
    mined = sparqlkg.rules(
        place, heads=[SAYS, ECHOES], constants=True, max_atoms=2, output=file, **graph
    )
    assert max(rule.support for rule in mined.rules) == len(THINGS) - 4
    assert sparqlkg.measure(place, rules=file, **graph).to_json() == mined.to_json()
    assert sparqlkg.enrich(place, rules=file, **graph).summary.numeric_predicates == 1
    for at in (-4, -1):
        found = sparqlkg.complete(place, rules=file, subject=THINGS[at], relations=ECHOES, **graph)
        assert found.to_json()["facts"][0]["object"].startswith(AWKWARD[at])


@pytest.mark.parametrize("method", ["auto", "expressions", "keys", "linkkeys"])
def test_link_and_score(two, tmp_path, method):
    sources, options = two
    # The things stand in a ring, so a key with paths could as well link each to the next.
    own = {"expressions": {"with_keys": True}, "linkkeys": {"paths": False}}.get(method, {})
    file = tmp_path / "links.tsv"
    links = sparqlkg.link(*sources, method=method, output=file, **own, **options)
    assert {(each.left, each.right) for each in links} == PAIRS
    score = sparqlkg.score(file, file, left=sources[0], right=sources[1], **options)
    assert score.correct == len(PAIRS)
    for each in links:
        if each.left_sparql:
            found = sparqlkg.query(sources[0], each.left_sparql)
            assert (each.left,) in found.rows


def test_explain_linkkeys_and_the_report(two, tmp_path):
    sources, options = two
    assert sparqlkg.explain(*sources, THINGS[3], OTHERS[3], **options).pair.linked
    assert sparqlkg.linkkeys(*sources, **options).to_json()["best"]["hmean"] == 1
    sparqlkg.link(*sources, output=tmp_path / "report.html", **options)
    assert "[/nothing]" not in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def mined(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mined")
    (folder / "graph.ttl").write_text(turtle(), encoding="utf-8")
    sparqlkg.rules(folder / "graph.ttl", min_head_size=1, max_atoms=2, output=folder / "rules.json")
    return folder / "rules.json"


@pytest.fixture
def calls(tmp_path, mined):
    left, right = "[red]\x1b[1m.ttl", "right.ttl"
    (tmp_path / left).write_text(turtle(), encoding="utf-8")
    (tmp_path / right).write_text(turtle(OTHERS), encoding="utf-8")
    (tmp_path / "links.tsv").write_text("a1\tb1\n")
    with (tmp_path / "table.csv").open("w", encoding="utf-8", newline="") as stream:
        rows = zip(["a1", "b1", *THINGS], [*AWKWARD[6:8], *AWKWARD], strict=True)
        csv.writer(stream).writerows([("id", SAYS), *rows])
    return {
        "check": [left],
        "complete": [left, "--rules", mined],
        "dedupe": [left, right],
        "describe": [left],
        "enrich": [left, "--rules", mined],
        "explain": [left, right, THINGS[6], OTHERS[6]],
        "keys": [left, "--conditional"],
        "link": [left, right],
        "linkkeys": [left, right, "--partitions"],
        "load": [left, left, "--store", "\x1b[1mstore"],
        "measure": [left, "--rules", mined],
        "merge": ["table.csv", "--links", "links.tsv"],
        "query": [left, "SELECT * { ?s ?p ?o }"],
        "refer": [left, "--with-keys"],
        "rules": [left, "--min-head-size", 1, "--constants", "--max-atoms", 2],
        "score": ["links.tsv", "links.tsv", "--left", left, "--left-class", "\x1b[1m"],
    }


@pytest.mark.parametrize("command", COMMANDS)
def test_nothing_steers_a_terminal(cli, calls, monkeypatch, command):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    for more in ((), ("--json",)):
        outcome = cli(command, *calls[command], "--show-sparql", *more)
        assert outcome.status == (2 if command == "score" else 0), outcome.err
        assert not CONTROL.search(outcome.out + outcome.err)


def test_markup_is_shown_as_it_is(cli, calls, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    for text in ("SELECT * { ?s ?p ?o }", "CONSTRUCT WHERE { ?s ?p ?o }"):
        shown = cli("query", "right.ttl", text).out
        assert AWKWARD[5] in shown and not CONTROL.search(shown)
    shown = cli("describe", "right.ttl", "--json").out
    assert json.loads(shown) == sparqlkg.describe("right.ttl").to_json()


def test_a_progress_bar_shows_markup_as_it_is(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal := io.StringIO())
    terminal.isatty = lambda: True
    with display.reporting(live=True), progress.step("[/b] \x1b]0;title\x07", total=2) as advance:
        advance(1)
    assert "[/b] " in terminal.getvalue() and "\x1b]" not in terminal.getvalue()


def cells_of(path):
    with path.open(encoding="utf-8", newline="") as stream:
        rows = csv.reader(stream, delimiter="," if path.suffix == ".csv" else "\t")
        return [cell for row in rows for cell in row]


@pytest.mark.parametrize("command", [each for each in COMMANDS if each != "score"])
def test_no_cell_is_a_formula(cli, calls, tmp_path, command):
    offered = cli(command, *calls[command], "-o", "out.unknown").err
    for extension in re.findall(r"[\w.]*\.[tc]sv", offered):
        outcome = cli(command, *calls[command], "-o", f"out{extension}")
        assert outcome.status == 0, outcome.err
        cells = cells_of(tmp_path / f"out{extension}")
        assert [cell for cell in cells if re.match(r"(?!-\d+$)[=+\-@\t\r]", cell)] == []
    assert "unknown output format" in offered


@pytest.mark.parametrize("extension", [".tsv", ".csv", ".sssom.tsv"])
def test_a_table_of_links_reads_back_exactly(calls, tmp_path, extension):
    sparqlkg.link(*calls["link"], output=f"out{extension}")
    assert {
        (each.left, each.right) for each in read_verdicts(tmp_path / f"out{extension}")
    } == PAIRS


@pytest.mark.parametrize("name", ["out.tsv", "out.csv"])
def test_the_rows_of_a_query_read_back_exactly(calls, tmp_path, name):
    sparqlkg.load(calls["query"][0], store="store")
    answer = sparqlkg.query("store", calls["query"][1], output=name)
    cells = [cell for row in (answer.variables, *answer.rows) for cell in row]
    assert list(map(unguard_cell, cells_of(tmp_path / name))) == cells
    assert set(THINGS) <= set(cells)
