"""What is fetched or counted for some classes agrees with what the whole graph says."""

from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from sparqlkg.linking.describe.entities import described_among, find_entities
from sparqlkg.linking.describe.population import count_population
from sparqlkg.shared.selection import Selection
from sparqlkg.terms import OWL, OWL_DIFFERENT_FROM, RDF_TYPE, RDFS, is_iri, text_of

THING, META, SUBCLASS = f"<{OWL}Thing>", f"<{OWL}Class>", f"<{RDFS}subClassOf>"
CLASSES = ["<urn:A>", "<urn:B>"]
NAMED = [*(f"<urn:e{at}>" for at in range(5)), *CLASSES]
NODES = st.sampled_from([*NAMED, "_:b"])
TRIPLES = st.sets(
    st.tuples(NODES, st.just(RDF_TYPE), st.sampled_from([*CLASSES * 2, THING, META, "_:b"]))
    | st.tuples(NODES, st.sampled_from(["<urn:p>", SUBCLASS, OWL_DIFFERENT_FROM]), NODES),
    min_size=4,
    max_size=14,
)


@given(TRIPLES, st.sampled_from([None, CLASSES[:1], CLASSES]))
def test_entities_and_their_counts(graph_of, triples, classes):
    graph = graph_of("".join(f"{s} {p} {o} .\n" for s, p, o in sorted(triples)))
    named = {each for each in triples if is_iri(each[0]) and is_iri(each[2])}
    types = {(s, o) for s, p, o in named if p == RDF_TYPE}
    vocabulary = {s for s, p, o in named if p == SUBCLASS or o == META} | {o for _, o in types}
    described = {s for s, _, _ in triples if is_iri(s)} - vocabulary
    members = {s for s, o in types if o in classes} if classes else described
    profiles = {x: tuple(sorted(o for s, o in types if s == x and o != THING)) for x in members}

    entities = find_entities(graph, classes)
    assert dict(zip(entities.terms, entities.classes, strict=True)) == profiles
    assert described_among(graph, NAMED) == described
    stated = {frozenset((s, o)) for s, p, o in named if p == OWL_DIFFERENT_FROM}
    found = set(map(frozenset, entities.statements[OWL_DIFFERENT_FROM]))
    assert found == {pair for pair in stated if pair & members or not classes}

    counted = count_population(Selection(graph, classes), [*map(text_of, NAMED)])
    assert counted.sizes == Counter(profiles.values())
    assert counted.profiles == {text_of(each): own for each, own in profiles.items()}
