"""The supports of all rules whose body is a path of two atoms. They are most of the search."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.model.rules import OBJECT, SUBJECT, Atom, Rule
from sparqlkg.progress import step
from sparqlkg.rules.mining.shapes import C
from sparqlkg.rules.statistics import Statistics
from sparqlkg.shared.batching import batches
from sparqlkg.terms import Term

# Every query reads the whole graph first, so there are few. More of them need less memory.
_HEAD_FACTS_PER_QUERY = 50_000
_MOST_ROUNDS = 4
# A server that joins in its heap needs about 1 kB of it for each fact that it hashes.
_MOST_HASHED_FACTS = 500_000
# Hashing pays if the heads' facts have at least this many walks for each fact of the graph.
_LEAST_DENSITY = 4

_Question = tuple[str, Mapping[str, object]]
"""A template and its parameters."""


def frequent_paths(
    run: Run, graph: Graph, statistics: Statistics, least_supports: Mapping[Term, int]
) -> dict[Rule, int]:
    """The rules for the heads in `least_supports` that reach it, with their supports."""
    questions = list(_questions(list(least_supports), graph, statistics, run.workers))

    def frequent(question: _Question) -> dict[Rule, int]:
        template, parameters = question
        supports: Counter[tuple[Term, ...]] = Counter()
        for head, forward, *ends, support in graph.iterate(template, **parameters):
            # The two ways to walk a fact count towards the same rule.
            ends = ends if forward == "1" else ends[2:] + ends[:2]
            supports[head, *ends] += int(support)
        return {
            _rule(*key): support
            for key, support in supports.items()
            if support >= least_supports[key[0]]
        }

    found: dict[Rule, int] = {}
    with step("Finding paths", len(questions)) as advance:
        for rules in run.map(frequent, questions):
            found |= rules
            advance(1)
    return found


def _questions(
    heads: list[Term], graph: Graph, statistics: Statistics, workers: int
) -> Iterator[_Question]:
    if graph.profile.substitutes and not _is_worth_hashing(heads, statistics):
        for head in sorted(heads, key=statistics.size, reverse=True):
            forward, _ = statistics.lighter_end(head)
            yield "rules/paths_by_lookup", {"head": head, "forward": forward}
    else:
        for group in _even_groups(heads, statistics, workers):
            for batch in batches(group, graph.profile.values_rows):
                yield "rules/paths", {"heads": batch}


def _is_worth_hashing(heads: list[Term], statistics: Statistics) -> bool:
    facts = sum(map(statistics.size, statistics.subjects))
    least_walks = sum(statistics.lighter_end(head)[1].squares for head in heads)
    return facts <= _MOST_HASHED_FACTS and least_walks >= _LEAST_DENSITY * facts


def _even_groups(heads: list[Term], statistics: Statistics, workers: int) -> list[list[Term]]:
    facts = sum(map(statistics.size, heads))
    rounds = min(_MOST_ROUNDS, math.ceil(facts / (workers * _HEAD_FACTS_PER_QUERY)))
    groups: list[list[Term]] = [[] for _ in range(rounds * workers)]
    sizes = [0] * len(groups)
    for head in sorted(heads, key=statistics.size, reverse=True):
        lightest = sizes.index(min(sizes))
        groups[lightest].append(head)
        sizes[lightest] += statistics.size(head)
    return groups


def _rule(head: Term, from_a: Term, to_a: Term, from_b: Term, to_b: Term) -> Rule:
    first = Atom(SUBJECT, from_a, C) if from_a else Atom(C, to_a, SUBJECT)
    second = Atom(OBJECT, from_b, C) if from_b else Atom(C, to_b, OBJECT)
    return Rule(Atom(SUBJECT, head, OBJECT), (first, second))
