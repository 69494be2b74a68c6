"""`merge` against a rewriting in plain Python."""

import csv
from itertools import product

import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from rdflib.compare import isomorphic

import sparqlkg
from sparqlkg import InputError

EX = rdflib.Namespace("http://example.org/")
PREFIX = f"@prefix : <{EX}> . @prefix owl: <{rdflib.OWL}> .\n"
NAMES = [EX[f"e{n}"] for n in range(6)]
NODES = st.sampled_from([*NAMES, *map(rdflib.BNode, "xyz")])
VALUES = NODES | st.sampled_from(
    [*map(rdflib.Literal, (1, True, "1", "_:x", 'a"\n\\')), rdflib.Literal("a", lang="en")]
)
FACTS = st.lists(st.tuples(NODES, st.sampled_from([EX.p, EX.q]), VALUES), max_size=14)
LINKS = st.lists(st.tuples(st.sampled_from(NAMES), st.sampled_from(NAMES)), max_size=4)


def graph_with(triples):
    graph = rdflib.Graph()
    for each in triples:
        graph.add(each)
    return graph


def written(folder, **texts):
    for name, text in texts.items():
        (folder / name.replace("_", ".")).write_text(text, encoding="utf-8")
    return [folder / name.replace("_", ".") for name in texts]


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream))


@given(FACTS, LINKS)
def test_no_fact_is_lost_or_made_up(tmp_path, facts, links):
    facts = [*facts, *((name, rdflib.RDF.type, EX.Thing) for name in NAMES)]
    kept = {name: name for name in NAMES}
    for _, (one, other) in product(NAMES, links):
        kept[one] = kept[other] = min(kept[one], kept[other])
    wanted = [tuple(kept.get(term, term) for term in fact) for fact in facts]
    wanted += [(new, rdflib.OWL.sameAs, old) for old, new in kept.items() if old != new]
    outputs = []
    for order in (facts, facts[::-1]):
        graph_with(order).serialize(tmp_path / "in.nt", format="nt", encoding="utf-8")
        sparqlkg.merge(tmp_path / "in.nt", links=links, output=tmp_path / "out.nt")
        outputs.append((tmp_path / "out.nt").read_bytes())
    assert isomorphic(rdflib.Graph().parse(tmp_path / "out.nt"), graph_with(wanted))
    assert outputs[0] == outputs[1]


def test_conflicts_are_new_values_of_single_valued_properties(source):
    place, graph = source(
        f"""{PREFIX}
        :a a :A ; :born 1950 ; :likes :x, :y ; :town :t ; :label "a"@en ; :home [ :zip 1 ] .
        :b a :B ; :born 1951 ; :likes :z, :y ; :town :u ; :label "b"@fr ; :home [ :zip 1 ] .
        :a owl:differentFrom :b ."""
    )
    merged = sparqlkg.merge(place, graph=graph, links=[(EX.a, EX.b), (EX.t, EX.u)])
    assert [(x.entity, x.property, x.values) for x in merged.conflicts] == [
        (str(EX.a), str(EX.born), ("1950", "1951")),
        (str(EX.a), str(rdflib.OWL.differentFrom), (str(EX.a),)),
    ]


def test_blank_nodes_of_two_sources_stay_apart():
    one, other = (graph_with([(EX[n], EX.p, rdflib.BNode("x"))]) for n in "ab")
    triples = sparqlkg.merge(one, other, links=[(EX.a, EX.b)]).triples
    assert len({value for _, prop, value in triples if prop == f"<{EX.p}>"}) == 2


def test_tables_with_the_same_ids_give_one_table(tmp_path):
    a, b, links, clusters = written(
        tmp_path,
        a_csv="id,name,empty\n1,Ann,\n2,Bob|by,\n3,Cy,\n",
        b_csv="town,id,name\nRome,1,Bob\nOslo,2,Di\n",
        links_tsv="left\tright\n2\t1\n",
        clusters_tsv="cluster\tentity\n1\ta.csv#2\n1\tb.csv#1\n",
    )
    for given_links in (links, clusters):
        sparqlkg.merge(a, b, links=given_links, output=tmp_path / "out.csv")
        assert rows_of(tmp_path / "out.csv") == [
            ["id", "merged_ids", "name", "empty", "town"],
            ["a.csv#1", "a.csv#1", "Ann", "", ""],
            ["a.csv#2", "a.csv#2 | b.csv#1", "Bob | Bob\\|by", "", "Rome"],
            ["a.csv#3", "a.csv#3", "Cy", "", ""],
            ["b.csv#2", "b.csv#2", "Di", "", "Oslo"],
        ]
    with pytest.raises(InputError, match="order in which they were linked"):
        sparqlkg.merge(b, a, links=[("3", "1")])
    clusters.write_text("cluster\tentity\n1\t1\n1\t2\n")
    with pytest.raises(InputError, match=r"write a\.csv#1 or b\.csv#1"):
        sparqlkg.merge(a, b, links=clusters)


def test_bad_input_writes_nothing(tmp_path):
    (graph,) = written(tmp_path, g_ttl=f"{PREFIX}:a :p :b .")
    with pytest.raises(InputError, match="is no record table"):
        sparqlkg.merge(graph, links=[(EX.a, EX.b)], output=tmp_path / "out.csv")
    with pytest.raises(InputError, match="No linked entity"):
        sparqlkg.merge(graph, links=[("x", "y")], output=tmp_path / "out.nt")
    assert list(tmp_path.iterdir()) == [graph]
