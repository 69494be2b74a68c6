import json

import pyoxigraph
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sparqlkg.model.rules import Atom, Interval, Rule
from sparqlkg.rules.commands import measure, rules
from sparqlkg.rules.counting import measure_rules
from tests.rules import brute_force
from tests.rules.brute_force import DAYS, EX, graphs, named, turtle

ENTITIES = [named("e"), named("f"), named("g"), "_:h"]
RELATIONS = st.sampled_from([named(each) for each in "pq"])
SIZE, BORN = named("size"), named("born")
VALUES = st.sets(
    st.tuples(st.sampled_from(ENTITIES), st.just(SIZE), st.sampled_from(["-1", "2", "2.5", "7"]))
    | st.tuples(st.sampled_from(ENTITIES), st.just(BORN), st.sampled_from(sorted(DAYS))),
    min_size=6,
)
BOUNDS = {
    SIZE: [(None, 2.5), (2, None), (0, 2.5)],
    BORN: [(None, -3990000 + 301), (19500102, None), (19500101, 19991231)],
}


@st.composite
def any_rules(draw):
    ends = st.sampled_from(["?a", "?b", "?c", "?d", named("e")])
    heads = [("?a", "?b"), ("?a", "?b"), ("?a", named("f")), (named("e"), "?b"), ("?a", "?a")]
    subject, value = draw(st.sampled_from(heads))
    body = draw(st.lists(st.builds(Atom, ends, RELATIONS, ends), max_size=3))
    plain = Rule(Atom(subject, draw(RELATIONS), value), tuple(body))
    variables = st.sampled_from(plain.variables)
    unequal = draw(st.lists(st.tuples(variables, st.sampled_from(plain.terms)), max_size=1))
    intervals = []
    for number, attribute in enumerate(draw(st.lists(st.sampled_from([SIZE, BORN]), max_size=2))):
        body.append(Atom(draw(variables), attribute, f"?n{number}"))
        bounds = draw(st.sampled_from(BOUNDS[attribute]))
        intervals.append(Interval(f"?n{number}", *bounds, attribute == BORN))
    outside = bool(intervals) and draw(st.booleans())
    return Rule(plain.head, tuple(body), tuple(unequal), tuple(intervals), outside)


@settings(max_examples=20)
@given(graphs(["e", "f", "g", "_:h"], "pq", 14, 4), VALUES, st.lists(any_rules(), min_size=8))
def test_counts_agree_with_brute_force(run, graph_of, facts, values, chosen):
    facts = facts | values
    # Rules that share a body are counted together.
    chosen += [Rule(rule.head._replace(relation=named("p")), rule.body) for rule in chosen[:3]]
    found = measure_rules(run, graph_of(turtle(facts)), chosen)
    for rule, each in zip(chosen, found, strict=True):
        assert each.measures == brute_force.measures(facts, rule), rule


AWKWARD = [
    "New York",
    "two  spaces",
    "?what",
    "a => b",
    "a <= b",
    "f(x), g(y)",
    "X",
    "=1+1",
    "x:y",
    "<http://example.org/bracketed>",
    "http://example.org/é,(1)",
    "007",
    '"a  b => c), d"@en',
]


@pytest.mark.parametrize("extension", [".tsv", ".anyburl", ".jsonl", ".json", ".rq"])
def test_every_format_is_read_back_whatever_the_names(tmp_path, extension):
    table, output = tmp_path / "graph.tsv", tmp_path / f"rules{extension}"
    lines = [f"s{n}\tis (a)\t{name}\ns{n}\thas  size\t{n}.5\n" for n, name in enumerate(AWKWARD)]
    lines += [f"{name}\t?owns\ts{n}\n" for n, name in enumerate(AWKWARD[:-1])]
    table.write_text("".join(lines), encoding="utf-8")
    mined = rules(table, constants=True, min_head_size=1, max_atoms=2, output=output)
    assert len(mined) > 70
    assert measure(table, rules=output) == mined


@pytest.mark.parametrize(
    ("rule", "is_path"),
    [
        ("p(X,Y) <= q(Y,X)", True),
        ("p(X,Y) <= q(A,Y), p(A,X)", True),
        ("p(X,bb) <= q(X,A), p(A,bb)", True),
        ("p(aa,Y) <= q(A,Y)", True),
        ("p(X,bb) <= ", True),
        ("p(X,Y) <= q(X,Y), p(Y,X)", False),
        ("p(X,Y) <= q(X,bb), q(aa,Y)", False),
        ("p(X,bb) <= q(X,aa), q(X,bb)", False),
    ],
)
def test_a_notice_counts_the_rules_that_anyburl_cannot_apply(tmp_path, caplog, rule, is_path):
    (tmp_path / "g.tsv").write_text("aa\tp\tbb\naa\tq\tbb\n")
    (tmp_path / "r.txt").write_text(rule)
    measure(tmp_path / "g.tsv", rules=tmp_path / "r.txt", output=tmp_path / "r.anyburl")
    assert ("1 of 1 rules have a body that is no path" in caplog.text) != is_path


def test_iris_may_be_bare_bracketed_or_prefixed(tmp_path):
    (tmp_path / "g.ttl").write_text(f"@prefix ex: <{EX}> . ex:a ex:p ex:b ; <tag:q> ex:b .")
    (tmp_path / "r.txt").write_text(
        f"?x tag:q ?y => ?x {EX}p ?y\n?x <tag:q> ex:b => ?x <{EX}p> ex:b\nex:p(X,Y) <= tag:q(X,Y)\n"
    )
    found = measure(tmp_path / "g.ttl", rules=tmp_path / "r.txt")
    assert [each.support for each in found] == [1, 1, 1]


def test_the_queries_that_are_written_give_the_predictions(tmp_path):
    facts = {(named(s), named("p"), named(o)) for s, o in ("ab", "bc", "cd")}
    (tmp_path / "g.nt").write_text(turtle(facts))
    (tmp_path / "r.txt").write_text(
        f"?a {EX}p ?c ?c {EX}p ?b => ?a {EX}q ?b\n" * 500 + f"?a {EX}p {EX}b => ?a {EX}r {EX}z\n"
    )
    found = measure(tmp_path / "g.nt", rules=tmp_path / "r.txt", output=tmp_path / "r.rq")
    store = pyoxigraph.Store()
    store.load(path=tmp_path / "g.nt")
    built = {tuple(map(str, each)) for each in store.query((tmp_path / "r.rq").read_text())}
    assert built == {tuple(map(named, each)) for each in ("aqc", "bqd", "arz")}
    rows = store.query(found.rules[-1].sparql)
    assert [(str(row["a"]), str(row["b"])) for row in rows] == [(named("a"), named("z"))]


def test_a_relation_that_the_graph_lacks_is_noticed(cli, tmp_path):
    (tmp_path / "g.tsv").write_text("a\tp\tb\n")
    (tmp_path / "r.txt").write_text("?a p ?b => ?a q ?b\n")
    outcome = cli("measure", tmp_path / "g.tsv", "--rules", tmp_path / "r.txt", "--json")
    (rule,) = json.loads(outcome.out)["rules"]
    assert (rule["support"], rule["body_size"], rule["pca_confidence"]) == (0, 1, 0)
    assert "no facts for 1 of the 2 relations in the rules, such as q" in outcome.err


def test_amies_own_output_is_confirmed(data, tmp_path):
    folder = data / "graphs" / "litwd1k"
    measure(folder / "train.tsv", rules=folder / "amie.out", output=tmp_path / "again.tsv")
    table = [line for line in (folder / "amie.out").read_text().splitlines() if "\t" in line]
    assert (tmp_path / "again.tsv").read_text().splitlines() == table
