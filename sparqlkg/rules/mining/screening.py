"""Drops hopeless rules before their bodies are counted in full.

A path through a hub predicts millions of pairs, but a few thousand of them already prove that its
confidence is too low. Estimates only choose which rules to screen, so the result stays exact.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.model.rules import OBJECT, SUBJECT, Atom, Rule
from sparqlkg.progress import step
from sparqlkg.rules.counting import BODIES_PER_QUERY, ROWS_PER_QUERY
from sparqlkg.rules.mining.shapes import C
from sparqlkg.rules.patterns import patterns_of
from sparqlkg.rules.statistics import Statistics
from sparqlkg.shared.batching import weighed_batches
from sparqlkg.terms import Term

# Screening is worth it when a body has this many times the rows that the screening would read.
_LEAST_SAVING = 4
_SMALL_BODY = 5_000
_SAMPLE = 50_000


class _Screened(NamedTuple):
    rule: Rule
    functional: Term
    by_subject: bool
    too_many: int


def hopeless(
    run: Run, graph: Graph, statistics: Statistics, too_many: Mapping[Rule, int]
) -> set[Rule]:
    """Some of the rules whose PCA body size reaches their number in `too_many`."""
    bodies: dict[tuple[Atom, ...], list[_Screened]] = defaultdict(list)
    for rule, limit in too_many.items():
        by_subject = statistics.by_subject(rule.head)
        functional = rule.head.subject if by_subject else rule.head.object
        bodies[rule.body].append(_Screened(rule, functional, by_subject, limit))
    chosen = [
        each
        for sharing in bodies.values()
        if _is_worth_screening(sharing, statistics)
        for each in sharing
    ]
    bounded = [(each, rows) for each in chosen if (rows := _bounding_rows(each, statistics))]
    found = _reached(run, graph, "rules/fan_outs", bounded, middle=C, sample=_SAMPLE)
    listed = [(each, each.too_many) for each in chosen if each.rule not in found]
    return found | _reached(run, graph, "rules/exceeding", listed)


def _reached(
    run: Run, graph: Graph, template: str, weighed: list[tuple[_Screened, int]], **others: object
) -> set[Rule]:
    """The rules that have too many predictions by the template's lower bound."""
    queries = list(weighed_batches(weighed, BODIES_PER_QUERY, ROWS_PER_QUERY))

    def reached(batch: list[_Screened]) -> list[Rule]:
        rows = graph.select(template, rules=batch, **others)
        counted = ((batch[int(index)], int(size or 0)) for index, size in rows)
        return [each.rule for each, size in counted if size >= each.too_many]

    found: set[Rule] = set()
    with step("Screening large bodies", len(queries)) as advance:
        for rules in run.map(reached, queries):
            found.update(rules)
            advance(1)
    return found


def _bounding_rows(each: _Screened, statistics: Statistics) -> int:
    """The rows that a bound from degrees reads, or 0 if it is no path or listing reads fewer."""
    atoms = each.rule.joined([each.functional])
    path = [{end, C} for end in sorted((SUBJECT, OBJECT), key=lambda end: end != each.functional)]
    if [set(atom.ends) for atom in atoms] != path:
        return 0
    rows = _SAMPLE + statistics.size(atoms[1].relation)
    return rows if rows < each.too_many else 0


def _is_worth_screening(sharing: list[_Screened], statistics: Statistics) -> bool:
    rows = sum(statistics.rows(each.atoms) for each in patterns_of(sharing[0].rule, statistics))
    return rows > max(_SMALL_BODY, _LEAST_SAVING * sum(each.too_many for each in sharing))
