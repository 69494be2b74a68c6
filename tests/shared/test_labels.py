"""Every command calls a term by the same label."""

import pytest

from sparqlkg.shared.labels import Labels
from sparqlkg.terms import name_term

EX = "http://example.org/"
TURTLE = f"""
@prefix : <{EX}> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
:ghent rdfs:label "Gent"@nl, "Gand"@fr, "Ghent"@en-GB, "Gandavum" .
:ann <http://xmlns.com/foaf/0.1/name> "Ann Lee" ; rdfs:label "Ann" ; skos:prefLabel " A. Lee " .
:bob <https://schema.org/name> "Bob" ; rdfs:label " ", :ann .
:liege rdfs:label "Luik"@nl, "Liège"@fr .
:bare :near :ghent .
"""
GHENT, ANN, BOB, LIEGE, BARE = (
    f"<{EX}{each}>" for each in ["ghent", "ann", "bob", "liege", "bare"]
)


def test_the_best_label_wins(run, graph_of):
    graph, terms = graph_of(TURTLE), [GHENT, ANN, BOB, LIEGE, BARE, "_:b", '"7"']
    labelled = {GHENT: "Ghent", ANN: "A. Lee", BOB: "Bob", LIEGE: "Liège"}
    assert Labels(run).of(graph, terms) == labelled


@pytest.mark.parametrize(("language", "label"), [("NL", "Gent"), ("de", "Gandavum")])
def test_the_preferred_language_and_else_none(run, graph_of, language, label):
    assert Labels(run, language=language).of(graph_of(TURTLE), [GHENT]) == {GHENT: label}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("labels.tsv", f"{EX}ann\tAnnie\n"),
        ("labels.nt", f'{ANN} <http://www.w3.org/2000/01/rdf-schema#label> "Annie" .\n'),
    ],
)
def test_a_file_wins_and_needs_no_graph(run, graph_of, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    labels = Labels(run, tmp_path / name)
    assert labels.of(graph_of(TURTLE), [ANN, BOB]) == {ANN: "Annie", BOB: "Bob"}
    assert labels.of(None, [ANN, BOB]) == {ANN: "Annie"}


@pytest.mark.parametrize(("line", "notices"), [("Ghent\tQ1", 1), ("Q1\tGhent", 0), ("Q2\tLuik", 0)])
def test_swapped_columns_are_pointed_out_once(run, tmp_path, caplog, line, notices):
    (tmp_path / "labels.tsv").write_text(f"{line}\n")
    labels = Labels(run, tmp_path / "labels.tsv")
    for _ in range(2):
        labels.of(None, [name_term("Q1")])
    assert caplog.text.count("columns seem swapped") == notices
