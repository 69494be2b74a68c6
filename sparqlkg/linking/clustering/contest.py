"""Sets out clusters as a task of two sides, which is what the learner and the judge know.

Each member is paired with the next of its cluster, in a ring. So it has one partner at each end,
and its rivals are from other clusters only.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sparqlkg.linking.clustering.pairs import mirrored
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.scoring import Dataset
from sparqlkg.shared.arrays import Ints, Mask, Pairs, distinct, runs, union


def contest(labels: Ints, between: Pairs) -> tuple[Pairs, Mask]:
    """The pairs, and which of them are in a ring.

    Each pair `between` two clusters gives every member of the one a rival in the other.
    """
    members, sizes = np.argsort(labels, kind="stable"), np.bincount(labels)
    is_last = np.diff(labels[members], append=-1) != 0
    following = np.roll(members, -1)
    following[is_last] = members[np.roll(is_last, 1)]
    ring = Pairs(members, following).take(members != following)
    near, far = mirrored(between)
    starts, counts = (np.cumsum(sizes) - sizes)[labels[near]], sizes[labels[near]]
    pairs = union(ring, mirrored(Pairs(members[runs(starts, counts)], np.repeat(far, counts))))
    return pairs, pairs.among(ring)


@dataclass(frozen=True, eq=False, kw_only=True)
class _CountedByThing(Column):
    things: Ints

    @cached_property
    def sharers(self) -> Ints:
        held = union(Pairs(self.values, self.things[self.entities]))
        return np.bincount(held.left)[self.values]

    @cached_property
    def holders(self) -> Ints:
        """One for each thing, so that random pairs are no duplicates."""
        every = distinct(self.entities)
        return np.sort(every[np.unique(self.things[every], return_index=True)[1]])


def counted_by_thing(dataset: Dataset, labels: Ints) -> Dataset:
    """A name that the 200 members of one cluster have is still a rare name."""
    side = dataset.sides[0]
    columns: dict[tuple[str, ...], Column] = {
        path: _CountedByThing(
            path, x.closeness, x.entities, x.values, x.terms, x.population, things=labels
        )
        for path, x in side.columns.items()
    }
    side = replace(side, columns=columns)
    return replace(dataset, sides=(side, side))
