"""Counts the numeric rules of one parent together, since they share its body."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from sparqlkg.graph.gateway import Graph
from sparqlkg.model.rules import Interval, MeasuredRule, Rule
from sparqlkg.rules.numeric.attributes import Attribute
from sparqlkg.rules.numeric.examples import NumericAtom, grounding_parameters
from sparqlkg.rules.statistics import Statistics
from sparqlkg.shared.batching import batches
from sparqlkg.terms import Term

_RULES_PER_QUERY = 16


class _Condition(NamedTuple):
    atoms: list[int]
    outside: bool


def recounted(
    graph: Graph,
    statistics: Statistics,
    attributes: Mapping[Term, Attribute],
    parent: MeasuredRule,
    rules: Sequence[Rule],
) -> Iterator[MeasuredRule]:
    for batch in batches(rules, _RULES_PER_QUERY):
        uses: dict[NumericAtom, list[tuple[int, Interval | None]]] = defaultdict(list)
        conditions = [_Condition([], rule.outside) for rule in batch]
        for number, rule in enumerate(batch):
            intervals = {each.variable: each for each in rule.intervals}
            for variable, relation, value in rule.body[len(parent.rule.body) :]:
                atom = NumericAtom(variable, attributes[relation])
                uses[atom].append((number, intervals.get(value)))
                conditions[number].atoms.append(list(uses).index(atom))
        rows = graph.select(
            "rules/numeric_counts",
            rules=conditions,
            atoms=list(uses.items()),
            **grounding_parameters(statistics, parent, list(uses)),
        )
        for column, rule in enumerate(batch, 2):
            measures = replace(
                parent.measures,
                body_size=sum(int(row[column]) for row in rows),
                pca_body_size=sum(int(row[column]) for row in rows if row[0]),
                support=sum(int(row[column]) for row in rows if row[1]),
            )
            yield MeasuredRule(rule, measures, parent)
