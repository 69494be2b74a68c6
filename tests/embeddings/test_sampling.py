from itertools import islice
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sparqlkg.embeddings.calibration import Calibration
from sparqlkg.embeddings.reading import GraphReader
from sparqlkg.embeddings.sampling import EntitySampler, RelationSampler
from sparqlkg.embeddings.words import words_of_name
from sparqlkg.errors import InputError
from sparqlkg.model.embeddings import Fact, Relation
from sparqlkg.shared.labels import Labels
from tests.embeddings import oracle
from tests.embeddings.oracle import EX, book_of, triples

PREFIXES = f"@prefix : <{EX}> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
GRID = {(f"e{n}", f"r{m}", f"v{m}{(n + m) % 7}") for n in range(40) for m in range(3)}


@settings(max_examples=20)
@given(triples, st.sampled_from([0, 0.25, 0.5, 1]), st.booleans())
def test_facts_and_close_relations_are_the_oracles(run, graph_of, plain, share, reverse):
    # f stands for a value, which cannot be a head.
    lines = (f":{h} :{r} " + ('"f" .' if t == "f" else f":{t} .") for h, r, t in plain)
    graph = graph_of(PREFIXES + "\n".join(lines) + " [] :p :a . :a :q [] ; rdfs:label 'A' .")
    facts = {Fact(EX + h, Relation(EX + r), t if t == "f" else EX + t) for h, r, t in plain}
    if reverse:
        facts |= {Fact(t, Relation(r.name, True), h) for h, r, t in facts if t != "f"}
    reader = GraphReader(run, graph, reverse=reverse)
    assert reader.fact_book(Labels(run)).facts == sorted(facts)
    assert reader.close_relations(share) == oracle.close_relations(facts, share)


def test_words_come_from_labels_or_else_from_names(run, graph_of, caplog):
    graph = graph_of(
        PREFIXES + ":q1 :bornIn :New_York ; rdfs:label 'Ada  King'@en, 'Ada'@de ; :note 'a_b' . "
        ":q2 rdfs:label 'Only a label' . :q1 :knows [] ."
    )
    book = GraphReader(run, graph, reverse=False).fact_book(Labels(run))
    assert sorted(book.words.values()) == [
        "Ada King",
        "New York",
        "Only a label",
        "a_b",
        "born In",
        "note",
    ]
    assert "Left out 1 fact(s) with a blank node" in caplog.text


def test_a_graph_of_labels_alone_is_refused(run, graph_of):
    with pytest.raises(InputError, match="no facts to learn from"):
        GraphReader(run, graph_of(PREFIXES + ":a rdfs:label 'A' ."), reverse=False)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("http://example.org/ns#hasURLPart", "has URL Part"),
        ("_member_of", "member of"),
        ("/music/artist/album./music/genre", "music artist album music genre"),
        ("http://example.org/S%C3%A3o_Paulo", "São Paulo"),
        ("St. Louis", "St. Louis"),
        ("__", "__"),
        ("x" * 1000, "x" * 160),
    ],
)
def test_the_words_of_a_name(name, words):
    assert words_of_name(name) == words


def check_against(sampler, facts, choices):
    assert sampler.anchors == [fact for fact in facts if all(choices(fact))]
    random = Random(0)
    for anchor in sampler.anchors[:3]:
        drawn = [sampler.triplet(anchor, random) for _ in range(300)]
        assert {each.anchor for each in drawn} == {anchor}
        found = {each.positive for each in drawn}, {each.negative for each in drawn}
        assert found == choices(anchor)


@given(triples, st.sampled_from([0, 0.5, 1]))
def test_clusters_by_relation_draw_from_the_whole_of_the_defined_sets(plain, share):
    book = book_of(plain)
    close = oracle.close_relations(book.facts, share)
    sampler = RelationSampler(book, close)
    check_against(sampler, book.facts, lambda f: oracle.relation_choices(book.facts, close, f))


@given(triples)
def test_clusters_by_entity_draw_from_the_whole_of_the_defined_sets(plain):
    book = book_of(plain)
    check_against(EntitySampler(book), book.facts, lambda f: oracle.entity_choices(book.facts, f))


def test_a_rare_negative_is_found():
    common = {(f"h{n}", relation, "t") for n in range(500) for relation in "pq"}
    sampler = RelationSampler(book_of({*common, ("x", "q", "y")}), {Relation("p"): [Relation("q")]})
    assert sampler.triplet(sampler.anchors[0], Random(0)).negative == ("x", Relation("q"), "y")
    many = {("h", "p", f"t{n}") for n in range(500)}
    sampler = EntitySampler(book_of({*many, ("x", "p", "y")}))
    assert sampler.triplet(sampler.anchors[0], Random(0)).negative == ("h", Relation("p"), "y")


def test_each_round_has_every_anchor_once_and_can_be_entered_anywhere():
    sampler = RelationSampler(book_of(GRID), {})
    examples = list(islice(sampler.examples(7), 3 * len(GRID)))
    pairs = sorted(f"{head}, {tail}" for head, _, tail in GRID)
    assert sorted(each[0] for each in examples[len(GRID) : 2 * len(GRID)]) == pairs
    for start in (1, len(GRID), len(GRID) + 50):
        assert list(islice(sampler.examples(7, start), 100)) == examples[start : start + 100]
    assert list(islice(sampler.examples(8), 100)) != examples[:100]


def test_three_in_ten_partial_facts_name_their_head():
    texts = [
        text for each in islice(EntitySampler(book_of(GRID)).examples(0), 2000) for text in each
    ]
    assert {len(text.split()) for text in texts} == {2, 3}
    assert sum(text.startswith("e") for text in texts) / len(texts) == pytest.approx(0.3, abs=0.03)


def test_held_out_facts_are_no_examples_and_no_negatives():
    book = book_of(GRID)
    held_out = Calibration(book, 0).held_out & set(book.facts)
    sampler, random = EntitySampler(book, held_out), Random(0)
    drawn = {fact for each in sampler.anchors * 20 for fact in sampler.triplet(each, random)}
    assert len(held_out) == 6
    assert drawn & set(book.facts) == set(book.facts) - held_out
