"""Both graphs' descriptions as arrays: a column for each path, over one table of values."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sparqlkg.linking.describe.entities import Entities
from sparqlkg.linking.describe.paths import Path
from sparqlkg.linking.describe.strata import Strata
from sparqlkg.model.links import PropertyPath
from sparqlkg.shared.arrays import (
    Floats,
    Ints,
    Mask,
    Pairs,
    distinct,
)
from sparqlkg.shared.texts import Texts

_SPARSE = 20  # entities for each entry


@dataclass(frozen=True, eq=False)
class Column:
    """What the entities of one side reach by one path. An entry is one value of one entity."""

    path: PropertyPath
    closeness: float
    entities: Ints
    """Each entry's entity, in rising order."""
    values: Ints
    terms: Texts
    """Each entry's value as the graph has it."""
    population: int = 0
    """How many entities are taken to have the path, if that is more than have an entry."""

    @cached_property
    def holders(self) -> Ints:
        return distinct(self.entities)

    @cached_property
    def sharers(self) -> Ints:
        """For each entry, how many entities have its value."""
        _, inverse, counts = np.unique(self.values, return_inverse=True, return_counts=True)
        return np.asarray(counts[inverse])

    @property
    def least_frequency(self) -> float:
        return 1 / max(len(self.holders), self.population, 1)

    @cached_property
    def frequencies(self) -> Floats:
        return np.asarray(self.sharers * self.least_frequency)

    def only(self, wanted: Mask) -> "Column":
        """The entries of the wanted entities."""
        return self.take(wanted[self.entities])

    def take(self, keep: Mask) -> "Column":
        return replace(
            self,
            entities=self.entities[keep],
            values=self.values[keep],
            terms=self.terms.view(keep),
        )

    def spans(self, entities: Ints) -> tuple[Ints, Ints]:
        """The first entry of each entity, and its number of entries."""
        if self._is_sparse:
            starts = np.searchsorted(self.entities, entities)
            return starts, np.searchsorted(self.entities, entities, "right") - starts
        at = np.minimum(entities, len(self._starts) - 2)
        return self._starts[at], self._starts[at + 1] - self._starts[at]

    @property
    def _is_sparse(self) -> bool:
        """A graph may have thousands of rare paths, which cannot each afford a full index."""
        return bool(len(self.entities) * _SPARSE < self.entities[-1])

    @cached_property
    def _starts(self) -> Ints:
        # One empty span at the end stands for all the entities after the last holder.
        return np.cumsum(np.concatenate(([0], np.bincount(self.entities), [0])))

    def __getstate__(self) -> dict[str, object]:
        # Or each process would work these out again, and hold them for itself.
        names = ["holders", "sharers", "frequencies"] + ["_starts"] * (not self._is_sparse)
        return vars(self) | {name: getattr(self, name) for name in names}


Columns = Mapping[PropertyPath, Column]


@dataclass(frozen=True)
class Side:
    entities: Entities
    columns: dict[PropertyPath, Column]
    neighbours: dict[PropertyPath, Pairs]
    """Each entity that a path leads from, in rising order, and the one that it leads to."""
    steps: dict[PropertyPath, Path]
    strata: Strata

    def __len__(self) -> int:
        return len(self.entities)

    @cached_property
    def terms(self) -> NDArray[np.object_]:
        return np.fromiter(self.entities.terms, object, len(self))

    def __getstate__(self) -> dict[str, object]:
        return {name: each for name, each in vars(self).items() if name != "terms"}
