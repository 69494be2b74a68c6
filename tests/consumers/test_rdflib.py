"""rdflib runs our queries and reads our XML."""

import pyoxigraph
import pytest
import rdflib

import sparqlkg
from sparqlkg.formats import registry
from sparqlkg.formats.output import Output
from sparqlkg.model.links import Link
from tests.support import FIXTURES

ALIGN = rdflib.Namespace("http://knowledgeweb.semanticweb.org/heterogeneity/alignment#")
NAMES = [("Été, 1!", "ete 1"), ("東京、「駅」", "東京 駅"), ("Київ — 2 🙂", "київ 2"), ("𠮷", "𠮷")]


@pytest.fixture
def sides(tmp_path):
    paths = tmp_path / "a.ttl", tmp_path / "b.ttl"
    for end, path in enumerate(paths):
        rows = (f':e{at} a :T ; :p "{names[end]}" .\n' for at, names in enumerate(NAMES))
        path.write_text(f"@prefix : <http://{path.stem}/> .\n{''.join(rows)}", encoding="utf-8")
    return paths


def test_the_query_of_link_keys(sides, tmp_path):
    sparqlkg.linkkeys(*sides, output=tmp_path / "a.rq")
    query = (tmp_path / "a.rq").read_text(encoding="utf-8")
    graph, store = rdflib.Graph(), pyoxigraph.Store()
    for path in sides:
        graph.parse(path)
        store.load(path=path)
    expected = {(f"http://a/e{at}", f"http://b/e{at}") for at in range(len(NAMES))}
    assert {(str(left), str(right)) for left, _, right in graph.query(query)} == expected
    assert {(each.subject.value, each.object.value) for each in store.query(query)} == expected


def test_the_query_of_rules(tmp_path):
    people, rules = (FIXTURES / "completion" / name for name in ("people.ttl", "rules.tsv"))
    sparqlkg.measure(people, rules=rules, output=tmp_path / "a.rq")
    query, store = (tmp_path / "a.rq").read_text(encoding="utf-8"), pyoxigraph.Store()
    store.load(path=people)
    found = {tuple(map(str, each)) for each in rdflib.Graph().parse(people).query(query)}
    assert found == {tuple(term.value for term in each) for each in store.query(query)} != set()


@pytest.mark.parametrize("name", ["a.edoal", "a.rdf"])
def test_an_alignment_names_both_ontologies_with_a_formalism(sides, tmp_path, name):
    if name == "a.edoal":
        sparqlkg.linkkeys(*sides, output=tmp_path / name)
    else:
        Output(tmp_path / name, registry.LINKS, ()).write([Link("http://a/1", "http://b/1", 1)])
    graph = rdflib.Graph().parse(tmp_path / name, format="xml")
    for end, expected in ((ALIGN.onto1, "http://a/"), (ALIGN.onto2, "http://b/")):
        [ontology] = graph.objects(None, end)
        formalism = graph.value(ontology, ALIGN.formalism)
        assert str(ontology) == expected
        assert graph.value(formalism, ALIGN["name"]) and graph.value(formalism, ALIGN.uri)
