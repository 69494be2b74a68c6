"""Finds the rules that predict a known fact only by using that fact in their body."""

from collections.abc import Iterable
from dataclasses import replace

from sparqlkg.graph.gateway import Graph
from sparqlkg.model.rules import MeasuredRule, Rule, is_variable
from sparqlkg.rules.counting import BODIES_PER_QUERY
from sparqlkg.shared.batching import batches
from sparqlkg.terms import Term

_Difference = list[tuple[Term, Term]]
"""Pairs of terms. An atom is another fact than the head if any pair differs."""


def self_supporting(graph: Graph, rules: Iterable[MeasuredRule]) -> set[Rule]:
    suspects = {
        each.rule: differences
        for each in rules
        if each.measures.support and (differences := _differences(each.rule))
    }
    found = set(suspects)
    # A body that holds the head itself needs no query.
    for batch in batches((each for each in suspects.items() if all(each[1])), BODIES_PER_QUERY):
        asked = [(_others_first(rule), differences) for rule, differences in batch]
        rows = graph.select("rules/independent_support", rules=asked)
        found -= {batch[int(index)][0] for index, count in rows if int(count)}
    return found


def _others_first(rule: Rule) -> Rule:
    """Matched first, the head's relation would pair each fact with all others of its entity."""
    body = sorted(rule.body, key=lambda atom: atom.relation == rule.head.relation)
    return replace(rule, body=tuple(body))


def _differences(rule: Rule) -> list[_Difference]:
    """One for each atom of the body that can match the head's fact."""
    differences = (
        [pair for pair in zip(atom.ends, rule.head.ends, strict=True) if pair[0] != pair[1]]
        for atom in rule.body
        if atom.relation == rule.head.relation
    )
    return [each for each in differences if all(any(map(is_variable, pair)) for pair in each)]
