"""The search for the best disjunction, among the antichains of one pair of classes' candidates."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from operator import and_, or_

from sparqlkg.errors import InputError
from sparqlkg.linkkeys.measures import LinkSet, Measures, standing
from sparqlkg.linkkeys.settings import Settings
from sparqlkg.model.linkkeys import ClassPair, LinkKey, Quality
from sparqlkg.shared.arrays import bits_of
from sparqlkg.shared.bitsets import Bits, indices

MOST_ANTICHAINS = 500_000

Antichain = tuple[int, ...]
"""Places in a list of candidates that has the best first, in rising order."""


@dataclass(frozen=True)
class Choice:
    classes: ClassPair
    keys: dict[Bits, LinkKey]
    """The members by extent, best first."""
    quality: Quality
    antichains: int
    maximal_antichains: int

    @property
    def extent(self) -> Bits:
        return reduce(or_, self.keys)


def best_disjunction(
    candidates: dict[Bits, LinkKey], classes: ClassPair, measures: Measures, settings: Settings
) -> Choice:
    qualities = dict(zip(candidates, measures.of_keys(candidates, classes), strict=True))
    extents = sorted(candidates, key=lambda each: standing(candidates[each], qualities[each]))
    if settings.strategy == "top-k":
        extents = extents[: settings.top_k]
    search = _Search(
        [measures.link_set(each, candidates[each]) for each in extents], classes, measures
    )
    if settings.strategy == "expand-best":
        search.expand_best(settings.patience)
    else:
        search.enumerate()
    *_, members = search.best
    return Choice(
        classes,
        {extents[at]: candidates[extents[at]] for at in members},
        measures.of_set(search.links_of(members), classes),
        search.measured,
        search.maximal,
    )


def incomparable(extents: Sequence[Bits]) -> Callable[[int], Bits]:
    """Gives the places of the extents that neither contain a given one nor lie within it."""

    @cache
    def beside(place: int) -> Bits:
        own = extents[place]
        return bits_of([at for at, other in enumerate(extents) if own != own & other != other])

    return beside


def antichains(count: int, beside: Callable[[int], Bits]) -> Iterator[tuple[Antichain, bool]]:
    """Each antichain but the empty one, and whether it is maximal."""
    waiting: list[tuple[Antichain, Bits]] = [((), (1 << count) - 1)]
    while waiting:
        members, free = waiting.pop()
        start = members[-1] + 1 if members else 0
        for place in indices(free >> start << start):
            larger, still_free = (*members, place), free & beside(place)
            yield larger, not still_free
            waiting.append((larger, still_free))


class _Search:
    def __init__(self, sets: Sequence[LinkSet], classes: ClassPair, measures: Measures) -> None:
        self._sets, self._classes, self._measures = sets, classes, measures
        self._beside = incomparable([each.extent for each in sets])
        self.best: tuple[float, int, Antichain] = (0.0, 0, ())
        self.measured = self.maximal = 0

    def links_of(self, members: Antichain) -> LinkSet:
        return reduce(or_, (self._sets[at] for at in members))

    def enumerate(self) -> None:
        # Count first: a lattice that is too large is refused before the slower measuring.
        for count, _ in enumerate(antichains(len(self._sets), self._beside)):
            if count == MOST_ANTICHAINS:
                raise InputError(
                    f"The {len(self._sets):,} candidates searched for {self._classes} have more "
                    f"than {MOST_ANTICHAINS:,} antichains. Use --strategy expand-best, or "
                    "--strategy top-k with a smaller --top-k."
                )
        for members, is_maximal in antichains(len(self._sets), self._beside):
            self._measure(members, self.links_of(members))
            self.maximal += is_maximal

    def expand_best(self, patience: int) -> None:
        """Replace the best open antichain by those with one more member, while that pays."""
        waiting = [self._measure((at,), links) for at, links in enumerate(self._sets)]
        heapq.heapify(waiting)
        seen: set[Antichain] = set()
        idle_steps = 0
        while waiting and idle_steps < patience:
            *_, members = heapq.heappop(waiting)
            links, to_beat = self.links_of(members), self.best[0]
            free = reduce(and_, map(self._beside, members))
            self.maximal += not free
            for place in indices(free):
                larger = tuple(sorted((*members, place)))
                if larger not in seen:
                    seen.add(larger)
                    heapq.heappush(waiting, self._measure(larger, links | self._sets[place]))
            idle_steps = 0 if self.best[0] < to_beat else idle_steps + 1

    def _measure(self, members: Antichain, links: LinkSet) -> tuple[float, int, Antichain]:
        """The lower the better: by harmonic mean, then by size, then by the members' ranks."""
        entry = -self._measures.of_set(links, self._classes).hmean, len(members), members
        self.best = min(self.best, entry)
        self.measured += 1
        return entry
