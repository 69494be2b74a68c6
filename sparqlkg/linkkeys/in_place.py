"""Applies link keys on the endpoint that holds both graphs, and fetches only what they link."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

from sparqlkg.graph.run import Run
from sparqlkg.linkkeys.columns import column_of, half_of
from sparqlkg.linkkeys.forms import Forms
from sparqlkg.linkkeys.generation import Values, evidence_of, links_from, require_few_pairs
from sparqlkg.model.linkkeys import ClassExpression, LinkKey
from sparqlkg.model.links import Evidence, Link, PropertyPath
from sparqlkg.progress import step
from sparqlkg.shared.batching import values_blocks
from sparqlkg.shared.downloads import announce
from sparqlkg.shared.meeting import (
    CannotMeetError,
    Column,
    Comparison,
    Meeting,
    meeting_of,
    require_few_choices,
    sides_of,
)
from sparqlkg.shared.selection import Selection
from sparqlkg.terms import Term

Pair = tuple[Term, Term]


def link_in_place(
    run: Run,
    sides: Sequence[Selection],
    forms: Sequence[Forms],
    keys: Sequence[LinkKey],
    max_pairs: int,
) -> tuple[list[Link], list[LinkKey]]:
    """The links, and the keys that give none. Raises CannotMeetError if it takes a copy."""
    comparison = Comparison("words" if forms[0].are_normalised else "term")
    reasons: dict[Pair, tuple[Evidence, ...]] = {}
    idle = []
    with (
        meeting_of(sides[0].graph, sides[1].graph, comparison) as meeting,
        step("Generating links on the endpoint", len(keys)) as advance,
    ):
        applier = _Applier(run, meeting, sides, forms)
        columns = applier.columns(keys)
        answers = run.map(lambda key: applier.pairs(key, columns[key], max_pairs), keys)
        for key, pairs in zip(keys, answers, strict=True):
            reasons |= applier.explained(key, columns[key], pairs - reasons.keys())
            idle += [key] * (not pairs)
            advance(1)
    return links_from(reasons), idle


class _Applier:
    def __init__(
        self, run: Run, meeting: Meeting, sides: Sequence[Selection], forms: Sequence[Forms]
    ) -> None:
        self._run, self._meeting, self._sides, self._forms = run, meeting, sides, forms

    def columns(self, keys: Sequence[LinkKey]) -> dict[LinkKey, list[list[Column]]]:
        """For each key and side, a column for each condition. Keys often share some."""
        wanted = {
            key: [
                [(end, half_of(key, end).classes, path) for path in half_of(key, end).paths]
                for end in (0, 1)
            ]
            for key in keys
        }
        distinct = sorted({each for both in wanted.values() for own in both for each in own})
        found = dict(
            zip(distinct, self._run.map(lambda x: self._column(*x), distinct), strict=True)
        )
        return {key: [[found[x] for x in own] for own in both] for key, both in wanted.items()}

    def _column(self, end: int, classes: ClassExpression, path: PropertyPath) -> Column:
        forms, last = self._forms[end], path[-1]
        column = column_of(classes, self._sides[end].classes, path)
        column = self._meeting.surveyed(
            end,
            replace(column, placeholders=forms.placeholders(last)),
            lambda value: [form.removeprefix('"') for form in [forms.of(value, last)] if form],
        )
        # Their links are left out, but lower the confidence of their rivals.
        if column.nameless and any(classes.kinds):
            raise CannotMeetError(f"some instances of {classes} are blank nodes")
        return column

    def pairs(self, key: LinkKey, columns: list[list[Column]], max_pairs: int) -> set[Pair]:
        left, right = columns
        if not all(each.holders for each in left + right):
            return set()
        for own in columns:
            require_few_choices(own)
        equal = [each.equal for each in key.conditions]
        rows = self._meeting.graph.iterate("linkkeys/meet", left=left, right=right, equal=equal)
        groups = [sides_of(members) for (members,) in rows]
        entities = sum(max(each.holders for each in own) for own in columns)
        require_few_pairs(key, sum(len(a) * len(b) for a, b in groups), entities, max_pairs)
        return {pair for group in groups for pair in product(*group)}

    def explained(
        self, key: LinkKey, columns: list[list[Column]], pairs: set[Pair]
    ) -> dict[Pair, tuple[Evidence, ...]]:
        """With their evidence, and without those whose fingerprints agree by chance."""
        left, right = (
            self._values(end, half_of(key, end).paths, columns[end], {pair[end] for pair in pairs})
            for end in (0, 1)
        )
        found = ((pair, evidence_of(key, left, right, *pair)) for pair in pairs)
        return {pair: evidence for pair, evidence in found if evidence}

    def _values(
        self, end: int, paths: Sequence[PropertyPath], columns: list[Column], entities: set[Term]
    ) -> Values[Term]:
        graph, forms = self._sides[end].graph, self._forms[end]
        announce(graph, len(entities), "They are the evidence of the links.")

        def ask(block: list[Term]) -> Iterable[list[Term]]:
            return graph.iterate("linkkeys/evidence", entities=block, columns=columns)

        values = defaultdict[tuple[Term, PropertyPath], dict[str, Term]](dict)
        for rows in self._run.map(ask, values_blocks(graph, sorted(entities))):
            for entity, *row in rows:
                for path, value in zip(paths, row, strict=True):
                    forms.add(values[entity, path], value, path[-1])
        return values
