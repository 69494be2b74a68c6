import json
from collections import Counter

import pyoxigraph
import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib.collection import Collection

import sparqlkg
from sparqlkg import InputError
from sparqlkg.expressions import grafting, questions
from sparqlkg.expressions.command import refer
from sparqlkg.keys import limits
from sparqlkg.terms import RDF_TYPE
from tests.expressions.oracle import expressions, height, tree_of
from tests.keys.oracle import EX, dense_graphs, graphs, turtle
from tests.support import FIXTURES

FILMS = FIXTURES / "films.ttl"
SWRL = rdflib.Namespace("http://www.w3.org/2003/11/swrl#")
flags = st.fixed_dictionaries({"with_keys": st.booleans(), "diversity": st.booleans()})


def trees(result):
    return Counter((e.class_term, e.entity_term, tree_of(e)) for e in result.expressions)


def assert_each_query_returns_its_entity(result, text):
    store = pyoxigraph.Store()
    store.load(text, pyoxigraph.RdfFormat.TURTLE)
    for each in result.expressions:
        assert [str(row["x"]) for row in store.query(each.sparql)] == [each.entity_term]


@settings(max_examples=24)
@given(graphs() | dense_graphs(), flags, st.booleans())
def test_depth_1_matches_brute_force(source, monkeypatch, triples, flags, by_rivals):
    monkeypatch.setattr(questions, "_NAMING_AN_ENTITY", -1e3 if by_rivals else 1e3)
    place, graph = source(turtle(triples))
    assert trees(refer(place, graph=graph, **flags)) == Counter(expressions(triples, **flags))


@settings(max_examples=12)
@given(graphs(), flags, st.booleans())
def test_depth_2_matches_brute_force(source, monkeypatch, triples, flags, by_rivals):
    monkeypatch.setattr(questions, "_NAMING_AN_ENTITY", -1e3 if by_rivals else 1e3)
    place, graph = source(turtle(triples))
    found = refer(place, graph=graph, depth=2, **flags)
    assert trees(found) == Counter(expressions(triples, depth=2, **flags))


@settings(max_examples=15)
@given(graphs(), st.integers(1, 2), st.integers(0, 2), st.integers(2, 5))
def test_every_query_returns_exactly_its_entity(tmp_path, triples, depth, expand, max_size):
    (tmp_path / "g.ttl").write_text(turtle(triples))
    arguments = {"with_keys": True, "depth": depth, "expand": expand, "max_size": max_size}
    found = refer(tmp_path / "g.ttl", **arguments)
    assert_each_query_returns_its_entity(found, turtle(triples))
    assert {*trees(found).values()} <= {1}
    for each in found.expressions:
        assert sum(name != RDF_TYPE for _, name, _ in each.atom_terms) <= max_size
        assert height(tree_of(each)) <= depth + expand
    alone = refer(tmp_path / "g.ttl", entity="e0", **arguments).expressions
    assert alone == tuple(each for each in found.expressions if each.entity == f"{EX}e0")


def test_published_counts(data):
    [museum] = refer(data / "keys" / "museum" / "graph.nt.gz", keep=0).classes
    assert museum.sizes == {1: 19_173, 2: 1_059}


SCIENTISTS = """@prefix : <http://example.org/> .
:curie a :Scientist ; :citizenOf :poland . :bohr a :Scientist ; :citizenOf :denmark .
:poland a :Country ; :area 312 ; :locatedIn :europe .
:denmark a :Country ; :area 43 ; :locatedIn :europe .
:oman a :Country ; :area 312 ; :locatedIn :asia .
:europe :name "Europe" . :asia :name "Asia" .
"""


def test_expansion_follows_keys_to_the_chosen_depth(source):
    def texts(turtle, expand):
        place, graph = source(turtle)
        found = refer(place, graph=graph, entity="curie", with_keys=True, expand=expand)
        return [(each.text, len(each.atoms)) for each in found.expressions]

    start = "the Scientist that is citizen of a Country (whose area is 312 and that is located in"
    assert texts(SCIENTISTS, 1) == [(f"{start} europe)", 3)]
    assert texts(SCIENTISTS, 2) == [(f"{start} something (whose name is “Europe”))", 4)]
    # A lookalike outside the class makes the class part of the expression.
    lookalike = ":x a :Scientist ; :citizenOf [ :area 312 ; :locatedIn :europe ] ."
    assert texts(SCIENTISTS + lookalike, 1) == [(f"{start} europe)", 4)]


def test_keys_of_a_class_are_computed_once(tmp_path):
    refer(FILMS, with_keys=True, expand=3, trace=tmp_path)
    asked = [path.read_text() for path in tmp_path.glob("*signatures.rq")]
    assert sum(f"a <{EX}Person>" in query for query in asked) == 1


def test_phrases_use_labels(source):
    place, graph = source(FILMS.read_text(encoding="utf-8"))
    found = refer(place, graph=graph, entity="amelie", depth=2).expressions
    assert [each.text for each in found] == [
        "the Film that is directed by Jean-Pierre Jeunet",
        "the Film that is directed by a Person (whose label is “Jean-Pierre Jeunet”)",
        "the Film whose title is “Amélie”",
    ]
    assert found[1].atoms == [
        ["?x", f"{EX}director", "?y1"],
        ["?y1", str(rdflib.RDFS.label), "Jean-Pierre Jeunet"],
    ]
    assert sparqlkg.query(place, found[1].sparql).rows == [(f"{EX}amelie",)]


def test_awkward_text_stays_text(tmp_path):
    text = r"""@prefix : <http://example.org/> .
    :a :p%25s "100%s \" } ?leaf \\u0022 \t\n{0}" . :b :p%25s "x" . :c :p%25s "x" ."""
    (tmp_path / "g.ttl").write_text(text)
    found = refer(tmp_path / "g.ttl")
    assert [each.atoms[0][2] for each in found.expressions] == ['100%s " } ?leaf \\u0022 \t\n{0}']
    assert_each_query_returns_its_entity(found, text)


def test_near_duplicates_in_a_wide_table_end_the_search_early(tmp_path):
    rows = [["id", "code", *(f"c{column}" for column in range(25))]]
    rows += [[f"row {row}", str(row), *["same" if row else "other"] * 25] for row in range(3)]
    (tmp_path / "wide.csv").write_text("\n".join(map(",".join, rows)))
    found = refer(tmp_path / "wide.csv")
    assert Counter(each.entity for each in found.expressions) == {"row 0": 25}
    assert refer(tmp_path / "wide.csv", entity="row 0").expressions == found.expressions


def test_files_hold_what_the_command_prints(cli, tmp_path):
    arguments = ("refer", FILMS, "--depth", 2, "--with-keys")
    printed = json.loads(cli(*arguments, "--json").out)
    summary = json.loads(cli(*arguments, "--json", "-o", tmp_path / "e.jsonl", "--workers", 1).out)
    lines = (tmp_path / "e.jsonl").read_text(encoding="utf-8").splitlines()
    assert [*map(json.loads, lines)] == printed["expressions"]
    assert (summary["count"], summary["classes"]) == (len(lines), printed["classes"])
    assert f"and {len(lines) - 40} more" in cli(*arguments).out
    cli(*arguments, "-o", tmp_path / "e.tsv")
    assert (tmp_path / "e.tsv").read_text(encoding="utf-8").count("\n") == len(lines) + 1


def test_swrl_rules(tmp_path):
    refer(FILMS, entity="amelie", depth=2, output=tmp_path / "rules.ttl")
    rules = rdflib.Graph().parse(tmp_path / "rules.ttl")
    bodies = [
        [rules.value(atom, rdflib.RDF.type).fragment for atom in Collection(rules, body)]
        for body in rules.objects(None, SWRL.body)
    ]
    assert sorted(bodies) == [
        ["ClassAtom", "DatavaluedPropertyAtom"],
        ["ClassAtom", "IndividualPropertyAtom"],
        ["ClassAtom", "IndividualPropertyAtom", "DatavaluedPropertyAtom"],
    ]
    heads = [Collection(rules, head)[0] for head in rules.objects(None, SWRL.head)]
    assert [str(rules.value(head, SWRL.argument2)) for head in heads] == [f"{EX}amelie"] * 3
    assert len([*rules.subjects(rdflib.RDF.type, SWRL.Variable)]) == 2


@pytest.mark.parametrize(
    ("module", "limit"), [(limits, "_MOST_ROWS"), (grafting, "_MOST_EXPRESSIONS")]
)
def test_a_search_that_would_explode_names_its_bound(cli, monkeypatch, tmp_path, module, limit):
    monkeypatch.setattr(module, limit, 3)
    arguments = ("refer", FILMS, "--depth", 2, "-o", tmp_path / "e.jsonl")
    stopped = cli(*arguments)
    assert stopped.status == 2 and "would explode" in stopped.err and "--max-size" in stopped.err
    assert not [*tmp_path.iterdir()]
    assert cli(*arguments, "--max-size", 3).status == 0


@pytest.mark.parametrize("name", [f"{EX}jeunet", ":jeunet", "jeunet", "Jean-Pierre Jeunet"])
def test_ways_to_name_an_entity(name):
    [found] = refer(FILMS, entity=name, with_keys=True).expressions
    assert found.entity == f"{EX}jeunet"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"depth": 3}, "--depth"),
        ({"expand": -1}, "--expand"),
        ({"max_size": 0}, "--max-size"),
        ({"entity": 'no " one'}, "There is no subject"),
        ({"entity": "amelie", "classes": "Person"}, "none of the classes"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        refer(FILMS, **arguments)


def test_swrl_says_that_it_cannot_hold_untyped_subjects(tmp_path, caplog):
    (tmp_path / "a.csv").write_text("id,name,city\n1,Ann,Ely\n2,Bo,Ely\n")
    found = refer(tmp_path / "a.csv", with_keys=True, output=tmp_path / "a.swrl")
    assert f"no class, so {found.count} rule(s) can make a reasoner merge" in caplog.text
