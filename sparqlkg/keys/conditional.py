"""Conditional keys: sets of properties that are keys among the entities with certain values."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from sparqlkg.graph.run import Run
from sparqlkg.keys.census import Census
from sparqlkg.keys.limits import Budget
from sparqlkg.keys.search import Border
from sparqlkg.keys.sets import PropertySet, singles
from sparqlkg.model.keys import ConditionalKey
from sparqlkg.progress import step
from sparqlkg.shared.arguments import exactly
from sparqlkg.shared.bitsets import indices
from sparqlkg.terms import Term, is_iri, is_literal

_Values = tuple[Term, ...]

_DEFAULT_SHARE = 0.05


def least_support(min_support: float | None, census: Census) -> int:
    if min_support is None:
        return max(least_support(_DEFAULT_SHARE, census), 2)
    if min_support >= 1:
        return min(int(min_support), census.size + 1)
    return max(math.ceil(exactly(min_support) * census.size), 1)


class _Split(NamedTuple):
    """A non-key, and those of its properties that take a fixed value."""

    whole: PropertySet
    fixed: PropertySet

    def generalisations(self) -> Iterator["_Split"]:
        """One step more general: a property dropped, or a condition moved into the key."""
        for bit in singles(self.whole):
            for each in {
                _Split(self.whole ^ bit, self.fixed & ~bit),
                _Split(self.whole, self.fixed & ~bit),
            }:
                if each != self and each.fixed not in (0, each.whole):
                    yield each


class ConditionalSearch:
    """Goes from general to special, and follows only conditions that are frequent and clash."""

    def __init__(self, run: Run, border: Border, min_support: int, exceptions: int) -> None:
        self._run, self._border, self._census = run, border, border.census
        self._min_support, self._exceptions = min_support, exceptions
        self._budget = Budget(self._census, "the conditional keys", border.max_size)
        self._clashing: dict[_Split, set[_Values]] = {}
        self.inexact: set[ConditionalKey] = set()
        """Those of the keys that have exceptions."""

    def keys(self) -> list[ConditionalKey]:
        levels = [*self._frequent_non_keys()][1:]  # all first, to stop early if they are too many
        found: list[ConditionalKey] = []
        for size, level in enumerate(levels, 2):
            splits = [_Split(whole, 0) for whole in level]
            with step(f"Conditional keys of {self._census.scope}, size {size}"):
                while splits := self._with_one_more_condition(splits):
                    self._budget.plan(split.whole for split in splits)
                    for split, rows in zip(splits, self._run.map(self._ask, splits), strict=True):
                        found += self._sort_out(split, rows)
        return sorted(found, key=lambda key: (-key.support, key.condition_terms, key.terms))

    def _frequent_non_keys(self) -> Iterator[list[PropertySet]]:
        level = [0]
        while level := [
            each
            for each in self._border.larger_non_keys(level, self._budget)
            if self._census.support(each) >= self._min_support
        ]:
            self._budget.plan(level)
            yield level

    def _with_one_more_condition(self, splits: list[_Split]) -> list[_Split]:
        longer = (
            _Split(whole, fixed | bit)
            for whole, fixed in splits
            for bit in singles(whole)
            if bit > fixed and fixed | bit != whole
        )
        return [
            split
            for split in longer
            if all(general in self._clashing for general in split.generalisations())
        ]

    def _ask(self, split: _Split) -> list[list[Term]]:
        plan = self._census.plan(split.whole)
        return self._census.graph.select(
            "keys/conditions",
            plan=plan,
            conditions=_project(plan.values, split.whole, split.fixed),
            min_support=self._min_support,
            exceptions=self._exceptions,
        )

    def _sort_out(self, split: _Split, rows: list[list[Term]]) -> Iterator[ConditionalKey]:
        """Yield the minimal conditional keys, and remember the conditions that still clash."""
        generalisations = [*split.generalisations()]
        for support, clashing, *terms in rows:
            values = tuple(terms)
            if not all(is_iri(value) or is_literal(value) for value in values):
                continue
            if int(clashing or 0) > self._exceptions:
                self._clashing.setdefault(split, set()).add(values)
            elif all(
                _project(values, split.fixed, general.fixed) in self._clashing[general]
                for general in generalisations
            ):
                conditions = tuple(zip(self._census.terms(split.fixed), values, strict=True))
                key = self._census.terms(split.whole ^ split.fixed)
                found = ConditionalKey(conditions, key, int(support))
                if int(clashing or 0):
                    self.inexact.add(found)
                yield found


def _project(values: _Values, properties: PropertySet, part: PropertySet) -> _Values:
    pairs = zip(indices(properties), values, strict=True)
    return tuple(value for index, value in pairs if part >> index & 1)
