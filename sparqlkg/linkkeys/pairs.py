"""Pair descriptions: which conditions each pair of entities that shares a value meets."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from sparqlkg.graph.gateway import Row
from sparqlkg.graph.run import Run
from sparqlkg.linkkeys.joins import CHEAP_ROWS_PER_HOLDER
from sparqlkg.linkkeys.workspace import Workspace, is_whole, number_in
from sparqlkg.model.linkkeys import Condition
from sparqlkg.model.links import path_text
from sparqlkg.progress import step
from sparqlkg.shared.arrays import Ints
from sparqlkg.shared.batching import batches, values_blocks
from sparqlkg.terms import Term, literal

_ROWS_PER_QUERY = 50_000


@dataclass(frozen=True)
class Description:
    conditions: frozenset[Condition]
    """An Eq condition comes with the In condition on the same paths."""
    left_kind: int
    right_kind: int


@dataclass(frozen=True)
class Pairs:
    """The three arrays have a place for each pair, and are sorted by description."""

    descriptions: list[Description]
    description: Ints
    left: Ints
    right: Ints
    unseen: Counter[Condition]
    """At most so many further pairs meet a condition, but share frequent values only."""

    def meeting(self) -> Counter[Condition]:
        """How many pairs meet each condition, at most."""
        counts = self.unseen.copy()
        for each, size in zip(self.descriptions, np.bincount(self.description), strict=True):
            counts.update(dict.fromkeys(each.conditions, int(size)))
        return counts

    @property
    def notices(self) -> list[str]:
        named = [
            f"{path_text(each.left)} and {path_text(each.right)} ({self.unseen[each]:,} pairs)"
            for each in sorted(self.unseen, key=lambda each: (-self.unseen[each], each))
            if not each.equal
        ]
        notice = (
            f"Too many pairs share a value of {'; '.join(named)}. Pairs that share nothing rarer "
            "were left out, so keys on these properties alone may be missing or inexact. "
            "Raise --max-pairs to include them."
        )
        return [notice] if named else []


@dataclass(frozen=True)
class _Match:
    """A value that a left and a right predicate of the work graph share."""

    value: Term
    predicates: tuple[Term, Term]
    lefts: int
    rights: int

    @property
    def rows(self) -> int:
        return self.lefts * self.rights

    @property
    def is_cheap(self) -> bool:
        return self.rows <= CHEAP_ROWS_PER_HOLDER * (self.lefts + self.rights)


def describe_pairs(run: Run, space: Workspace, max_pairs: int) -> Pairs:
    matches = [
        _Match(value, (p, q), int(lefts), int(rights))
        for value, p, q, lefts, rights in space.graph.iterate("linkkeys/frequencies")
    ]
    most_rows = _most_rows_for_a_value(matches, max_pairs)
    joined = [each for each in matches if each.is_cheap or each.rows <= most_rows]
    frequent = [each for each in matches if not each.is_cheap and each.rows > most_rows]
    space.graph.add((each.value, *each.predicates) for each in joined)
    unseen = Counter[Condition]()
    for each in frequent:
        unseen.update(dict.fromkeys(_conditions(space, *each.predicates), each.rows))
    checked = sorted({each.predicates for each in frequent})
    rows = sum(each.rows for each in joined) * (1 + len(checked))
    return _collect(space, _ask(run, space, checked, rows), unseen)


def _most_rows_for_a_value(matches: Iterable[_Match], max_pairs: int) -> int:
    """The size of the largest join on one value for which all joins together stay in bounds.

    Every pair that is found must also be checked for each pair of predicates with a frequent value.
    """
    rows_by_size, largest = Counter[int](), Counter[tuple[Term, Term]]()
    for each in matches:
        if not each.is_cheap:
            rows_by_size[each.rows] += each.rows
            largest[each.predicates] = max(largest[each.predicates], each.rows)
    rows, checks, new_checks = rows_by_size.total(), 0, Counter(largest.values())
    for size in sorted(rows_by_size, reverse=True):
        if rows * (1 + checks) <= max_pairs:
            return size
        rows -= rows_by_size[size]
        checks += new_checks[size]
    return 0


def _ask(
    run: Run, space: Workspace, checked: Sequence[tuple[Term, Term]], rows: int
) -> Iterable[Row]:
    """Ask for a few left entities at a time, as an engine holds a query's groups in memory."""
    entities = [space.left.entity(number) for number in range(len(space.left.kind_of))]
    most = space.graph.profile.values_rows
    size = max(1, min(most, len(entities) * _ROWS_PER_QUERY // max(rows, 1)))
    named = [(p, q, literal(f"{p[1:-1]}={q[1:-1]}")) for p, q in checked]
    frequent = list(values_blocks(space.graph, named))
    blocks = list(batches(entities, size))

    def describe(batch: Sequence[Term]) -> list[Row]:
        return space.graph.select("linkkeys/descriptions", entities=batch, frequent=frequent)

    with step("Describing pairs of entities", len(blocks)) as advance:
        for answer in run.map(describe, blocks):
            yield from answer
            advance(1)


def _collect(space: Workspace, rows: Iterable[Row], unseen: Counter[Condition]) -> Pairs:
    @cache
    def of_match(match: str) -> frozenset[Condition]:
        return _conditions(space, *match.split("="))

    @cache
    def of_matches(matches: frozenset[str]) -> frozenset[Condition]:
        return frozenset[Condition]().union(*map(of_match, matches))

    found = defaultdict[tuple[frozenset[Condition], int, int], "array[int]"](lambda: array("i"))
    left_kinds, right_kinds = space.left.kind_of, space.right.kind_of
    for entity, matches, partners in rows:
        left, conditions = number_in(entity), of_matches(frozenset(matches[1:-1].split()))
        for right in map(int, partners[1:-1].replace("r:", "").split()):
            found[conditions, left_kinds[left], right_kinds[right]].extend((left, right))
    ends = np.frombuffer(b"".join(found.values()), dtype=np.int32).astype(np.int64)
    description = np.repeat(np.arange(len(found)), [len(each) // 2 for each in found.values()])
    return Pairs([Description(*key) for key in found], description, ends[::2], ends[1::2], unseen)


def _conditions(space: Workspace, p: str, q: str) -> frozenset[Condition]:
    """What holds for two entities that share a node under these predicates."""
    left, right = space.left.paths[number_in(p)], space.right.paths[number_in(q)]
    return frozenset(Condition(left, right, equal) for equal in (False, is_whole(p) & is_whole(q)))
