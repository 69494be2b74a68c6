"""Numeric rules: REGNUM sharpens the few path rules that matter most to each relation."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.model.rules import MeasuredRule, Measures, Rule
from sparqlkg.rules.completion.learning.settings import CountedRule, RelationSize, confidence
from sparqlkg.rules.numeric.enrichment import enrich_rules
from sparqlkg.rules.numeric.settings import EnrichSettings
from sparqlkg.terms import Term

_PARENTS_PER_RELATION = 3
_RULES_PER_PARENT = 3
_LEAST_SUPPORT, _LARGEST_BODY, _LONGEST_BODY = 20, 50_000, 2
# The parent stays in use, so a numeric rule may give up much of its coverage.
_SETTINGS = EnrichSettings(margin_coverage=0.5, max_numeric_atoms=1)


def mine_numeric(
    run: Run, graph: Graph, sizes: Mapping[Term, RelationSize], paths: Sequence[CountedRule]
) -> Iterator[CountedRule]:
    children: dict[Rule, list[CountedRule]] = defaultdict(list)
    for each in enrich_rules(run, graph, _parents(sizes, paths), _SETTINGS):
        child = _counted(each)
        if each.parent and child.confidence > _counted(each.parent).confidence:
            children[each.parent.rule].append(child)
    for rules in children.values():
        yield from sorted(rules, key=lambda rule: -rule.confidence)[:_RULES_PER_PARENT]


def _counted(measured: MeasuredRule) -> CountedRule:
    counts = measured.measures.support, measured.measures.body_size
    return CountedRule(measured.rule, confidence(*counts), *counts, counts[0])


def _parents(
    sizes: Mapping[Term, RelationSize], paths: Sequence[CountedRule]
) -> list[MeasuredRule]:
    parents: dict[Term, list[MeasuredRule]] = defaultdict(list)
    for rule, _, support, size, _ in sorted(
        paths, key=lambda each: -each.confidence * each.support
    ):
        chosen = parents[rule.head.relation]
        is_cheap = size <= _LARGEST_BODY and len(rule.body) <= _LONGEST_BODY
        if is_cheap and support >= _LEAST_SUPPORT and len(chosen) < _PARENTS_PER_RELATION:
            facts = sizes[rule.head.relation].facts
            chosen.append(MeasuredRule(rule, Measures(support, facts, size, size)))
    return [parent for relation in sorted(parents) for parent in parents[relation]]
