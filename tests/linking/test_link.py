import json

import pytest
import rdflib

import sparqlkg
from tests.support import FIXTURES, LINK_WRITERS

LEFT, RIGHT, GOLD = (
    FIXTURES / name for name in ("library.ttl", "bookshop.ttl", "library-bookshop.tsv")
)
LIB, SHOP = "http://library.example/", "http://bookshop.example/"


@pytest.fixture(scope="module")
def result():
    return sparqlkg.link(LEFT, RIGHT)


def pairs(links):
    return {(link.left, link.right) for link in links}


def test_the_fixtures_are_linked_without_a_mistake(result):
    assert sparqlkg.score(result, GOLD).f1 == 1
    assert (result.left.entities, result.left.unlinked, result.right.unlinked) == (30, 4, 4)
    assert [(each.left, each.right, each.links) for each in result.classes] == [
        (f"{LIB}Book", f"{SHOP}Item", 16),
        (f"{LIB}Author", f"{SHOP}Writer", 10),
    ]
    assert {(each.left, each.right) for each in result.properties} >= {
        ((f"{LIB}title",), (f"{SHOP}label",)),
        ((f"{LIB}name",), (f"{SHOP}forename",)),
        ((f"{LIB}name",), (f"{SHOP}surname",)),
        ((f"{LIB}year",), (f"{SHOP}edition", f"{SHOP}released")),
        ((f"{LIB}author",), (f"^{SHOP}wrote",)),
    }


def test_any_source_gives_the_same_evidence(source, result):
    (left, left_graph), (right, right_graph) = (source(path.read_text()) for path in (LEFT, RIGHT))
    again = sparqlkg.link(left, right, left_graph=left_graph, right_graph=right_graph, workers=1)
    assert [(each.confidence, each.evidence) for each in again] == [
        (each.confidence, each.evidence) for each in result
    ]
    link = again.links[0]
    assert sparqlkg.query(left, link.left_sparql).rows == [(link.left,)]


def test_swapping_the_graphs_swaps_the_links(result):
    assert {link.swapped() for link in sparqlkg.link(RIGHT, LEFT)} == set(result)


def test_swapping_holds_where_both_sides_use_the_same_names(tmp_path):
    (tmp_path / "a.csv").write_text(
        "id,name\n1,Ada Byron\n2,Alan Turing\n3,Grace Hopper\n4,Emmy Noether\n"
    )
    (tmp_path / "b.csv").write_text(
        'id,who\n1,Grace Hoper\n2,Ada Byron\n3,Kurt Gödel\n4,"Turing, Alan"\n'
    )
    forth = sparqlkg.link(tmp_path / "a.csv", tmp_path / "b.csv")
    assert pairs(forth) == {("1", "2"), ("2", "4"), ("3", "1")}
    assert {
        link.swapped() for link in sparqlkg.link(tmp_path / "b.csv", tmp_path / "a.csv")
    } == set(forth)


def test_each_reason_is_a_shortest_expression_that_another_engine_confirms(result):
    graphs = [rdflib.Graph().parse(path) for path in (LEFT, RIGHT)]
    for link in result:
        assert link.evidence[0].singles_out
        assert link.reason.startswith(f"only pair with {link.evidence[0]}")
        for graph, entity, query in zip(
            graphs, (link.left, link.right), (link.left_sparql, link.right_sparql), strict=True
        ):
            assert [str(row[0]) for row in graph.query(query)] == [entity]
    # Two books have this title, so it cannot be the reason for either.
    poems = next(link for link in result if link.left == f"{LIB}b16")
    assert [each.left_value for each in poems.evidence if each.singles_out] == ["1999"]


def test_a_reason_combines_values_when_none_is_rare(tmp_path):
    rows = [
        f"{size} {colour},{size},{colour}"
        for size in ("tiny", "small", "large", "huge")
        for colour in ("red", "green", "blue", "yellow", "white")
    ]
    (tmp_path / "a.csv").write_text("\n".join(["id,size,colour", *rows]))
    result = sparqlkg.link(tmp_path / "a.csv", tmp_path / "a.csv")
    assert len(result) == 20
    assert [(len(key.pairs), key.links) for key in result.keys] == [(2, 20)]


def test_classes_limit_the_links(result):
    authors = sparqlkg.link(LEFT, RIGHT, left_classes="lib:Author", right_classes=["Writer"])
    assert pairs(authors) == {pair for pair in pairs(result) if pair[0].startswith(f"{LIB}a")}
    assert authors.left.entities == 11


def test_an_entitys_own_name_is_evidence_only_on_request(tmp_path):
    cities = ["Lisbon", "Oslo", "Prague", "Vienna", "Dublin", "Zagreb"]
    for side in "ab":
        (tmp_path / f"{side}.nt").write_text(
            "".join(f'<http://{side}.example/{city}> <urn:is> "city" .\n' for city in cities)
        )
    sides = tmp_path / "a.nt", tmp_path / "b.nt"
    assert len(sparqlkg.link(*sides)) == 0
    assert pairs(sparqlkg.link(*sides, use_iris=True)) == {
        (f"http://a.example/{city}", f"http://b.example/{city}") for city in cities
    }


@pytest.mark.parametrize(
    ("turtle", "why"),
    [
        ('<urn:x> <urn:p> "zzz qqq" .', "no word, number or date in common"),
        ('[] <urn:p> "Small Tides" .', "right graph has nothing to link"),
        ("<urn:x> <urn:p> <urn:y> . <urn:y> <urn:p> <urn:x> .", "right graph have no values"),
        ('<urn:x> <urn:p> "?!" .', "right graph have no values"),
    ],
)
def test_no_links_comes_with_its_cause(cli, tmp_path, turtle, why):
    (tmp_path / "other.ttl").write_text(turtle)
    outcome = cli("link", LEFT, tmp_path / "other.ttl", "-o", tmp_path / "links.tsv")
    assert outcome.status == 0
    assert why in outcome.out
    assert (tmp_path / "links.tsv").read_text() == "left\tright\tconfidence\treason\n"


@pytest.mark.parametrize("extension", [*LINK_WRITERS, ".json"])
def test_score_reads_what_link_writes(cli, tmp_path, extension):
    path = tmp_path / f"links{extension}"
    assert f"Wrote {path}." in cli("link", LEFT, RIGHT, "-o", path).out
    assert json.loads(cli("score", path, GOLD, "--json").out)["f1"] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--left-class", "Auther"], "The nearest is Author"),
        (["--threshold", "nan"], "--threshold must be a number from 0 to 1"),
        (["--threshold", "1.5"], "--threshold must be a number from 0 to 1"),
        (["--duplicates", "some"], "--duplicates must be one of"),
        (["--method", "magic"], "--method must be one of auto, "),
        (["--top-k", "3"], "--top-k belongs to --method linkkeys, not auto"),
        (["--method", "keys", "--use-iris"], "--use-iris belongs to --method auto"),
        (["--known", "absent.tsv"], "absent.tsv: no such file"),
        (["--save-linker", "linker.doc"], "unknown output format"),
    ],
)
def test_bad_arguments_leave_no_file(cli, tmp_path, arguments, message):
    outcome = cli("link", LEFT, RIGHT, "-o", tmp_path / "links.tsv", *arguments)
    assert (outcome.status, outcome.out, list(tmp_path.iterdir())) == (2, "", [])
    assert message in outcome.err


def test_a_trace_has_the_joins_and_the_work_graph(tmp_path):
    sparqlkg.link(LEFT, RIGHT, trace=tmp_path)
    rows = [line.split("\t") for line in (tmp_path / "index.tsv").read_text().splitlines()]
    name, _, graph, count, *_ = next(row for row in rows if row[1] == "linking/candidates")
    assert len(sparqlkg.query(tmp_path / f"{graph}.nt", tmp_path / name).rows) == int(count) > 0
