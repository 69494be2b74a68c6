"""Support, body size and PCA body size of any rules, with many rules to a query."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from sparqlkg.graph.gateway import Graph, Row
from sparqlkg.graph.run import Run
from sparqlkg.model.rules import Atom, MeasuredRule, Measures, Rule, is_variable
from sparqlkg.progress import step
from sparqlkg.rules.patterns import LOOKUP_COST, Pattern, patterns_of
from sparqlkg.rules.statistics import Statistics, statistics_of
from sparqlkg.shared.batching import batches, weighed_batches
from sparqlkg.terms import Term

Key = TypeVar("Key")
Item = TypeVar("Item")

BODIES_PER_QUERY = 40
ROWS_PER_QUERY = 500_000
_LEAST_ROWS_PER_QUERY = 10_000

_ANY_HEAD = "false"


class _Side(NamedTuple):
    """A pattern, with the variable that the PCA looks up and that variable's place in a head."""

    pattern: Pattern
    variable: Term
    by_subject: bool


def measure_rules(run: Run, graph: Graph, rules: Sequence[Rule]) -> list[MeasuredRule]:
    """The rules in their order, each with its counts in the graph."""
    relations = (atom.relation for rule in rules for atom in (rule.head, *rule.body))
    counter = Counter(run, graph, statistics_of(run, graph, relations))
    return counter.measured(rules, counter.supports(rules))


class Counter:
    def __init__(self, run: Run, graph: Graph, statistics: Statistics) -> None:
        self._run, self._graph, self._statistics = run, graph, statistics
        self._patterns: dict[tuple[object, ...], tuple[Pattern, ...]] = {}

    def _patterns_of(self, rule: Rule) -> tuple[Pattern, ...]:
        """Many heads share a body. Their relation only matters where the body lacks a variable."""
        head, ends = rule.head, {end for atom in rule.body for end in atom.ends}
        shape = head.ends if ends.issuperset(head.ends) else head
        key = shape, rule.body, rule.unequal, rule.intervals, rule.outside
        if key not in self._patterns:
            self._patterns[key] = patterns_of(rule, self._statistics)
        return self._patterns[key]

    def supports(self, rules: Sequence[Rule]) -> list[int]:
        bodies: dict[tuple[tuple[Pattern, ...], Atom], list[tuple[object, ...]]] = defaultdict(list)
        head_facts: dict[object, int] = defaultdict(int)
        for index, rule in enumerate(rules):
            constants = [end for end in rule.head.ends if not is_variable(end)]
            general = rule.head.substituted(dict.fromkeys(constants, "?constant"))
            key = self._patterns_of(rule), general._replace(relation="?relation")
            bodies[key].append((index, rule.head.relation, *constants))
            head_facts[key] += 0 if constants else self._statistics.size(rule.head.relation)
        planned = {
            (*key, self._is_small(key[0], head_facts[key])): rows for key, rows in bodies.items()
        }
        supports = [0] * len(rules)
        answers = self._ask("Counting supports", "rules/supports", planned, lambda key: key[0])
        for _, (number, support) in answers:
            supports[int(number)] = int(support)
        return supports

    def _is_small(self, patterns: tuple[Pattern, ...], head_facts: int) -> bool:
        rows = self._statistics.rows(patterns[0].atoms)
        return len(patterns) == 1 and LOOKUP_COST * rows < head_facts

    def measured(self, rules: Sequence[Rule], supports: Sequence[int]) -> list[MeasuredRule]:
        """Add the body sizes to supports that are known already."""
        factors = [self._factors(rule) for rule in rules]
        heads: dict[_Side, set[Term]] = defaultdict(set)
        for each in factors:
            for side, head in each:
                heads[side].update({head} - {_ANY_HEAD})
        bodies = {side: sorted(relations) for side, relations in heads.items()}
        answers = self._ask("Counting bodies", "rules/body_sizes", bodies, lambda side: side[:1])
        sizes = {
            (batch[int(index)][0], _ANY_HEAD if not head.startswith("<") else head): int(size)
            for batch, (index, head, size) in answers
        }
        return [
            MeasuredRule(
                rule,
                Measures(
                    support,
                    self._statistics.size(rule.head.relation),
                    math.prod(sizes.get((side, _ANY_HEAD), 0) for side, _ in each),
                    math.prod(sizes.get(factor, 0) for factor in each),
                    self._statistics.by_subject(rule.head),
                ),
            )
            for rule, support, each in zip(rules, supports, factors, strict=True)
        ]

    def _factors(self, rule: Rule) -> list[tuple[_Side, Term]]:
        """The counts whose product is the PCA body size."""
        by_subject = self._statistics.by_subject(rule.head)
        functional = rule.head.subject if by_subject else rule.head.object
        return [
            (_Side(pattern, functional, by_subject), rule.head.relation)
            if functional in pattern.variables
            else (_Side(pattern, pattern.variables[0], not by_subject), _ANY_HEAD)
            for pattern in self._patterns_of(rule)
        ]

    def _ask(
        self,
        title: str,
        template: str,
        bodies: Mapping[Key, list[Item]],
        patterns: Callable[[Key], Iterable[Pattern]],
    ) -> Iterator[tuple[list[tuple[Key, list[Item]]], Row]]:
        """Each row of the answers, with the batch of bodies that its query had."""
        weighed = [
            ((key, part), sum(self._statistics.rows(each.atoms) for each in patterns(key)))
            for key, items in bodies.items()
            for part in list(batches(items, self._graph.profile.values_rows - 1)) or [[]]
        ]
        # The largest go first, so that no worker is left alone with one at the end.
        weighed.sort(key=lambda each: -each[1])
        share = sum(rows for _, rows in weighed) / (2 * self._run.workers)
        most_rows = min(ROWS_PER_QUERY, max(share, _LEAST_ROWS_PER_QUERY))
        queries = list(weighed_batches(weighed, BODIES_PER_QUERY, most_rows))
        answers = self._run.map(lambda batch: self._graph.select(template, bodies=batch), queries)
        with step(title, len(weighed)) as advance:
            for batch, rows in zip(queries, answers, strict=True):
                yield from ((batch, row) for row in rows)
                advance(len(batch))
