"""Grows rules by one atom at a time. Support only falls, so only frequent rules are grown."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.model.rules import OBJECT, SUBJECT, Atom, Rule, is_variable
from sparqlkg.progress import step
from sparqlkg.rules.mining.shapes import CONSTANT, Edge, Shape, X, Y
from sparqlkg.rules.statistics import Statistics
from sparqlkg.shared.batching import weighed_batches
from sparqlkg.terms import Term

_FACTS_PER_QUERY = 5_000

Frequent = dict[Rule, int]
"""Rules with their supports. Each body is in the order of its shape."""


class _Plan(NamedTuple):
    """How to add an atom between `start` and `end` to the rules of one form."""

    form: tuple[Atom, ...]
    first: int
    """The place of the atom to read first."""
    start: Term
    end: Term
    is_closed: bool
    """Whether the head has all variables, so that no two matches count as one."""


class _Question(NamedTuple):
    """Rules that differ only in their relations and constants."""

    plan: _Plan
    rules: list[Rule]


class Refiner:
    """Finds the frequent rules of any shape for some heads, which have the same form."""

    def __init__(
        self,
        run: Run,
        graph: Graph,
        statistics: Statistics,
        least_supports: Mapping[Term, int],
        heads: list[Atom],
    ) -> None:
        self._run, self._graph, self._statistics = run, graph, statistics
        self._least_supports = least_supports
        self._known: dict[Shape, Frequent] = {(): {Rule(head): 0 for head in heads}}

    def frequent(self, shape: Shape) -> Frequent:
        if shape not in self._known:
            questions = list(self._questions(self.frequent(shape[:-1]), shape[-1]))
            found = self._known[shape] = {}
            with step(f"Growing rules to {len(shape) + 1} atoms", len(questions)) as advance:
                for rules in self._run.map(self._grown, questions):
                    found |= rules
                    advance(1)
        return self._known[shape]

    def _questions(self, rules: Frequent, edge: Edge) -> Iterator[_Question]:
        alike: dict[tuple[_Plan, Term], list[tuple[Rule, float]]] = defaultdict(list)
        for rule in sorted(rules, key=lambda rule: (rule.head, rule.body)):
            plan = self._plan(rule, edge)
            facts = self._statistics.rows([(rule.head, *rule.body)[plan.first]])
            # Other answers would be long without their own head's threshold.
            alike[plan, "" if plan.is_closed else rule.head.relation].append((rule, facts))
        for (plan, _), members in alike.items():
            most_rules = self._graph.profile.values_rows
            for batch in weighed_batches(members, most_rules, _FACTS_PER_QUERY):
                yield _Question(plan, batch)

    def _plan(self, rule: Rule, edge: Edge) -> _Plan:
        head, atoms = rule.head, (rule.head, *rule.body)
        first, second = head.ends if self._statistics.by_subject(head) else head.ends[::-1]
        start, end = ({X: first, Y: second}.get(each, each) for each in edge)
        variables = {start, end}.union(*(atom.variables for atom in atoms))
        parallel = [at for at, atom in enumerate(atoms) if set(atom.ends) == set(head.ends)]
        smallest = min(parallel, key=lambda at: self._statistics.size(atoms[at].relation))
        return _Plan(_form(rule), smallest, start, end, variables.issubset(head.variables))

    def _grown(self, question: _Question) -> Frequent:
        (form, first, start, end, is_closed), rules = question
        least = [self._least_supports[rule.head.relation] for rule in rules]
        rows = self._graph.select(
            "rules/extensions",
            atoms=[form[first], *form[:first], *form[first + 1 :]],
            slots=[slot for slot, _ in _fillings(form, rules[0])],
            rows=[
                (index, *(term for _, term in _fillings(form, rule)))
                for index, rule in enumerate(rules)
            ],
            counted=rules[0].head.variables,
            is_closed=is_closed,
            start=start,
            end=end,
            least_support=min(least),
        )
        grown = {}
        for index, outgoing, incoming, constant, support in rows:
            rule, other = rules[int(index)], constant if end == CONSTANT else end
            atom = Atom(start, outgoing, other) if outgoing else Atom(other, incoming, start)
            if int(support) >= least[int(index)] and atom not in (rule.head, *rule.body):
                grown[Rule(rule.head, (*rule.body, atom))] = int(support)
        return grown


def _form(rule: Rule) -> tuple[Atom, ...]:
    """The head and the body, with a variable in place of each relation and constant."""
    return tuple(
        Atom(
            subject if is_variable(subject) else f"?constant{place}",
            f"?relation{place}",
            value if is_variable(value) else f"?constant{place}",
        )
        for place, (subject, _, value) in enumerate((rule.head, *rule.body))
    )


def _fillings(form: tuple[Atom, ...], rule: Rule) -> Iterator[tuple[Term, Term]]:
    for general, atom in zip(form, (rule.head, *rule.body), strict=True):
        yield from ((slot, term) for slot, term in zip(general, atom, strict=True) if slot != term)


def heads_with_constants(run: Run, graph: Graph, least_supports: Mapping[Term, int]) -> list[Atom]:
    def heads(relation: Term) -> list[Atom]:
        rows = graph.select(
            "rules/head_constants", relation=relation, least_support=least_supports[relation]
        )
        return [
            Atom(constant, relation, OBJECT) if place == "0" else Atom(SUBJECT, relation, constant)
            for place, constant, _ in rows
        ]

    return [head for found in run.map(heads, least_supports) for head in found]
