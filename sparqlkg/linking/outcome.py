"""What a run of the automatic linker has found."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sparqlkg.linking.decision.copies import are_copies
from sparqlkg.linking.decision.ranking import Ranking
from sparqlkg.linking.decision.verdicts import Verdicts
from sparqlkg.linking.describe.columns import Side
from sparqlkg.linking.preparation import Prepared
from sparqlkg.linking.scoring import Dataset
from sparqlkg.model.linker import Duplicates, Linker
from sparqlkg.shared.arrays import Mask, Pairs
from sparqlkg.shared.link_sets import Pair


@dataclass(frozen=True)
class Outcome:
    """Its fields have the sides in the order of `prepared`."""

    prepared: Prepared
    dataset: Dataset
    ranking: Ranking
    verdicts: Verdicts

    @property
    def ends(self) -> tuple[int, int]:
        """Where the user's left and right are."""
        return (1, 0) if self.prepared.is_swapped else (0, 1)

    @property
    def links(self) -> Pairs:
        return self.ranking.pairs.take(self.verdicts.chosen)

    @cached_property
    def is_copy(self) -> list[Mask]:
        """For each entity of each side, whether it is or may be one of several copies."""
        found, links = [*self.dataset.duplicated(self.ranking.linker)], self.links
        if self.ranking.linker.duplicates is None:
            for own, ends, copies in zip(found, links, are_copies(links), strict=True):
                own[ends[copies]] = True
        return found

    @cached_property
    def is_linked(self) -> list[Mask]:
        sides = zip(self.dataset.sides, self.links, strict=True)
        return [np.isin(np.arange(len(side)), ends) for side, ends in sides]

    @property
    def linker(self) -> Linker:
        """In the user's order, as are the properties below."""
        linker = replace(self.ranking.linker, encoder=self.prepared.settings.encoder)
        return linker.swapped() if self.prepared.is_swapped else linker

    @property
    def with_relations(self) -> Linker:
        """The linker, with the pairs of relations too. Each run finds those afresh."""
        found = Linker(comparisons=self.ranking.structure.relations)
        found = found.swapped() if self.prepared.is_swapped else found
        onward = (each for each in found.comparisons if not each.left[0].startswith("^"))
        return replace(self.linker, comparisons=(*self.linker.comparisons, *onward))

    @property
    def stated(self) -> frozenset[Pair]:
        known = self.prepared.settings.known
        return (known.swapped() if self.prepared.is_swapped else known).stated

    @property
    def sides(self) -> list[Side]:
        return [self.dataset.sides[end] for end in self.ends]

    @property
    def duplicates(self) -> Duplicates:
        """Those that were declared, or else the strata in which copies were found."""
        left, right = (
            tuple(side.strata.names[each] for each in np.unique(side.strata.of[self.is_copy[end]]))
            for side, end in zip(self.sides, self.ends, strict=True)
        )
        return self.linker.duplicates or (left, right)
