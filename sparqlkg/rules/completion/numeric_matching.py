"""Matches numeric rules: a parent's body once, and then each rule's intervals on those matches."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from sparqlkg.model.families import CONSTANT, Shape, Value
from sparqlkg.model.rules import Atom, Interval, is_variable
from sparqlkg.rules.completion.matching import Matcher, Matches
from sparqlkg.rules.completion.tables import Table, stacked, summed
from sparqlkg.shared.arrays import Floats, Ints, distinct
from sparqlkg.shared.batching import values_blocks
from sparqlkg.terms import Term, is_blank, text_of

Bodies = Sequence[tuple[Value, ...]]
_Attribute = tuple[Term, bool]
"""A relation, and whether its values are read as dates."""


class _Split(NamedTuple):
    shape: Shape
    parent: Shape
    tests: list[tuple[Atom, Interval]]
    """Each interval, with the atom that gives its value."""


@dataclass(frozen=True)
class _Values:
    """The facts of one attribute. A value that is no quantity is NaN, so neither in nor out."""

    rows: Table
    values: Floats


def numeric_matches(matcher: Matcher, wanted: Mapping[Shape, Bodies]) -> dict[Shape, Matches]:
    """For those of the shapes that are a parent with intervals on its entities' attributes."""
    children: dict[Shape, list[_Split]] = defaultdict(list)
    for shape, bodies in wanted.items():
        if bodies and (split := _split(shape)):
            children[split.parent].append(split)
    found: dict[Shape, Matches] = {}
    for parent, splits in children.items():
        found.update(_of_children(matcher, parent, splits, wanted))
    return found


def _split(shape: Shape) -> _Split | None:
    rule = shape.rule
    numbers = {each.variable: each for each in rule.intervals}
    tests = [(atom, numbers[atom.object]) for atom in rule.body if atom.object in numbers]
    body = tuple(atom for atom in rule.body if atom.object not in numbers)
    parent = replace(rule, body=body, intervals=(), outside=False)
    inside = {end for atom in body for end in atom.ends}.difference(shape.parameters)
    others = {term for pair in rule.unequal for term in pair}
    needed = {atom.subject for atom, _ in tests} | set(filter(is_variable, rule.head.ends))
    if not tests or len(tests) != len(rule.intervals) or len(tests) != len(numbers):
        return None
    if numbers.keys() & {*parent.terms, *others} or needed - inside - {CONSTANT}:
        return None
    used = others.union(*body)
    parameters = tuple(each for each in shape.parameters if each in used)
    return _Split(shape, Shape(parent, parameters), tests)


def _of_children(
    matcher: Matcher, parent: Shape, splits: list[_Split], wanted: Mapping[Shape, Bodies]
) -> Iterator[tuple[Shape, Matches]]:
    parents: dict[tuple[Value, ...], int] = {}
    rules: list[list[tuple[int, dict[Any, Any]]]] = []
    for shape, _, _ in splits:
        members = [dict(zip(shape.parameters, body, strict=True)) for body in wanted[shape]]
        bodies = (tuple(each[name] for name in parent.parameters) for each in members)
        numbers = [parents.setdefault(body, len(parents)) for body in bodies]
        rules.append(list(zip(numbers, members, strict=True)))
    owners = sorted({atom.subject for split in splits for atom, _ in split.tests})
    matches, columns = matcher.matches(parent, list(parents), owners)
    entities = matcher.numbering.terms(distinct(*(columns[each] for each in owners)))
    if any(map(is_blank, entities)):
        return  # no second query can name a blank node, so each rule is matched whole
    attributes = {
        (named[atom.relation], interval.of_dates)
        for split, own in zip(splits, rules, strict=True)
        for atom, interval in split.tests
        for _, named in own
    }
    values = _values(matcher, sorted(entities), attributes)
    order = np.argsort(matches.body)
    rows_of = np.split(order, np.searchsorted(matches.body[order], np.arange(1, len(parents))))
    # The children of a parent mostly differ in their bounds alone.
    fetched: dict[tuple[int, Term, _Attribute], tuple[Ints, Floats]] = {}
    for (shape, _, tests), own in zip(splits, rules, strict=True):
        parts = []
        for body, (number, named) in enumerate(own):
            if not len(rows := rows_of[number]):
                continue
            every = chosen = matches.ways[rows]
            for atom, interval in tests:
                attribute = named[atom.relation], interval.of_dates
                if (key := (number, atom.subject, attribute)) not in fetched:
                    row, at = values[attribute].rows.find(columns[atom.subject][rows])
                    fetched[key] = row, values[attribute].values[at]
                row, value = fetched[key]
                low, high = named.get(interval.low), named.get(interval.high)
                passing = row[_passes(value, low, high, shape.rule.outside)]
                chosen = chosen * np.bincount(passing, minlength=len(rows))
                if shape.rule.outside:
                    every = every * np.bincount(row, minlength=len(rows))
            ways = every - chosen if shape.rule.outside else chosen
            kept = np.flatnonzero(ways)
            parts.append([rows[kept], np.full(len(kept), body), ways[kept]])
        row, bodies_of_rows, ways = stacked(parts, 3)
        keys = matches.entity[row], matches.via[row], bodies_of_rows, matches.answer[row]
        yield shape, Matches(*summed(keys, ways))


def _passes(values: Floats, low: float | None, high: float | None, outside: bool) -> Ints:
    """The places of the values within the bounds, or with `outside`, of those not beyond them."""
    is_beyond = np.zeros(len(values), bool) if outside else np.isnan(values)
    if low is not None:
        is_beyond |= values < low
    if high is not None:
        is_beyond |= values >= high
    return np.flatnonzero(~is_beyond)


def _values(
    matcher: Matcher, entities: list[Term], attributes: set[_Attribute]
) -> dict[_Attribute, _Values]:
    found: dict[_Attribute, tuple[list[Term], list[float]]] = {a: ([], []) for a in attributes}
    for of_dates in sorted({kind for _, kind in attributes}):
        relations = sorted(relation for relation, kind in attributes if kind == of_dates)
        for batch in values_blocks(matcher.graph, entities):
            for relation, entity, text in matcher.graph.iterate(
                "completion/attribute_values",
                entities=batch,
                attributes=relations,
                of_dates=of_dates,
            ):
                owners, values = found[relation, of_dates]
                owners.append(entity)
                values.append(float(text_of(text)) if text else math.nan)
    return {
        attribute: _Values(
            Table(matcher.numbering.numbers(owners), np.arange(len(owners))), np.array(values)
        )
        for attribute, (owners, values) in found.items()
    }
