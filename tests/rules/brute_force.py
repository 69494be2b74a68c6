"""Counts and mines rules by trying every assignment. It shares only data types with the product."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations

from hypothesis import strategies as st

from sparqlkg.model.rules import Atom, Measures, Rule

EX = "http://example.org/"
DAYS = {
    '"-0399-02-15T00:00:00Z"^^<http://www.w3.org/2001/XMLSchema#dateTime>': -3990000 + 215,
    '"1950"^^<http://www.w3.org/2001/XMLSchema#gYear>': 19500101,
    '"1950-06-05:00"^^<http://www.w3.org/2001/XMLSchema#gYearMonth>': 19500601,
    '"1999-12-31"^^<http://www.w3.org/2001/XMLSchema#date>': 19991231,
}


def named(name):
    return f"<{EX}{name}>"


def turtle(facts):
    return "".join(f"{s} {p} {o} .\n" for s, p, o in sorted(facts))


def graphs(entities, relations, most, least=1):
    nodes = st.sampled_from([each if each[0] == "_" else named(each) for each in entities])
    facts = st.tuples(nodes, st.sampled_from([named(each) for each in relations]), nodes)
    return st.sets(facts, min_size=least, max_size=most)


def matches(facts, atoms, known=None):
    known = known or {}
    if not atoms:
        yield known
        return
    for fact in facts:
        if fact[1] == atoms[0][1]:
            more = dict(known)
            pairs = zip(atoms[0], fact, strict=True)
            if all((more.setdefault(t, v) if t[0] == "?" else t) == v for t, v in pairs):
                yield from matches(facts, atoms[1:], more)


def holds(rule, values):
    if any(values.get(one, one) == values.get(other, other) for one, other in rule.unequal):
        return False
    inside = []
    for each in rule.intervals:
        value = DAYS[values[each.variable]] if each.of_dates else float(values[each.variable])
        inside.append(
            (each.low is None or each.low <= value) and (each.high is None or value < each.high)
        )
    return not all(inside) if rule.outside else all(inside)


def predictions(facts, rule):
    subject, relation, value = rule.head
    atoms, present = list(rule.body), {end for atom in rule.body for end in atom}
    if subject[0] == "?" and subject not in present:
        atoms.append((subject, relation, "?one"))
    if value[0] == "?" and value not in present and value != subject:
        atoms.append(("?other", relation, value))
    return {
        (values.get(subject, subject), values.get(value, value))
        for values in matches(facts, atoms)
        if holds(rule, values)
    }


def measures(facts, rule):
    subject, relation, value = rule.head
    known = {(s, o) for s, p, o in facts if p == relation}
    subjects, objects = ({pair[end] for pair in known} for end in (0, 1))
    by_subject = subject[0] == "?" and (value[0] != "?" or len(subjects) >= len(objects))
    predicted = predictions(facts, rule)
    judged = [(s, o) for s, o in predicted if (s in subjects if by_subject else o in objects)]
    return Measures(len(predicted & known), len(known), len(predicted), len(judged), by_subject)


def is_self_supporting(facts, rule):
    """It has support, and loses each fact of it when that fact is taken out of the graph."""
    subject, relation, value = rule.head
    support = [(s, o) for s, o in predictions(facts, rule) if (s, relation, o) in facts]
    return bool(support) and not any(
        holds(rule, values)
        for s, o in support
        for values in matches(facts - {(s, relation, o)}, rule.body, {subject: s, value: o})
    )


def identity(rule):
    """The same for rules that differ in the order of their atoms, or in their body variables."""
    namings = ({"?c": c, "?d": d} for c, d in permutations(("?c", "?d")))
    bodies = (
        sorted(tuple(names.get(t, t) for t in atom) for atom in rule.body) for names in namings
    )
    return rule.head, tuple(min(bodies))


def is_closed(head, body):
    uses = Counter(end for atom in (head, *body) for end in atom if end[0] == "?")
    if min(uses.values()) < 2:
        return False
    reached = set(head.variables)
    for _ in body:
        reached.update(*[atom.variables for atom in body if reached & set(atom.variables)])
    return reached == set(uses)


def closed_rules(facts, max_atoms, constants):
    relations = sorted({p for _, p, _ in facts})
    fixed = sorted({end for s, _, o in facts for end in (s, o) if constants and end[0] != "_"})
    heads = [("?a", "?b"), *(("?a", each) for each in fixed), *((each, "?b") for each in fixed)]
    for head in (Atom(s, relation, o) for relation in relations for s, o in heads):
        terms = [*head.variables, *("?c", "?d")[: max_atoms - 2], *fixed]
        atoms = [Atom(s, p, o) for p in relations for s, o in permutations(terms, 2)]
        atoms = [atom for atom in atoms if atom.variables and atom != head]
        for size in range(1, max_atoms):
            yield from (Rule(head, b) for b in combinations(atoms, size) if is_closed(head, b))


def mined(facts, settings):
    passing = {}
    for rule in closed_rules(facts, settings.max_atoms, settings.constants):
        counts = measures(facts, rule)
        least = math.ceil(Fraction(str(settings.min_head_coverage)) * counts.head_size)
        if (
            counts.head_size >= settings.min_head_size
            and counts.support >= max(1, least, settings.min_support)
            and counts.pca_confidence >= settings.min_pca_confidence
            and counts.std_confidence >= settings.min_std_confidence
        ):
            passing[identity(rule)] = rule, counts

    def is_beaten(rule, counts):
        bodies = (b for size in range(1, len(rule.body)) for b in combinations(rule.body, size))
        smaller = (passing.get(identity(Rule(rule.head, body))) for body in bodies)
        return any(each and each[1].pca_confidence >= counts.pca_confidence for each in smaller)

    return {key: counts for key, (rule, counts) in passing.items() if not is_beaten(rule, counts)}
