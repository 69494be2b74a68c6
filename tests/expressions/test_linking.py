import json
import random
from collections import defaultdict
from fractions import Fraction
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sparqlkg
from sparqlkg import InputError
from sparqlkg.linking.by_expressions.linker import link_by_expressions
from sparqlkg.model.links import path_text
from sparqlkg.terms import RDF_TYPE, text_of
from tests.expressions.oracle import conditional_instantiations, expressions, fits, flat_expressions
from tests.keys.oracle import EX, PROPERTIES, THING, facts_of, graphs, members_by_class, turtle
from tests.support import FIXTURES

LEFT = """@prefix : <http://left.example/> .
:ann a :Person ; :name "Ann Lée" ; :born "1970" ; :city :oslo .
:bob a :Person ; :name "Bob Ray" ; :born "1970" ; :city :rome .
:bob2 a :Person ; :name "Bob Ray" ; :born "1981" ; :city :rome .
:oslo a :City ; :name "Oslo" . :rome a :City ; :name "Rome" .
"""
RIGHT = """@prefix : <http://right.example/> .
:a a :Human ; :called "LEE, Ann" ; :home [ :called "Oslo" ] .
:b a :Human ; :called "Bob Rayy" ; :year 1970 .
:c a :Human ; :year 1981 . :d a :Human ; :year 1981 .
"""
PAIRS = {"name": "called", "born": "year", "city": "home", "Person": "Human"}


@pytest.fixture
def link(run, graph_of, tmp_path):
    mapping = tmp_path / "mapping.tsv"
    mapping.write_text("".join(f"{one}\t{other}\n" for one, other in PAIRS.items()))

    def call(right=RIGHT, **arguments):
        arguments = {
            "mapping": mapping,
            "left_classes": ["<http://left.example/Person>"],
        } | arguments
        return link_by_expressions(
            run, graph_of(LEFT, "left"), graph_of(right, "right"), **arguments
        )

    return call


def short(links):
    return [(e.left.rpartition("/")[2], e.right.rpartition("/")[2], e.confidence) for e in links]


def distinct_texts(triples):
    """Linking compares text, and the oracle compares terms."""
    spelled = {'"1"@en': '"2"', "1": '"3"', '""': '"4"'}
    return [(subject, name, spelled.get(value, value)) for subject, name, value in triples]


@settings(max_examples=15)
@given(graphs(), graphs(), st.integers(1, 2), st.booleans())
def test_votes_match_brute_force(run, graph_of, left, right, depth, use_keys):
    shared = [(f"<{EX}e1>", name, '"1"') for name in PROPERTIES] + [(f"<{EX}e1>", RDF_TYPE, THING)]
    left, right = (distinct_texts(side) + shared for side in (left, right))
    trees = [each[1:] for each in expressions(left, depth, with_keys=use_keys) if each[0] == THING]
    require_votes(run, graph_of, left, right, trees, depth=depth, use_keys=use_keys)


@pytest.mark.parametrize("seed", [1, 2])
def test_conditional_keys_and_undiverse_expressions_vote_as_by_brute_force(run, graph_of, seed):
    chance, members = random.Random(seed), {f"<{EX}e{number}>" for number in range(12)}
    left, right = (
        [(each, RDF_TYPE, THING) for each in sorted(members)]
        + [
            (each, name, f'"{value}"')
            for each in sorted(members)
            for name in PROPERTIES
            for value in chance.sample("abcd", chance.choice([0, 1, 1, 1, 2]))
        ]
        for _ in range(2)
    )
    diverse, undiverse = (flat_expressions(left, members, diversity=x) for x in (True, False))
    keys = flat_expressions(left, members, with_keys=True) - diverse
    conditional = conditional_instantiations(left, members)
    assert conditional - diverse and undiverse - diverse
    check = partial(require_votes, run, graph_of, left, right)
    check(keys | conditional, use_keys=True, use_expressions=False, conditional=True)
    check(diverse | conditional, conditional=True)
    check(undiverse, diversity=False)


def test_a_conditional_key_links_what_no_key_does(cli, tmp_path):
    rows = "a,Ann,FR\nb,Bob,FR\nc,Ann,UK\nd,Ann,UK\n"
    files = tmp_path / "left.csv", tmp_path / "right.csv"
    for path in files:
        path.write_text(f"id,name,country\n{rows}")

    def linked(*flags):
        found = json.loads(cli("link", *files, "--method", "keys", "--json", *flags).out)
        return [each["left"] + each["right"] for each in found["links"]]

    assert (linked(), linked("--conditional")) == ([], ["aa", "bb"])
    refused = cli("link", *files, "--method", "keys", "--no-diversity")
    assert "--no-diversity belongs to --method expressions" in refused.err


def require_votes(run, graph_of, left, right, trees, **options):
    facts, votes = facts_of(right), defaultdict(lambda: defaultdict(Fraction))
    candidates = [each for each in members_by_class(right)[THING] if not each.startswith("_:")]
    for entity, tree in trees:
        matches = [each for each in candidates if fits(facts, each, tree)]
        for each in matches:
            votes[entity][each] += Fraction(1, len(matches))
    expected = {
        (text_of(entity), text_of(other)): (vote, vote / sum(own.values()))
        for entity, own in votes.items()
        for other, vote in own.items()
        if vote == max(own.values())
    }
    sides = graph_of(turtle(left)), graph_of(turtle(right))
    classes = {"left_classes": [THING], "right_classes": [THING]}
    links = link_by_expressions(run, *sides, **classes, **options)
    assert [(each.left, each.right) for each in links] == sorted(expected)
    for each in links:
        weight = sum(evidence.weight for evidence in each.evidence)
        assert (weight, each.confidence) == pytest.approx(expected[each.left, each.right], abs=1e-4)


def test_comparisons(link):
    ties = [("bob2", "c", 0.5), ("bob2", "d", 0.5)]
    assert short(link(compare="exact")) == ties
    assert short(link()) == [("ann", "a", 1), *ties]
    similar = link(compare="similarity", use_keys=True)
    assert short(similar) == [("ann", "a", 1), ("bob", "b", 1), *ties]
    assert similar[1].reason == "born = year: “1970”; name: “Bob Ray” ~ called: “Bob Rayy”"
    assert link(compare="similarity", min_similarity=1) == link()


@pytest.mark.parametrize("deeper", [{"depth": 2}, {"expand": 1}])
def test_deeper_expressions_reach_through_nodes(link, deeper):
    [found] = link(RIGHT.replace("LEE, Ann", "?").replace("1981", "0"), **deeper)
    assert (short([found]), found.reason) == ([("ann", "a", 1)], "city/name = home/called: “Oslo”")


def test_numbers_and_dates_are_compared_by_value(run, graph_of):
    prefix = f"@prefix : <{EX}> ."
    left = graph_of(f'{prefix} :a :v 1.5 . :b :v "2001-03-14" . :c :v "2002-05-06" . :d :v "?" .')
    right = graph_of(f'{prefix} :w :v "1,50" . :x :v "14/03/2001" . :y :v 5.1, "2002-06-05", "!" .')
    assert short(link_by_expressions(run, left, right, use_keys=True)) == [
        ("a", "w", 1),
        ("b", "x", 1),
    ]


def test_without_a_mapping_the_learned_pairs_serve():
    files = FIXTURES / "library.ttl", FIXTURES / "bookshop.ttl"
    links = sparqlkg.link(*files, method="expressions", with_keys=True, depth=2).links
    score = sparqlkg.score(links, FIXTURES / "library-bookshop.tsv")
    assert score.precision > 0.9 and score.recall > 0.8
    paths = {(path_text(e.left_path), path_text(e.right_path)) for k in links for e in k.evidence}
    assert ("author/born", "^wrote/birthday") in paths


def test_a_class_rules_out_only_the_counterparts_of_other_classes(run, graph_of):
    prefix = f"@prefix : <{EX}> ."
    left = graph_of(
        f"{prefix} :a a :Book ; :t 1 . :b a :Book ; :t 2 . :c a :Book ; :t 3 . :f a :Film ."
    )
    right = graph_of(f"{prefix} :x a :Book ; :t 1 . :y a :Work ; :t 2 . :z a :Film ; :t 3 .")
    links = link_by_expressions(run, left, right, use_keys=True, use_expressions=False)
    assert short(links) == [("a", "x", 1), ("b", "y", 1)]


def test_confidences_are_saved_and_updated(link, tmp_path):
    path = tmp_path / "confidences.jsonl"

    def born_1981():
        records = [*map(json.loads, path.read_text(encoding="utf-8").splitlines())][1:]
        [record] = [each for each in records if each["atoms"][0][2] == '"1981"']
        return record["confidence"], record["runs"]

    link(confidences=path)
    assert born_1981() == (0.5, 1)
    later = link(RIGHT.replace(":d a :Human ; :year 1981 .", ""), confidences=path)
    assert born_1981() == (0.75, 2)
    assert later[-1].evidence[0].weight == 0.75


HEADER = '{"format": "sparqlkg-confidences", "version": 1}\n'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER.replace("1", "2"), "version 2"),
        ('{"left": "a", "right": "b"}', "not a file of confidences"),
        (HEADER + "{", "line 2: not valid JSON"),
        (
            HEADER + '{"entity": "a", "class": null, "atoms": [], "confidence": NaN, "runs": 1}',
            "0 to 1",
        ),
    ],
)
def test_a_bad_file_of_confidences_is_refused_and_kept(link, tmp_path, content, message):
    (tmp_path / "c.jsonl").write_text(content)
    with pytest.raises(InputError, match=message):
        link(confidences=tmp_path / "c.jsonl")
    assert (tmp_path / "c.jsonl").read_text() == content


def test_alignment_file_maps_properties(link, tmp_path):
    cells = "".join(
        f'<map><Cell><entity1 rdf:resource="http://left.example/{one}"/>'
        f'<entity2 rdf:resource="http://right.example/{other}"/></Cell></map>'
        for one, other in (PAIRS | {"unused": "too"}).items()
    )
    (tmp_path / "a.rdf").write_text(
        '<rdf:RDF xmlns="http://knowledgeweb.semanticweb.org/heterogeneity/alignment#" '
        f'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><Alignment>{cells}'
        "</Alignment></rdf:RDF>"
    )
    assert link(mapping=tmp_path / "a.rdf") == link() != []


@pytest.mark.parametrize("header", ["", "ours,theirs\n"])
def test_a_csv_mapping_needs_no_header(link, tmp_path, caplog, header):
    (tmp_path / "m.csv").write_text(header + "name,called\nborn,year\n")
    assert link(mapping=tmp_path / "m.csv") == link()
    assert not caplog.records


def test_bad_arguments(link, tmp_path):
    (tmp_path / "swapped.tsv").write_text("called\tname\n")
    for arguments, message in [
        ({"mapping": tmp_path / "swapped.tsv"}, "no pair fits the two graphs, left first"),
        ({"compare": "fuzzy"}, "--compare"),
        ({"min_similarity": float("nan")}, "--min-similarity"),
    ]:
        with pytest.raises(InputError, match=message):
            link(**arguments)
