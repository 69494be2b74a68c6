import json
import math
import random
from itertools import combinations, pairwise

import numpy as np
import pyoxigraph
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sparqlkg import InputError
from sparqlkg.formats.rules.rule_text import parse_rule
from sparqlkg.model.rules import Atom, MeasuredRule, Measures, Rule
from sparqlkg.rules.commands import measure
from sparqlkg.rules.numeric.attributes import Attribute, attributes_of
from sparqlkg.rules.numeric.binning import mdlp_cuts, optimal_cuts
from sparqlkg.rules.numeric.bounds import round_day, round_number
from sparqlkg.rules.numeric.command import enrich
from sparqlkg.rules.numeric.enrichment import enrich_rules
from sparqlkg.rules.numeric.problem import Table
from sparqlkg.rules.numeric.settings import METHODS, EnrichSettings
from sparqlkg.terms import RDFS, XSD
from tests.rules import brute_force
from tests.rules.brute_force import DAYS, EX, named, turtle
from tests.support import FIXTURES

COMMUTERS = FIXTURES / "rules" / "commuters.ttl"
PARENT = f"?a  {EX}worksIn  ?b   => ?a  {EX}livesIn  ?b"


def planted(stays, spell=str, people=400):
    """Each person has a `p` and a `q` from 0 to 99, and lives at work if `stays(p, q)`."""
    chance, lines = random.Random(1), [f"@prefix : <{EX}> . @prefix xsd: <{XSD}> ."]
    for n in range(people):
        p, q = n % 100, chance.randrange(100)
        home = f":town{n}" if stays(p, q) else ":elsewhere"
        lines.append(f":x{n} :worksIn :town{n} ; :livesIn {home} ; :p {spell(p)} ; :q {q} .")
    return "\n".join(lines)


@pytest.fixture
def enriched(source, tmp_path):
    def enriched(text, **options):
        (tmp_path / "parent.txt").write_text(PARENT)
        path, graph = source(text)
        return enrich(path, graph=graph, rules=tmp_path / "parent.txt", **options)

    return enriched


def conditions(found):
    return [each.text.removeprefix("worksIn(?a, ?b) & ").split(" => ")[0] for each in found]


@pytest.mark.parametrize("method", METHODS)
def test_a_planted_interval_is_found(enriched, method):
    found = enriched(planted(lambda p, _: 30 <= p < 60), margin_confidence=1.5, method=method)
    assert conditions(found) == ["p(?a, ?n1) & ?n1 in [30, 60)"]
    assert (found.rules[0].pca_confidence, found.rules[0].support) == (1, 120)
    assert found.summary.confidence_gain == pytest.approx(1 / 0.3 - 1)
    assert found.summary.head_coverage_gain == 0
    assert found.summary.f_gain == pytest.approx((240 / 520) / (240 / 800) - 1)


@pytest.mark.parametrize("method", METHODS)
def test_a_planted_gap_is_a_non_membership_rule(enriched, method):
    found = enriched(planted(lambda p, _: not 30 <= p < 60), method=method)
    assert conditions(found) == ["p(?a, ?n1) & ?n1 not in [30, 60)"]


def test_only_the_most_general_rule_of_a_path_is_kept(enriched):
    found = conditions(enriched(planted(lambda p, _: 30 <= p < 50), full=True))
    # The tree cuts at 50 and then at 30. Each cut alone is enough, so [30, 50) is not needed.
    assert found == ["p(?a, ?n1) & ?n1 in [30, inf)", "p(?a, ?n1) & ?n1 in (-inf, 50)"]


def test_a_date_threshold_is_shown_as_a_date(enriched):
    text = planted(lambda p, _: p >= 50, lambda p: f'"{1900 + p}-07-14"^^xsd:date')
    assert conditions(enriched(text)) == ["p(?a, ?n1) & ?n1 in [1950-01-01, inf)"]


def test_two_atoms_combine_when_neither_is_enough(enriched):
    text = planted(lambda p, q: p < 50 or q < 50, people=1000)
    found = enriched(text)
    assert conditions(found) == [
        "p(?a, ?n1) & q(?a, ?n2) & (?n1 not in [50, inf) or ?n2 not in [50, inf))"
    ]
    assert found.summary.rules_by_level == (0, 1)
    assert not enriched(text, max_numeric_atoms=1).rules


def test_an_atom_that_gave_a_rule_is_not_combined(enriched):
    found = enriched(planted(lambda p, q: p < 50 and q < 50), full=True)
    assert len(found.summary.rules_by_level) == 1
    assert {each[0] for each in conditions(found)} == {"p", "q"}


def test_an_attribute_that_too_few_have_is_not_used(enriched):
    text = planted(lambda p, _: p < 50, lambda p: p if p % 5 else '"unknown"')
    assert not enriched(text).rules
    assert enriched(text, margin_coverage=0.2).rules


BODIES = [
    (Atom("?a", named("q"), "?b"),),
    (Atom("?a", named("q"), "?c"), Atom("?b", named("q"), "?c")),
    (),
]
PARENTS = [
    *(Rule(Atom("?a", named("p"), "?b"), body) for body in BODIES),
    Rule(Atom("?a", named("p"), "?b"), BODIES[1]).with_distinct_terms(),
    Rule(Atom(named("e0"), named("p"), "?b"), (Atom("?c", named("q"), "?b"),)),
]


@pytest.mark.parametrize(
    ("seed", "method", "margin", "short"),
    [
        (0, "tree", 0, False),
        (1, "tree", 0.3, True),
        (2, "mdlp", 0, False),
        (3, "binning", 0.3, False),
    ],
)
def test_counts_on_multi_valued_attributes_agree_with_brute_force(
    run, graph_of, seed, method, margin, short
):
    chance = random.Random(seed)
    entities = [*(named(f"e{number}") for number in range(7)), "_:b1", "_:b2"]
    objects = {"p": entities, "q": entities, "size": list("123456"), "born": sorted(DAYS)}
    facts = {
        (chance.choice(entities), named(relation), chance.choice(values))
        for relation, values in objects.items()
        for _ in range(20)
    }
    # `size` has blank holders, so it comes with each parent's examples. `born` is fetched once.
    facts = {each for each in facts if each[1] != named("born") or each[0][0] != "_"}
    # MDLP cuts only where the evidence is strong, which chance alone does not provide.
    for n in range(50):
        one, other = named(f"x{n}"), named(f"y{n}")
        facts |= {(one, named("q"), other), (one, named("size"), str(10 + n))}
        facts.add((one, named("p"), other if n < 25 else named("elsewhere")))
    estimated = [MeasuredRule(rule, Measures(1, 1, 1, 1)) for rule in PARENTS]
    chosen = EnrichSettings(margin, 0.5, method=method, short=short)
    found = enrich_rules(run, graph_of(turtle(facts)), estimated, chosen)
    assert any(each.rule.intervals for each in found)
    expected = {rule: brute_force.measures(facts, rule) for rule in PARENTS}
    for each in found:
        parent = expected[each.parent.rule]
        assert each.parent.measures == parent
        assert each.measures == brute_force.measures(facts, each.rule)
        assert each.measures.support >= parent.support / 2
        assert each.measures.pca_confidence > (1 + margin) * parent.pca_confidence - 1e-9
    # Blank nodes get other labels each time, and rows come in another order.
    assert found == enrich_rules(run, graph_of(turtle(facts)), estimated, chosen)


def test_attributes_are_found_by_range_and_by_datatype(graph_of):
    graph = graph_of(f"""
        @prefix : <{EX}> . @prefix xsd: <{XSD}> .
        :declared <{RDFS}range> xsd:nonNegativeInteger . :since <{RDFS}range> xsd:gYear .
        :x :declared "12" ; :since "1990" ; :odd "2.08e+09"^^xsd:decimal, "+31"^^xsd:decimal ;
           :when "-0399-01-01T00:00:00Z"^^xsd:dateTime ; :code "12" ; :name "a", "b", 7 ; :is true .
    """)
    kinds = {"declared": False, "odd": False, "since": True, "when": True}
    assert attributes_of(graph) == [Attribute(named(name), kind) for name, kind in kinds.items()]


@pytest.mark.parametrize("spelling", ["{}", "{}.0", '"+{}"^^xsd:decimal', '"{}e+00"^^xsd:decimal'])
def test_numbers_in_a_triple_table(tmp_path, spelling):
    lines = (
        f"x{n}\tworksIn\tt{n}\nx{n}\tlivesIn\tt{n if n < 50 else 0}\n"
        f"x{n}\tage\t{spelling.format(n)}\n"
        for n in range(100)
    )
    (tmp_path / "g.tsv").write_text("".join(lines))
    found = enrich(tmp_path / "g.tsv", heads="livesIn")
    assert conditions(found) == ["age(?a, ?n1) & ?n1 in (-inf, 50)"]


def test_the_json_lines_have_a_query_and_are_read_back(cli, tmp_path):
    output = tmp_path / "numeric.jsonl"
    outcome = cli("enrich", COMMUTERS, "--head", "livesIn", "-o", output)
    assert "PCA confidence +66.7%, head coverage +0.0%, F +25.0%" in outcome.out
    record = json.loads(output.read_text())
    assert parse_rule(record["rule"]).intervals[0].high == 2_000_000
    assert (record["parent"], record["parent_pca_confidence"]) == (PARENT, 0.6)
    store = pyoxigraph.Store()
    store.load(path=COMMUTERS)
    assert len(list(store.query(record["sparql"]))) == record["body_size"] == 7
    (again,) = measure(COMMUTERS, rules=output)
    assert (again.support, again.pca_confidence) == (record["support"], record["pca_confidence"])


def test_a_graph_without_numbers_says_so(cli, tmp_path):
    (tmp_path / "g.tsv").write_text("a\tp\tb\n")
    outcome = cli("enrich", tmp_path / "g.tsv")
    assert outcome.status == 0
    assert "no numbers or dates" in outcome.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"margin_confidence": -0.1}, "--margin-confidence must be a number of at least 0"),
        ({"margin_confidence": math.inf}, "--margin-confidence must be a number of at least 0"),
        ({"margin_coverage": math.nan}, "--margin-coverage must be a number from 0 to 1"),
        ({"method": "forest"}, "--method must be one of tree, mdlp, binning"),
        ({"output": "rules.anyburl"}, "unknown output format"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        enrich(COMMUTERS, **options)


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, unique=True))
def test_a_rounded_bound_still_separates(numbers):
    below, above = sorted(numbers)[:2]
    assert below < round_number(below, above) <= above


def test_bounds_are_round():
    pairs = [(95_000, 2_400_000), (1.71, 1.78), (-7.5, -3.2), (-1, 1), (0.1, 0.3)]
    assert [round_number(*pair) for pair in pairs] == [2_000_000, 1.78, -4, 0, 0.3]
    days = [(18870302, 19120704), (19500302, 19500704), (19500702, 19500704)]
    assert [round_day(*pair) for pair in days] == [19000101, 19500701, 19500704]


def table_of(counts):
    wrong, correct = np.array(counts, float).T
    return Table(np.arange(len(counts))[:, None], correct, wrong)


def test_mdlp_cuts_only_where_it_pays():
    assert mdlp_cuts(table_of([(20, 0), (19, 1), (0, 20), (1, 19), (20, 0)])) == [2, 4]
    assert mdlp_cuts(table_of([(10, 9), (9, 10), (10, 10)])) == []


@given(st.lists(st.tuples(st.integers(10, 25), st.integers(10, 25)), min_size=2, max_size=7))
def test_optimal_binning_agrees_with_brute_force(counts):
    def value(cuts):
        bins = [np.sum(counts[a:b], axis=0) for a, b in pairwise((0, *cuts, len(counts)))]
        steps = np.sign(np.diff([correct / (correct + wrong) for wrong, correct in bins]))
        if not steps.all() or np.count_nonzero(np.diff(steps)) > 1:
            return -math.inf
        shares = (np.array(bins) + 0.5) / (np.sum(counts, axis=0) + 0.5)
        return sum((correct - wrong) * math.log(correct / wrong) for wrong, correct in shares)

    places = range(1, len(counts))
    best = max(value(cuts) for size in range(len(counts)) for cuts in combinations(places, size))
    assert value(optimal_cuts(table_of(counts))) == pytest.approx(best)
