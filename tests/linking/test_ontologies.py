"""Classes and concepts, their labels and hierarchy, and words of neighbouring languages."""

from random import Random

import pytest
import rdflib

import sparqlkg
from sparqlkg.errors import InputError
from sparqlkg.formats.links.link_files import read_links
from tests.linking.graphs import names, numbers, turtle
from tests.linking.tables import diagonal, word
from tests.linking.test_link import LEFT, LIB, RIGHT, SHOP, pairs
from tests.support import FIXTURES

BICYCLES = [FIXTURES / "ontologies" / name for name in ("workshop.ttl", "catalogue.ttl")]
SIZE = 40


def labelled(side, sort, labels, prop="rdfs:label", tag=""):
    return [f'{side}:e{n} a {sort} ; {prop} "{text}"{tag}' for n, text in enumerate(labels)]


@pytest.mark.parametrize(
    ("left", "right", "predicate"),
    [
        ("owl:Class", "owl:Class", "owl:equivalentClass"),
        ("rdfs:Class", "owl:Class", "owl:equivalentClass"),
        ("skos:Concept", "skos:Concept", "skos:exactMatch"),
        ("owl:Class", "skos:Concept", "skos:exactMatch"),
        ("a:Person", "b:Person", None),
    ],
)
def test_what_a_graph_mainly_holds_is_linked(tmp_path, left, right, predicate):
    sides = [
        [*labelled(side, sort, names(SIZE)), f'{side}:e99 a owl:Ontology ; rdfs:label "Things"']
        for side, sort in (("a", left), ("b", right))
    ]
    found = sparqlkg.link(*turtle(tmp_path, *sides))
    assert numbers(found) == diagonal(SIZE)
    assert found.suggested_predicate == predicate


def test_a_schema_beside_many_records_is_not_linked(tmp_path):
    sides = [
        labelled(side, "owl:Class", names(5, 1))
        + [f'{side}:e{n + 5} a {side}:e0 ; rdfs:label "{x}"' for n, x in enumerate(names(SIZE))]
        for side in "ab"
    ]
    assert numbers(sparqlkg.link(*turtle(tmp_path, *sides))) == diagonal(SIZE + 5) - diagonal(5)


@pytest.mark.parametrize(
    "synonym",
    [
        'a:e{n} skos:altLabel "{text}"',
        'a:e{n} a:hasExactSynonym "{text}"',
        'a:e{n} a:hasSynonym [ rdfs:label "{text}" ]',
        'a:e{n} a:hasSynonym a:s{n} . a:s{n} rdfs:label "{text}"',
        'a:e{n} xl:altLabel a:s{n} . a:s{n} a xl:Label ; xl:literalForm "{text}"',
    ],
)
def test_any_label_meets_any_other(tmp_path, synonym):
    labels, others = names(SIZE), names(SIZE, 1)
    left = labelled("a", "owl:Class", [*others[:10], *labels[10:]])
    left += [synonym.format(n=n, text=labels[n]) for n in range(10)]
    right = labelled("b", "owl:Class", labels, "skos:prefLabel")
    assert numbers(sparqlkg.link(*turtle(tmp_path, left, right))) == diagonal(SIZE)


def test_a_word_of_one_language_is_not_that_of_another(tmp_path):
    english, german = names(SIZE), names(SIZE, 1)
    sides = [
        labelled(side, "skos:Concept", english, tag="@en")
        + labelled(side, "skos:Concept", german, tag=tag)
        for side, tag in (("a", "@de"), ("b", "@de-AT"))
    ]
    sides[0].append('a:e90 a skos:Concept ; rdfs:label "gift"@en, "geschenk"@de')
    sides[1].append('b:e91 a skos:Concept ; rdfs:label "poison"@en, "gift"@de')
    assert numbers(sparqlkg.link(*turtle(tmp_path, *sides))) == diagonal(SIZE)


@pytest.mark.parametrize(
    ("sort", "edge"),
    [
        ("owl:Class", "{child} rdfs:subClassOf {parent}"),
        ("skos:Concept", "{child} skos:broader {parent}"),
        (
            "owl:Class",
            "{child} rdfs:subClassOf [ owl:onProperty a:partOf ; owl:someValuesFrom {parent} ]",
        ),
    ],
)
def test_the_hierarchy_tells_namesakes_apart(tmp_path, sort, edge):
    labels = names(60) + 2 * names(3, 1)
    parents = {n: n % 20 for n in range(20, 66)}
    sides = [
        labelled(side, sort, labels)
        + [edge.format(child=f"{side}:e{n}", parent=f"{side}:e{x}") for n, x in parents.items()]
        for side in "ab"
    ]
    assert numbers(sparqlkg.link(*turtle(tmp_path, *sides))) == diagonal(66)


def test_editors_and_dates_are_no_evidence(tmp_path):
    sides = [
        labelled(side, "skos:Concept", names(30) + names(10, seed))
        + [f'{side}:e{n} dct:modified "{1980 + n}-03-04"' for n in range(SIZE)]
        for side, seed in (("a", 1), ("b", 2))
    ]
    found = sparqlkg.link(*turtle(tmp_path, *sides))
    assert numbers(found) == diagonal(30)
    assert {each.left for each in found.properties} == {("(labels)",)}


def test_a_saved_linker_links_the_classes_again(tmp_path):
    first = sparqlkg.link(*BICYCLES, save_linker=tmp_path / "linker.yaml")
    assert len(first) == 13
    assert pairs(sparqlkg.link(*BICYCLES, linker=tmp_path / "linker.yaml")) == pairs(first)


def test_a_reason_finds_its_class_by_the_label_that_it_has():
    graphs = [rdflib.Graph().parse(each) for each in BICYCLES]
    links = [each for each in sparqlkg.link(*BICYCLES) if each.left_sparql]
    assert any("fender" in each.left_sparql for each in links)
    for link in links:
        assert [str(row[0]) for row in graphs[0].query(link.left_sparql)] == [link.left]
        assert [str(row[0]) for row in graphs[1].query(link.right_sparql)] == [link.right]


@pytest.mark.parametrize("ending", ["nt", "ttl", "sssom.tsv"])
@pytest.mark.parametrize(
    ("given", "written"),
    [
        (None, rdflib.OWL.sameAs),
        ("owl:equivalentClass", rdflib.OWL.equivalentClass),
        (str(rdflib.SKOS.exactMatch), rdflib.SKOS.exactMatch),
    ],
)
def test_the_predicate_is_written_and_read_again(tmp_path, ending, given, written):
    output = tmp_path / f"links.{ending}"
    found = sparqlkg.link(*BICYCLES, predicate=given, output=output)
    if ending == "sssom.tsv":
        rows = [x.split("\t") for x in output.read_text().splitlines() if not x.startswith("#")]
        assert {row[1] for row in rows[1:]} == {rdflib.Graph().qname(written)}
    else:
        assert set(rdflib.Graph().parse(output).predicates()) == {written}
    assert pairs(read_links(output)) == pairs(found)


@pytest.mark.parametrize(
    ("predicate", "output", "message"),
    [("sameAs", "x.nt", "takes a full IRI"), ("owl:sameAs", "x.tsv", "needs -o with one of")],
)
def test_a_predicate_that_cannot_be_written_is_refused(tmp_path, predicate, output, message):
    with pytest.raises(InputError, match=message):
        sparqlkg.link(*BICYCLES, predicate=predicate, output=tmp_path / output)


def test_the_property_pairs_are_an_alignment(tmp_path):
    sparqlkg.link(LEFT, RIGHT, save_properties=tmp_path / "properties.rdf")
    found = pairs(read_links(tmp_path / "properties.rdf"))
    assert (f"{LIB}title", f"{SHOP}label") in found
    graphs = [rdflib.Graph().parse(each) for each in (LEFT, RIGHT)]
    for graph, properties in zip(graphs, zip(*found, strict=True), strict=True):
        assert set(properties) <= set(map(str, graph.predicates()))


@pytest.mark.parametrize("tags", [("@en", "@it"), ("", "")])
def test_words_of_neighbouring_languages_meet(tmp_path, tags):
    chance = Random(3)
    stems = [word(chance, 4) for _ in range(40)]
    topics = sorted({tuple(sorted(chance.sample(stems, 3))) for _ in range(100)})
    sides = [
        labelled(side, f"{side}:Topic", [" ".join(map(spell, x)) for x in topics], tag=tag)
        for side, spell, tag in zip("ab", ("{}n".format, "{}ne".format), tags, strict=True)
    ]
    assert numbers(sparqlkg.link(*turtle(tmp_path, *sides))) == diagonal(len(topics))
