"""Sorts rules into families."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from sparqlkg.model.families import CONSTANT, Family, Member, Shape, Value
from sparqlkg.model.rules import Atom, Interval, Rule, is_variable
from sparqlkg.terms import Term

Families = Sequence[Family]
"""The rules of one head relation."""


class WeightedRule(NamedTuple):
    rule: Rule
    confidence: float
    coverage: float
    support: int = 0


def families_by_relation(rules: Iterable[WeightedRule]) -> dict[Term, Families]:
    """A rule that is given twice counts once, with its first weights."""
    grouped: dict[Term, dict[Shape, list[Member]]] = defaultdict(lambda: defaultdict(list))
    seen: set[Rule] = set()
    for rule, confidence, coverage, support in rules:
        if rule not in seen:
            seen.add(rule)
            shape, body, constant = abstracted(rule)
            member = Member(body, constant, confidence, coverage, support)
            grouped[rule.head.relation][shape].append(member)
    return {
        relation: [family_of(*each) for each in shapes.items()]
        for relation, shapes in grouped.items()
    }


def family_of(shape: Shape, members: Sequence[Member]) -> Family:
    bodies: dict[tuple[Value, ...], int] = {}
    constants: dict[Term, int] = {}
    body = [bodies.setdefault(each.body, len(bodies)) for each in members]
    constant = [constants.setdefault(each.constant, len(constants)) for each in members]
    return Family(
        shape,
        list(bodies),
        list(constants),
        np.array(body, np.int32),
        np.array(constant, np.int32),
        np.array([each.confidence for each in members], np.float64),
        np.array([each.coverage for each in members], np.float64),
        np.array([each.support for each in members], np.int32),
    )


def abstracted(rule: Rule) -> tuple[Shape, tuple[Value, ...], Term]:
    """The rule's shape, the values of its parameters, and the constant in its head."""
    values: dict[Term, Value] = {}

    def parameter(kind: str, value: Value | None) -> Any:
        if value is None:
            return None
        name = f"?{kind}{len(values)}"
        values[name] = value
        return name

    def end(term: Term) -> Term:
        return term if is_variable(term) else str(parameter("term", term))

    constant = next((term for term in rule.head.ends if not is_variable(term)), "")
    head = rule.head.substituted({constant: CONSTANT})
    body = tuple(Atom(end(s), parameter("relation", p), end(o)) for s, p, o in rule.body)
    unequal = tuple(
        (end(one), end(other))
        if {one, other} != set(rule.head.ends)
        else (head.ends if one == rule.head.subject else head.ends[::-1])
        for one, other in rule.unequal
    )
    intervals = tuple(
        Interval(
            each.variable, parameter("low", each.low), parameter("high", each.high), each.of_dates
        )
        for each in rule.intervals
    )
    shape = Shape(Rule(head, body, unequal, intervals, rule.outside), tuple(values))
    return shape, tuple(values.values()), constant
