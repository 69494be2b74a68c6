"""Asks the graph which numeric atoms suit a rule, and for the examples that a tree learns from."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from sparqlkg.graph.gateway import Graph
from sparqlkg.model.rules import Atom, MeasuredRule, Rule
from sparqlkg.rules.numeric.attributes import Attribute
from sparqlkg.rules.patterns import whole_pattern
from sparqlkg.rules.statistics import Statistics
from sparqlkg.shared.arrays import Floats, Ints, Mask, columns_of
from sparqlkg.terms import Term, text_of


class NumericAtom(NamedTuple):
    """An attribute of one of a rule's variables."""

    variable: Term
    attribute: Attribute


@dataclass(frozen=True)
class Feature:
    """The values of one atom. An entity has a set of them, and equal sets share a number.

    Sets are numbered in sorted order, so nothing depends on the order of rows or on blank nodes.
    """

    atom: NumericAtom
    values: Floats
    """The distinct values, rising. A rank is an index into them."""
    ranks: Ints
    """The members of all sets, one set after another."""
    starts: Ints
    """Where each set begins in `ranks`, and where the last ends."""
    sets: Ints
    """The set of each grounding, or -1."""


@dataclass(frozen=True)
class Examples:
    """A grounding gives entities to the head's variables, and to those that have numeric atoms."""

    predictions: Ints
    """The prediction that each grounding makes."""
    correct: Mask
    """Whether each prediction is a fact."""
    features: list[Feature]


class _Numbered(NamedTuple):
    terms: list[Term]
    numbers: Ints
    """For each grounding, an index into `terms`."""


def atom_supports(
    graph: Graph, statistics: Statistics, attributes: Sequence[Attribute], rules: Sequence[Rule]
) -> list[dict[NumericAtom, int]]:
    """For each rule, at least the support that it keeps with each numeric atom."""
    by_relation = {attribute.relation: attribute for attribute in attributes}
    rows = graph.select(
        "rules/attribute_supports",
        attributes=list(by_relation),
        rules=[(rule, whole_pattern(rule, statistics)) for rule in rules],
    )
    supports: list[dict[NumericAtom, int]] = [{} for _ in rules]
    for index, place, relation, support in rows:
        rule = rules[int(index)]
        variable = rule.variables[int(place)]
        # An atom on a variable that only the head has would widen the rule, not narrow it.
        if any(variable in atom.ends for atom in rule.body):
            supports[int(index)][NumericAtom(variable, by_relation[relation])] = int(support)
    return supports


def grounding_parameters(
    statistics: Statistics, parent: MeasuredRule, atoms: Sequence[NumericAtom]
) -> dict[str, object]:
    """What a template needs to list a parent's groundings and to judge them."""
    head, by_subject = parent.rule.head, parent.measures.by_subject
    return {
        "head": head,
        "pattern": whole_pattern(parent.rule, statistics),
        "functional": head.subject if by_subject else head.object,
        "by_subject": by_subject,
        "variables": _grounded(head, atoms),
    }


def _grounded(head: Atom, atoms: Sequence[NumericAtom]) -> list[Term]:
    return list(dict.fromkeys((*head.variables, *(atom.variable for atom in atoms))))


def examples_of(
    graph: Graph, statistics: Statistics, parent: MeasuredRule, atoms: Sequence[NumericAtom]
) -> Examples:
    described = sorted({atom.variable for atom in atoms})
    answer = graph.answer(
        "rules/examples",
        described=described,
        atoms=[
            (index, described.index(variable), attribute.relation, int(attribute.of_dates))
            for index, (variable, attribute) in enumerate(atoms)
        ],
        **grounding_parameters(statistics, parent, atoms),
    )
    atom_of, entity_of, value_of, correct, *groundings = columns_of(answer)
    values: list[dict[Term, set[float]]] = [defaultdict(set) for _ in atoms]
    for index, entity, text in compress(zip(atom_of, entity_of, value_of, strict=True), value_of):
        if math.isfinite(value := float(text_of(text))):
            values[int(index)][entity].add(value)
    head, is_grounding = parent.rule.head, groundings[0]
    numbered = {
        variable: _numbered(list(compress(column, is_grounding)))
        for variable, column in zip(_grounded(head, atoms), groundings, strict=True)
    }
    first, last = numbered[head.variables[0]], numbered[head.variables[-1]]
    pairs = first.numbers * len(last.terms) + last.numbers
    _, places, predictions = np.unique(pairs, return_index=True, return_inverse=True)
    is_fact = np.fromiter(map(bool, compress(correct, is_grounding)), np.bool_)
    features = [
        _feature(atom, own, numbered[atom.variable])
        for atom, own in zip(atoms, values, strict=True)
    ]
    return Examples(predictions, is_fact[places], features)


def _numbered(column: list[Term]) -> _Numbered:
    numbers = {term: number for number, term in enumerate(dict.fromkeys(column))}
    return _Numbered(list(numbers), np.fromiter(map(numbers.__getitem__, column), np.intp))


def _feature(atom: NumericAtom, by_entity: dict[Term, set[float]], entities: _Numbered) -> Feature:
    owned = [tuple(sorted(by_entity.get(term, ()))) for term in entities.terms]
    numbers = {members: index for index, members in enumerate(sorted(set(owned) - {()}))}
    members = np.array([value for each in numbers for value in each], np.float64)
    values, ranks = np.unique(members, return_inverse=True)
    starts = np.cumsum([0, *map(len, numbers)])
    sets = np.array([numbers.get(each, -1) for each in owned], np.intp)[entities.numbers]
    return Feature(atom, values, ranks, starts, sets)
