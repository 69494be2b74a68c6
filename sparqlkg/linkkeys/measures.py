"""Coverage and discriminability, from the counts of a link set.

The search compares thousands of unions of link sets, and takes their sizes from bit sets. What is
reported is counted by SPARQL: see counting.py.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sparqlkg.graph.run import Run
from sparqlkg.linkkeys.joins import plan_join
from sparqlkg.linkkeys.pairs import Pairs
from sparqlkg.linkkeys.workspace import Workspace
from sparqlkg.model.linkkeys import ClassPair, LinkKey, Quality
from sparqlkg.shared.arrays import Ints, bits_of, numbers_in, runs
from sparqlkg.shared.batching import batches
from sparqlkg.shared.bitsets import Bits, Weights

_CELLS_PER_PRODUCT = 4_000_000
_MOST_TIGHTENED = 20


class Counts(NamedTuple):
    links: int
    left: int
    """The left entities that have a link."""
    right: int


@dataclass(frozen=True)
class LinkSet:
    """The links of a candidate or a disjunction."""

    extent: Bits
    left: Bits
    right: Bits
    unseen: int
    """At most so many further links were left out by the bound on frequent values."""

    def __or__(self, other: "LinkSet") -> "LinkSet":
        return LinkSet(
            self.extent | other.extent,
            self.left | other.left,
            self.right | other.right,
            self.unseen + other.unseen,
        )


class Measures:
    def __init__(self, space: Workspace, pairs: Pairs) -> None:
        self.pairs = pairs
        self._space = space
        self._sizes = np.bincount(pairs.description, minlength=len(pairs.descriptions))
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._links = Weights(self._sizes.tolist())
        self._kind_sizes = [space.kind_sizes(space.left), space.kind_sizes(space.right)]
        # A row for each description, with the entities that its pairs join.
        self._ends = [
            sparse.csr_array(
                (np.ones(len(ends), dtype=np.bool_), (pairs.description, ends)),
                shape=(len(self._sizes), len(side.kind_of)),
            )
            for side, ends in ((space.left, pairs.left), (space.right, pairs.right))
        ]
        self._instances = cache(self._count_instances)
        self._tightened: dict[LinkKey, int] = {}

    def tighten(self, run: Run, keys: dict[Bits, LinkKey], classes: ClassPair) -> None:
        """Ask for the size of the joins of the inexact keys that look best. Two values may each
        be frequent, and yet be rare together."""
        inexact = {extent: key for extent, key in keys.items() if self.unseen(key)}
        hopes = {
            extent: standing(key, self.quality(counts, 0, classes))
            for (extent, key), counts in zip(inexact.items(), self._count([*inexact]), strict=True)
        }
        best = sorted(hopes, key=hopes.__getitem__)[:_MOST_TIGHTENED]
        joins = run.map(lambda extent: plan_join(self._space, keys[extent]), best)
        for extent, join in zip(best, joins, strict=True):
            key = keys[extent]
            self._tightened[key] = min(self.unseen(key), join.rows - self._links.total(extent))

    def pairs_in(self, extent: Bits) -> Ints:
        """The places of an extent's pairs."""
        descriptions = numbers_in(extent)
        return runs(self._starts[descriptions], self._sizes[descriptions])

    def link_set(self, extent: Bits, key: LinkKey) -> LinkSet:
        rows = numbers_in(extent)
        left, right = (bits_of(ends[rows].indices) for ends in self._ends)
        return LinkSet(extent, left, right, self.unseen(key))

    def of_set(self, links: LinkSet, classes: ClassPair) -> Quality:
        counts = self._links.total(links.extent), links.left.bit_count(), links.right.bit_count()
        return self.quality(Counts(*counts), links.unseen, classes)

    def of_keys(self, keys: dict[Bits, LinkKey], classes: ClassPair) -> list[Quality]:
        return [
            self.quality(counts, self.unseen(key), classes)
            for key, counts in zip(keys.values(), self._count([*keys]), strict=True)
        ]

    def quality(self, counts: Counts, unseen: int, classes: ClassPair) -> Quality:
        """Coverage is relative to `classes`."""
        (links, *ends), instances = counts, self._instances(classes)
        linked, distinct, most_links = sum(ends), min(ends), links + unseen
        # One division of whole numbers, so that equal means are equal floats.
        hmean = 2 * linked * distinct / (linked * most_links + distinct * instances)
        return Quality(links, linked / instances, distinct / most_links, hmean, exact=not unseen)

    def unseen(self, key: LinkKey) -> int:
        most = min(self.pairs.unseen[condition] for condition in key.conditions)
        return most and self._tightened.get(key, most)

    def _count_instances(self, classes: ClassPair) -> int:
        kinds = self._space.left.kinds_in(classes.left), self._space.right.kinds_in(classes.right)
        return sum(sizes[k] for sizes, ks in zip(self._kind_sizes, kinds, strict=True) for k in ks)

    def _count(self, extents: Sequence[Bits]) -> Iterator[Counts]:
        width = max(size for ends in self._ends for size in ends.shape)
        size = max(1, _CELLS_PER_PRODUCT // max(width, 1))
        for batch in batches(extents, size):
            chosen = _rows_matrix([*map(numbers_in, batch)], len(self._sizes))
            left, right = (np.diff((chosen @ ends).indptr).tolist() for ends in self._ends)
            yield from map(Counts, map(self._links.total, batch), left, right)


def _rows_matrix(rows: Sequence[Ints], width: int) -> sparse.csr_array:
    """A matrix of truth values, from the true columns of each row."""
    columns, starts = np.concatenate(rows), np.cumsum([0, *map(len, rows)])
    flags = np.ones(len(columns), dtype=np.bool_)
    return sparse.csr_array((flags, columns, starts), shape=(len(rows), width))


def standing(key: LinkKey, quality: Quality) -> tuple[object, ...]:
    """Sorts the best key first: by harmonic mean, then by links, then by brevity."""
    steps = sum(len(each.left) + len(each.right) for each in key.conditions)
    return -quality.hmean, -quality.links, steps, key
