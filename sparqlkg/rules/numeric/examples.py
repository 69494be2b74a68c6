"""Asks the graph which numeric atoms suit a rule, and for the examples that a tree learns from."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from sparqlkg.graph.gateway import Graph, columns_of
from sparqlkg.model.rules import Atom, MeasuredRule, Rule
from sparqlkg.rules.numeric.attributes import Attribute
from sparqlkg.rules.numeric.values import ValueSets
from sparqlkg.rules.patterns import whole_pattern
from sparqlkg.rules.statistics import Statistics
from sparqlkg.shared.arrays import Floats, Ints, Mask
from sparqlkg.terms import Term, is_blank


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
    keys: Ints
    """A 64-bit hash of each prediction, by which those of two parents compare."""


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
    graph: Graph,
    statistics: Statistics,
    parent: MeasuredRule,
    atoms: Sequence[NumericAtom],
    shared: Mapping[Attribute, ValueSets],
) -> Examples:
    asked = [atom for atom in atoms if atom.attribute not in shared]
    described = sorted({atom.variable for atom in asked})
    answer = graph.answer(
        "rules/examples",
        described=described,
        atoms=[
            (index, described.index(variable), attribute.relation, int(attribute.of_dates))
            for index, (variable, attribute) in enumerate(asked)
        ],
        **grounding_parameters(statistics, parent, atoms),
    )
    columns = columns_of(answer)
    atom_of, entity_of, value_of, correct, *groundings = (
        columns if asked else [[], [], [], *columns]
    )
    rows: dict[str, list[tuple[Term, Term]]] = defaultdict(list)
    for index, entity, text in compress(zip(atom_of, entity_of, value_of, strict=True), value_of):
        rows[index].append((entity, text))
    values = {atom: ValueSets(rows[str(index)]) for index, atom in enumerate(asked)}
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
        _feature(atom, values.get(atom) or shared[atom.attribute], numbered[atom.variable])
        for atom in atoms
    ]
    keys = _hashes(first, parent.rule, 0)[places] ^ _hashes(last, parent.rule, 1)[places]
    return Examples(predictions, is_fact[places], features, keys)


def _hashes(entities: _Numbered, parent: Rule, place: int) -> Ints:
    """A blank node's label holds in one answer only, so it equals none of another parent's."""
    own = hash(parent)
    hashes = [hash(f"{place} {own if is_blank(term) else ''} {term}") for term in entities.terms]
    return np.array(hashes, np.int64)[entities.numbers]


def _numbered(column: list[Term]) -> _Numbered:
    numbers = {term: number for number, term in enumerate(dict.fromkeys(column))}
    return _Numbered(list(numbers), np.fromiter(map(numbers.__getitem__, column), np.intp))


def _feature(atom: NumericAtom, known: ValueSets, entities: _Numbered) -> Feature:
    members, starts, sets = known.among(entities.terms)
    values, ranks = np.unique(members, return_inverse=True)
    return Feature(atom, values, ranks, starts, sets[entities.numbers])
