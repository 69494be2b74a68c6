"""Completion by brute force, in exact fractions, and the random graphs and rules to try it on."""

import math
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import product

from hypothesis import strategies as st

from sparqlkg.formats.rules.rule_text import rule_text
from sparqlkg.model.rules import Atom, Interval, Rule

ENTITIES = [f"<http://example.org/e{number}>" for number in range(5)]
RELATIONS = [f"<http://example.org/{name}>" for name in "pqr"]
AGE = "<http://example.org/age>"
AGGREGATIONS = ["max-plus", "max", "noisy-or", "democracy", "weighted-f"]


def triples(nodes, relations=RELATIONS, **sizes):
    node = st.sampled_from(nodes)
    return st.sets(st.tuples(node, st.sampled_from(relations), node), **sizes)


@st.composite
def graphs(draw):
    """With a blank node, and an attribute that may have several values."""
    ages = st.tuples(st.sampled_from(ENTITIES), st.just(AGE), st.sampled_from(["1", "2", "3"]))
    every_name = {
        (entity, relation, ENTITIES[0])
        for entity, relation in zip(ENTITIES[1:], [*RELATIONS, RELATIONS[0]], strict=True)
    }
    facts = draw(triples([*ENTITIES, "_:x"], min_size=8, max_size=30))
    return facts | every_name | draw(st.sets(ages, min_size=2, max_size=6))


_BODIES = {
    ("?a", "?b"): ["ab", "ab ab", "ac cb", "ac cd db", "ab aK", "ac Kb"],
    ("?a", "K"): ["aK", "ac", "ac cK"],
    ("K", "?b"): ["bK", "bc", "bc cd"],
    ("?a", "?a"): ["ac", "aK", "aa"],
}


@st.composite
def rules(draw):
    def term(end):
        return draw(st.sampled_from(ENTITIES)) if end == "K" else f"?{end[-1]}"

    ends = draw(st.sampled_from([("?a", "?b"), *_BODIES]))
    head = Atom(term(ends[0]), draw(st.sampled_from(RELATIONS[:2])), term(ends[1]))
    body = []
    for pair in draw(st.sampled_from(_BODIES[ends])).split():
        one, other = map(term, draw(st.permutations(pair)))
        body.append(Atom(one, draw(st.sampled_from(RELATIONS)), other))
    rule = Rule(head, tuple(body))
    extra = draw(st.sampled_from(["", "", "distinct", "inside", "outside"]))
    if extra in ("inside", "outside"):
        body.append(Atom(draw(st.sampled_from(rule.variables)), AGE, "?n1"))
        bounds = draw(st.sampled_from([(2.0, None), (None, 2.0), (2.0, 3.0), (1.5, 2.5)]))
        return Rule(head, tuple(body), (), (Interval("?n1", *bounds),), extra == "outside")
    return rule.with_distinct_terms() if extra else rule


def stated_rules():
    """Each rule with its support and PCA body size. There are few values, so that ties occur."""
    counts = st.sampled_from([(1, 4), (1, 2), (2, 4), (3, 4), (2, 2), (0, 3)])
    return st.dictionaries(rules(), counts, min_size=2, max_size=8)


def turtle(facts):
    return "".join(f"{' '.join(fact)} .\n" for fact in sorted(facts))


def rule_table(stated):
    lines = (f"{rule_text(rule)}\t{support}\t{size}\n" for rule, (support, size) in stated.items())
    return "Rule\tSupport\tPca Body Size\n" + "".join(lines)


def groundings(rule, facts):
    """Each assignment of the variables under which the body holds."""
    found = [{}]
    for atom in rule.body:
        found = [
            {end: value for end, value in zip(atom, fact, strict=True) if end[0] == "?"} | values
            for values, fact in product(found, facts)
            if all(
                values.get(end, value) == value if end[0] == "?" else end == value
                for end, value in zip(atom, fact, strict=True)
            )
            and (atom.subject != atom.object or fact[0] == fact[2])
        ]
    return [values for values in found if _passes(rule, values)]


def _passes(rule, values):
    inside = all(
        (each.low or -math.inf) <= float(values[each.variable]) < (each.high or math.inf)
        for each in rule.intervals
    )
    differ = all(values.get(one, one) != values.get(other, other) for one, other in rule.unequal)
    return differ and inside != rule.outside


def predictions(rule, facts):
    return {tuple(rule.head.substituted(values)) for values in groundings(rule, facts)}


def standings(stated, facts, aggregation, side):
    """For each predicted fact, a list that starts with its score. The greater list ranks first."""
    fired = defaultdict(list)
    for rule, (support, size) in stated.items():
        named = [fact for fact in predictions(rule, facts) if "_:x" not in fact]
        answers = Counter(fact[2 * side] for fact in named)
        head_size = max(sum(fact[1] == rule.head.relation for fact in facts), support)
        f_measure = Fraction(2 * support, size + head_size)
        for fact in named:
            fired[fact].append((Fraction(support, size), f_measure / answers[fact[2 * side]]))
    return {fact: _standing(weights, aggregation) for fact, weights in fired.items()}


def _standing(weights, aggregation):
    confidences = sorted((confidence for confidence, _ in weights), reverse=True)
    total = sum(share for _, share in weights)
    return {
        "max-plus": confidences,
        "max": confidences[:1],
        "noisy-or": [1 - math.prod(1 - each for each in confidences)],
        "democracy": [Fraction(len(weights), 1 + len(weights))],
        "weighted-f": [total / (1 + total)],
    }[aggregation]


def ranks(stated, facts, tested, valid, aggregation):
    true = facts | tested | valid
    for side in (0, 1):
        scored = standings(stated, facts, aggregation, side)
        for fact in tested:
            if fact not in scored:
                yield math.inf
                continue
            rivals = [
                standing
                for other, standing in scored.items()
                if other not in true and other[side : side + 2] == fact[side : side + 2]
            ]
            ahead = sum(standing > scored[fact] for standing in rivals)
            yield 1 + ahead + rivals.count(scored[fact]) / 2
