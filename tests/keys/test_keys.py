import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sparqlkg import InputError
from sparqlkg.keys import limits
from sparqlkg.keys.command import keys
from tests.keys.oracle import EX, KeyOracle, graphs, members_by_class, texts, turtle
from tests.support import FIXTURES

FILMS = FIXTURES / "films.ttl"


@given(graphs(), st.sampled_from([0, 0, 1, 2, 3, 4]), st.sampled_from([None, None, 1, 2]))
def test_keys_and_non_keys_match_brute_force(source, triples, exceptions, max_size):
    place, graph = source(turtle(triples))
    found = keys(place, graph=graph, exceptions=exceptions, max_size=max_size)
    members = members_by_class(triples)
    assert {each.term: each.instances for each in found.classes} == {
        kind: len(entities) for kind, entities in members.items()
    }
    for each in found.classes:
        oracle = KeyOracle(triples, members[each.term], exceptions)
        assert sorted(key.terms for key in each.keys) == sorted(oracle.keys(max_size or 9))
        for key in each.keys:
            assert key.support == oracle.support(key.terms)
            breaking = texts(oracle.clashing(key.terms, oracle.members))
            assert {*key.exceptions} == {name.replace("_:nameless", "[]") for name in breaking}
        non_keys = oracle.non_keys(max_size or 9)
        largest = [s for s in non_keys if not any({*s} < {*other} for other in non_keys)]
        assert sorted(each.non_keys) == sorted(map(texts, largest))


@given(graphs(), st.sampled_from([0, 0, 2]), st.integers(1, 3))
def test_conditional_keys_match_brute_force(source, triples, exceptions, min_support):
    place, graph = source(turtle(triples))
    found = keys(
        place, graph=graph, exceptions=exceptions, conditional=True, min_support=min_support
    )
    members = members_by_class(triples)
    assert {each.term for each in found.classes} == members.keys()
    for each in found.classes:
        oracle = KeyOracle(triples, members[each.term], exceptions)
        assert sorted(
            (key.condition_terms, key.terms, key.support) for key in each.conditional_keys
        ) == sorted(oracle.conditional_keys(min_support))


def published(path):
    """The non-keys and the keys in one of the authors' result files."""
    lists = re.findall(r"keys: ?\[(.*)\]", path.read_text())
    return [{frozenset(s.split(", ")) for s in re.findall(r"\[(.*?)\]", each)} for each in lists]


@pytest.mark.parametrize("exceptions", [0, 10])
def test_published_results(data, exceptions):
    folder = data / "keys" / "museum"
    non_keys, minimal = published(folder / "results" / f"DB_Museum.db2016.Skeys{exceptions}.txt")
    [found] = keys(folder / "graph.nt.gz", exceptions=exceptions).classes
    assert {*map(frozenset, found.non_keys)} == non_keys
    if not exceptions:
        assert {frozenset(key.properties) for key in found.keys} == minimal


@pytest.mark.parametrize("exceptions", [0, 4])
def test_duplicates_in_a_wide_table_take_few_queries(tmp_path, exceptions):
    rows = [[f"c{column}" for column in range(70)]]
    rows += [[f"v{row}"] * 70 for row in (1, 1, 1, 1, 1, 2, 3)]
    (tmp_path / "wide.csv").write_text("\n".join(map(",".join, rows)))
    [found] = keys(tmp_path / "wide.csv", exceptions=exceptions, trace=tmp_path / "trace").classes
    assert (found.keys, [*map(len, found.non_keys)]) == ((), [70])
    assert len([*(tmp_path / "trace").glob("*.rq")]) < 20


def test_a_search_that_would_explode_names_its_bound(cli, monkeypatch):
    monkeypatch.setattr(limits, "_MOST_SETS", 2)
    stopped = cli("keys", FILMS, "--class", "Film")
    assert stopped.status == 2
    assert "keys of Film would explode" in stopped.err and "--max-size 1" in stopped.err
    assert cli("keys", FILMS, "--class", "Film", "--max-size", 3).status == 0


def test_a_large_search_says_so_once_and_goes_on(cli, monkeypatch):
    monkeypatch.setattr(limits, "_WARNING_SHARE", 0)
    outcome = cli("keys", FILMS, "--class", "Film")
    assert (outcome.status, outcome.err.count("may explode. --max-size 1")) == (0, 1)


def test_command_shows_duplicates_and_writes_the_json_that_it_prints(cli, tmp_path):
    arguments = ("keys", FILMS, "--class", "Film", "--exceptions", 2, "--conditional")
    assert re.search(rf"title +{EX}oceans1960, {EX}oceans2001", cli(*arguments).out)
    printed = cli(*arguments, "--json", "-o", tmp_path / "keys.json").out
    assert printed == (tmp_path / "keys.json").read_text()
    [film] = json.loads(printed)["classes"]
    [title] = [key for key in film["keys"] if key["properties"] == [f"{EX}title"]]
    assert (title["support"], title["exceptions"]) == (5, [f"{EX}oceans1960", f"{EX}oceans2001"])
    cli(*arguments, "-o", tmp_path / "keys.tsv")
    assert f"{EX}Film\talmost-key\t{EX}title\t5\t" in (tmp_path / "keys.tsv").read_text()


def test_min_support_may_be_a_share():
    def found(min_support):
        return keys(FILMS, classes="Film", conditional=True, min_support=min_support)

    assert found(0.6) == found(3) != found(2)
    assert found(0) == found(1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"exceptions": -1}, "--exceptions"),
        ({"max_size": 0}, "--max-size"),
        ({"min_support": 2}, "Add --conditional"),
        ({"conditional": True, "min_support": float("nan")}, "--min-support"),
        ({"conditional": True, "min_support": float("inf")}, "--min-support"),
        ({"conditional": True, "min_support": 2.5}, "--min-support"),
        ({"classes": "Flim"}, "nearest is Film"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        keys(FILMS, **arguments)
