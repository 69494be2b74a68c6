"""The level-wise search for minimal keys and maximal non-keys."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial

from sparqlkg.graph.run import Run
from sparqlkg.keys.census import Census, query_batches
from sparqlkg.keys.clashes import judge
from sparqlkg.keys.limits import Budget
from sparqlkg.keys.sets import Family, PropertySet, in_order, maximal, singles, subsets
from sparqlkg.progress import Advance, step


@dataclass(frozen=True)
class Border:
    """Where non-keys end and keys begin. It says nothing of sets that are over `max_size`."""

    census: Census
    keys: dict[PropertySet, int]
    """The minimal keys that some member instantiates, in order, with their exception counts."""
    non_keys: Family
    max_size: int | None

    def maximal_non_keys(self) -> list[PropertySet]:
        size = self.max_size or len(self.census.properties)
        cut = {
            part
            for each in self.non_keys.sets
            for part in subsets(each, min(size, each.bit_count()))
        }
        return in_order(maximal(cut))

    def larger_non_keys(self, level: list[PropertySet], budget: Budget) -> list[PropertySet]:
        """The non-keys that add one later property to a set of this level. Start from `[0]`."""
        larger: list[PropertySet] = []
        for parent in level:
            if parent.bit_count() != self.max_size:
                later = self.census.everything >> parent.bit_length() << parent.bit_length()
                larger += self.non_keys.extensions(parent, later)
                budget.check(len(larger), parent.bit_count() + 1)
        return larger


def find_border(
    run: Run, census: Census, exceptions: int = 0, max_size: int | None = None
) -> Border:
    keys: dict[PropertySet, int] = {}
    non_keys, budget = Family(), Budget(census, "the keys", max_size)
    level, size = singles(census.everything), 1
    while level:
        unknown = [each for each in level if not non_keys.holding(each)]
        budget.plan(unknown)
        with step(f"Keys of {census.scope}, size {size}", len(unknown)) as advance:
            still_unknown = _still_unknown(unknown, non_keys, advance)
            ask = partial(judge, census, exceptions=exceptions)
            for verdicts in run.map(ask, query_batches(still_unknown, census.expected_rows)):
                keys |= verdicts.keys
                for each in maximal(verdicts.non_keys):
                    if not non_keys.holding(each):
                        non_keys.add(each)
        non_keys = Family(maximal(non_keys.sets))
        size += 1
        parents = [each for each in level if each not in keys]
        level = [] if size - 1 == max_size else _next_level(census, parents, non_keys, budget)
    return Border(census, {key: keys[key] for key in in_order(keys)}, non_keys, max_size)


def _still_unknown(
    candidates: list[PropertySet], non_keys: Family, advance: Advance
) -> Iterator[PropertySet]:
    """Lazily, since the non-keys from one batch settle many candidates of later ones."""
    for each in candidates:
        advance(1)
        if not non_keys.holding(each):
            yield each


def _next_level(
    census: Census, parents: list[PropertySet], non_keys: Family, budget: Budget
) -> list[PropertySet]:
    """The sets that are one property larger, are instantiated, and contain no key.

    A key above a parent has a property outside any non-key around that parent, so it is enough
    to extend each parent out of the largest one. By now every non-key of the parents' size lies
    within a known one, so a subset that does not is a key.
    """
    is_non_key = cache(lambda properties: bool(non_keys.holding(properties)))
    level: set[PropertySet] = set()
    for parent in parents:
        largest = next(non_keys.supersets(parent))
        bits = singles(parent)
        for child in census.signatures.extensions(parent, census.everything & ~largest):
            if child not in level and all(is_non_key(child ^ bit) for bit in bits):
                level.add(child)
        budget.check(len(level), len(bits) + 1)
    return sorted(level)
