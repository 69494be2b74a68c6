"""RE-miner at depth 1: the level-wise search among the subsets of the non-keys."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from itertools import groupby
from operator import itemgetter

from sparqlkg.expressions.questions import Questioner
from sparqlkg.expressions.shape import Leaves
from sparqlkg.graph.run import Run
from sparqlkg.keys.census import query_batches
from sparqlkg.keys.conditional import ConditionalSearch, least_support
from sparqlkg.keys.limits import Budget
from sparqlkg.keys.search import Border
from sparqlkg.keys.sets import Family, PropertySet, singles, subsets
from sparqlkg.progress import step
from sparqlkg.shared.batching import values_blocks
from sparqlkg.shared.bitsets import indices
from sparqlkg.terms import UNNAMEABLE, Term

Rows = list[list[Term]]
"""An entity, and its value for each property of a set."""

# Below this size nearly every entity still has unused facts, so tracking them would save nothing.
_FIRST_TRACKED_SIZE = 3


class Miner:
    """One search, for `entities` or else for every member of the border's scope."""

    def __init__(
        self, run: Run, border: Border, entities: Collection[Term] | None, *, diverse: bool = True
    ) -> None:
        self._run, self._border, self._census = run, border, border.census
        self._entities, self._diverse = entities, diverse
        self._questioner = Questioner(run, border.census)
        self._budget = Budget(border.census, "the expressions", border.max_size)
        # What no longer expression may contain: single facts, or without diversity whole ones.
        self._used = defaultdict[PropertySet, set[Leaves]](set)
        # The entities that may have more expressions, with their counts of facts by property.
        self._open: dict[Term, dict[PropertySet, int]] = {}

    def instantiated_keys(self) -> Iterator[tuple[PropertySet, Rows]]:
        questions = [
            self._questioner.question(key, self._entities, is_key=True) for key in self._border.keys
        ]
        for question in questions:
            self._budget.add(question.rows, question.properties.bit_count())
        with step(f"Instantiated keys of {self._census.scope}", len(questions)) as advance:
            for _, level in groupby(questions, key=lambda each: each.properties.bit_count()):
                for key, rows in self._questioner.answers(level, advance):
                    yield key, self._usable(rows)

    def instantiated_conditional_keys(self) -> Iterator[tuple[PropertySet, Rows]]:
        """Each with its conditions, so that only an entity that meets them can match it."""
        census = self._census
        bits = {name: 1 << index for index, name in enumerate(census.properties)}
        conditions = defaultdict[PropertySet, dict[PropertySet, set[Leaves]]](dict)
        found = ConditionalSearch(self._run, self._border, least_support(None, census), 0).keys()
        for key in found:
            values = {bits[name]: value for name, value in key.condition_terms}
            fixed = sum(values)
            whole = fixed + sum(bits[name] for name in key.terms)
            conditions[whole].setdefault(fixed, set()).add(
                tuple(map(values.__getitem__, sorted(values)))
            )
        sets = sorted(conditions, key=lambda each: (each.bit_count(), each))
        with step(f"Instantiated conditional keys of {census.scope}", len(sets)) as advance:
            for _, level in groupby(sets, key=int.bit_count):
                questions = [self._questioner.question(each, self._entities) for each in level]
                for whole, rows in self._questioner.answers(questions, advance):
                    for fixed, wanted in conditions[whole].items():
                        project = _projection(whole, fixed)
                        yield whole, self._usable([x for x in rows if project(x)[1:] in wanted])

    def expressions(self) -> Iterator[tuple[PropertySet, Rows]]:
        """The minimal expressions that are not instantiated keys."""
        level, size = [0], 0
        while level := self._border.larger_non_keys(level, self._budget):
            size += 1
            questions = []
            for properties, entities in self._entities_by_set(level, size):
                questions.append(self._questioner.question(properties, entities))
                self._budget.add(questions[-1].rows, size)
            level = [question.properties for question in questions]
            used = defaultdict[PropertySet, set[Leaves]](set)
            with step(f"Expressions of {self._census.scope}, size {size}", len(level)) as advance:
                for properties, rows in self._questioner.answers(questions, advance):
                    found = self._usable(self._unused(properties, rows))
                    for part in singles(properties) if self._diverse else [properties]:
                        used[part].update(map(_projection(properties, part), found))
                    yield properties, found
            for part, facts in used.items():
                self._used[part] |= facts

    def _usable(self, rows: Rows) -> Rows:
        if self._entities is not None:
            rows = [row for row in rows if row[0] in self._entities]
        for column in range(len(rows[0]) if rows else 0):
            rows = [row for row in rows if not row[column].startswith(UNNAMEABLE)]
        return rows

    def _unused(self, properties: PropertySet, rows: Rows) -> Rows:
        for size in range(1, 2 if self._diverse else properties.bit_count()):
            for part in subsets(properties, size):
                if rows and (used := self._used.get(part)):
                    project = _projection(properties, part)
                    rows = [row for row in rows if project(row) not in used]
        return rows

    def _entities_by_set(
        self, level: list[PropertySet], size: int
    ) -> Iterator[tuple[PropertySet, Collection[Term] | None]]:
        """The sets that are worth a question, with the entities that have unused facts on them."""
        if size < _FIRST_TRACKED_SIZE:
            yield from ((properties, self._entities) for properties in level)
            return
        if size == _FIRST_TRACKED_SIZE:
            self._count_facts({bit for properties in level for bit in singles(properties)})
        groups = self._open_groups(size)
        if len(self._open) <= len(level):  # then this costs less than the level would
            self._close_shadowed(groups)
            groups = self._open_groups(size)
        family = Family(groups)
        for properties in level:
            if entities := [
                each for group in family.supersets(properties) for each in groups[group]
            ]:
                yield properties, entities

    def _count_facts(self, bits: set[PropertySet]) -> None:
        graph, named = self._census.graph, sorted(self._entities or ())
        if len(named) > graph.profile.values_rows:
            named = []

        def ask(bit: PropertySet) -> tuple[PropertySet, Iterator[list[Term]]]:
            plan = self._census.plan(bit)
            return bit, graph.iterate("expressions/fact_counts", plan=plan, entities=named)

        for bit, rows in self._run.map(ask, sorted(bits)):
            used = Counter(map(itemgetter(0), self._used.get(bit, ())))
            for entity, count in rows:
                wanted = self._entities is None or entity in self._entities
                if entity and wanted and int(count) > used[entity]:
                    self._open.setdefault(entity, {})[bit] = int(count)

    def _open_groups(self, size: int) -> dict[PropertySet, list[Term]]:
        """Open entities by the properties on which they have unused facts, if those are enough."""
        bits = {bit for counts in self._open.values() for bit in counts}
        used = {bit: Counter(map(itemgetter(0), self._used.get(bit, ()))) for bit in bits}
        groups = defaultdict[PropertySet, list[Term]](list)
        for entity, counts in [*self._open.items()]:
            unused = sum(bit for bit, count in counts.items() if count > used[bit][entity])
            if unused.bit_count() >= size:
                groups[unused].append(entity)
            else:
                del self._open[entity]
        return groups

    def _close_shadowed(self, groups: dict[PropertySet, list[Term]]) -> None:
        """Give up on duplicates, which would stay open for every subset of their facts."""
        census = self._census
        asked = [
            (block, [census.properties[at] for at in self._questioner.most_selective_first(unused)])
            for unused, entities in sorted(groups.items())
            for block in values_blocks(census.graph, sorted(entities))
        ]

        def ask(batch: list[tuple[list[Term], list[Term]]]) -> Rows:
            return census.graph.select("expressions/shadowed", groups=batch, scope=census.scope)

        for rows in self._run.map(ask, query_batches(asked, lambda group: len(group[0]))):
            for (entity,) in rows:
                del self._open[entity]


def _projection(properties: PropertySet, part: PropertySet) -> Callable[[list[Term]], Leaves]:
    """Takes from a row its entity, and its values for some of its properties."""
    columns = (at for at, index in enumerate(indices(properties), 1) if part >> index & 1)
    return itemgetter(0, *columns)
