"""Why a fact is predicted: for each of its best rules, one set of facts that fires it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from sparqlkg.formats.rules.rule_text import readable_term, readable_text, rule_text
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.model.completion import Fact, NewFact, Reason
from sparqlkg.model.families import CONSTANT, Member, Shape
from sparqlkg.model.rules import Atom, join_order
from sparqlkg.progress import step
from sparqlkg.rules.completion.listing import Predicted
from sparqlkg.shared.batching import batches
from sparqlkg.shared.labels import Labels
from sparqlkg.terms import Term, text_of, unlabelled

_Firing = tuple[Atom, Member]
_Groundings = dict[tuple[Shape, Atom, Member], list[Atom]]

_FIRINGS_PER_QUERY = 1_000


def explained(
    run: Run, graph: Graph, predictions: Sequence[Predicted], label_source: Labels
) -> tuple[NewFact, ...]:
    groundings = _groundings(run, graph, predictions)
    atoms = [each.fact for each in predictions] + [a for body in groundings.values() for a in body]
    labels = label_source.of(graph, (term for atom in atoms for term in atom))

    @cache
    def rule_texts(shape: Shape, member: Member) -> tuple[str, str]:
        rule = shape.rule_of(member)
        # Beside the facts that fired a rule, its inequalities are only clutter.
        return rule_text(rule), readable_text(replace(rule, unequal=()), labels)

    @cache
    def term_texts(term: Term) -> tuple[str, str]:
        return text_of(term), readable_term(term, labels)

    def fact_of(atom: Atom) -> Fact:
        (subject, s), (relation, r), (value, v) = map(term_texts, atom)
        return Fact(subject, relation, value, f"{r}({s}, {v})", atom)

    def reason(fact: Atom, shape: Shape, member: Member) -> Reason:
        facts = tuple(map(fact_of, groundings.get((shape, fact, member), ())))
        return Reason(*rule_texts(shape, member), member.confidence, facts)

    return tuple(
        NewFact(
            **vars(fact_of(each.fact)),
            score=each.score,
            rule_count=each.rule_count,
            reasons=tuple(reason(each.fact, *rule) for rule in each.best_rules),
        )
        for each in predictions
    )


def _groundings(run: Run, graph: Graph, predictions: Sequence[Predicted]) -> _Groundings:
    firings: dict[Shape, list[_Firing]] = defaultdict(list)
    for each in predictions:
        for shape, member in each.best_rules:
            if shape.rule.body:
                firings[shape].append((each.fact, member))
    jobs = [
        (shape, batch) for shape in firings for batch in batches(firings[shape], _FIRINGS_PER_QUERY)
    ]
    groundings: _Groundings = {}
    with step("Finding the facts that fired the rules", len(jobs)) as advance:
        for found in run.map(lambda job: _grounded(graph, *job), jobs):
            groundings |= found
            advance(1)
    return groundings


def _grounded(graph: Graph, shape: Shape, firings: list[_Firing]) -> _Groundings:
    """Of all the ways to fire a rule, the first in the order of the terms."""
    head, body = shape.rule.head, shape.rule.body
    places = {end: place for place, end in enumerate(head.ends) if end != CONSTANT}
    bound = [*places, *shape.parameters]
    shown = list(dict.fromkeys(term for atom in body for term in atom))
    answer = graph.select(
        "completion/groundings",
        rule=shape.body_rule,
        atoms=join_order(body, bound),
        bound=bound,
        shown=shown,
        rows=[
            (number, *(fact.ends[place] for place in places.values()), *member.body)
            for number, (fact, member) in enumerate(firings)
        ],
    )
    rows = sorted([*map(unlabelled, row)] for row in answer)
    first = {int(row[0]): row[1:] for row in reversed(rows)}
    groundings: _Groundings = {}
    for number, terms in first.items():
        values = dict(zip(shown, terms, strict=True))
        groundings[shape, *firings[number]] = [Atom(*map(values.__getitem__, a)) for a in body]
    return groundings
