"""Asks which values single out an entity, in whichever of two ways is cheaper.

Grouping a whole scope by its values answers for every member at once. Looking for a rival with the
same values is cheaper when only a few entities are in question.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from sparqlkg.graph.run import Run
from sparqlkg.keys.census import Census, Plan, query_batches
from sparqlkg.keys.sets import PropertySet
from sparqlkg.progress import Advance
from sparqlkg.shared.bitsets import indices
from sparqlkg.terms import Term

# What these cost, where grouping one row costs 1.
_NAMING_AN_ENTITY = 3.0
_TRYING_A_RIVAL = 0.25


@dataclass(frozen=True)
class Question:
    """One branch of queries/expressions/unique.rq."""

    properties: PropertySet
    plan: Plan
    rows: float
    entities: tuple[Term, ...] = ()
    rival_steps: tuple[tuple[Term, str], ...] = ()
    grouped: bool = False


class Questioner:
    def __init__(self, run: Run, census: Census) -> None:
        self._run, self._census = run, census
        self._crowding: dict[int, float] = {}

    def question(
        self, properties: PropertySet, entities: Collection[Term] | None, *, is_key: bool = False
    ) -> Question:
        """The answer covers at least `entities`, which are members, or all members for None."""
        census, plan = self._census, self._census.plan(properties)
        whole = Question(properties, plan, census.expected_rows(properties), grouped=not is_key)
        if entities is None or len(entities) > census.graph.profile.values_rows:
            return whole
        order = [] if is_key else self.most_selective_first(properties)
        rivals = self._crowding[order[0]] if order else 0
        each = _NAMING_AN_ENTITY + census.fan_out(properties) * (1 + rivals * _TRYING_A_RIVAL)
        if len(entities) * each >= whole.rows:
            return whole
        variables = dict(zip(indices(properties), plan.values, strict=True))
        steps = tuple((census.properties[index], variables[index]) for index in order)
        return Question(properties, plan, len(entities) * each, tuple(sorted(entities)), steps)

    def most_selective_first(self, properties: PropertySet) -> list[int]:
        unknown = [index for index in indices(properties) if index not in self._crowding]
        self._crowding.update(zip(unknown, self._run.map(self._crowd, unknown), strict=True))
        return sorted(indices(properties), key=self._crowding.__getitem__)

    def _crowd(self, index: int) -> float:
        plan = self._census.plan(1 << index)
        [(pairs, facts)] = self._census.graph.select("expressions/crowding", plan=plan)
        return float(pairs) / float(facts)

    def answers(
        self, questions: Iterable[Question], advance: Advance
    ) -> Iterator[tuple[PropertySet, list[list[Term]]]]:
        """Rows of an entity and its values, for questions about sets of one size."""
        for batch, rows in self._run.map(
            self._ask, query_batches(questions, lambda each: each.rows)
        ):
            answers = defaultdict[str, list[list[Term]]](list)
            for row in rows:
                answers[row.pop()].append(row)
            yield from ((each.properties, answers[str(at)]) for at, each in enumerate(batch))
            advance(len(batch))

    def _ask(self, batch: list[Question]) -> tuple[list[Question], Iterator[list[Term]]]:
        return batch, self._census.graph.iterate("expressions/unique", questions=batch)
