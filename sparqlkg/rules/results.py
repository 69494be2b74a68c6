"""Measured rules with their texts: for people, for AMIE and as SPARQL."""

import re
from collections.abc import Container, Mapping, Sequence
from functools import partial
from typing import TextIO

from sparqlkg.formats import registry
from sparqlkg.formats.rules.rule_text import readable_text, rule_text
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.templates import render
from sparqlkg.model.rule_sets import FORMAT_VERSION, RuleResult, RuleSet
from sparqlkg.model.rules import OBJECT, SUBJECT, MeasuredRule, Rule
from sparqlkg.rules.self_support import self_supporting
from sparqlkg.shared.labels import Labels
from sparqlkg.terms import Term


def results_of(
    rules: Sequence[MeasuredRule], graph: Graph, labels: Labels
) -> tuple[RuleResult, ...]:
    atoms = (atom for each in rules for atom in (each.rule.head, *each.rule.body))
    found = labels.of(graph, (term for atom in atoms for term in atom))
    marked = self_supporting(graph, (*rules, *(each.parent for each in rules if each.parent)))
    return tuple(_result(each, found, marked) for each in rules)


def _result(
    measured: MeasuredRule, labels: Mapping[Term, str], marked: Container[Rule]
) -> RuleResult:
    rule, measures = measured.rule, measured.measures
    return RuleResult(
        rule_text(rule),
        readable_text(rule, labels),
        measures.support,
        measures.head_coverage,
        measures.std_confidence,
        measures.pca_confidence,
        measures.body_size,
        measures.pca_body_size,
        SUBJECT if measures.by_subject else OBJECT,
        rule,
        partial(render, "rules/predictions", rule=rule),
        None if measured.parent is None else _result(measured.parent, labels, marked),
        rule in marked,
    )


def _write_construct(rules: RuleSet, stream: TextIO) -> None:
    def comment(numbered: re.Match[str]) -> str:
        return f"  # rule: {rules.rules[int(numbered[1])].rule}"

    query = render("rules/construct", rules=[each._rule for each in rules])
    stream.write(f"# sparqlkg rules, format version {FORMAT_VERSION}\n")
    stream.write("# sparqlkg reads this file back from the comments that begin with `rule:`.\n")
    stream.write(re.sub(r"(?m)^  # rule: (\d+)$", comment, query))


RULE_WRITERS = registry.RULES.given({".rq": _write_construct})
NUMERIC_RULE_WRITERS = registry.NUMERIC_RULES.given({".rq": _write_construct})
