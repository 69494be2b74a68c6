"""The owl:sameAs partition of each candidate, and the groups whose partitions are alike."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from sparqlkg.linkkeys.measures import Measures
from sparqlkg.linkkeys.workspace import Workspace
from sparqlkg.model.linkkeys import Group, Partition
from sparqlkg.shared.arrays import Ints
from sparqlkg.shared.bitsets import Bits
from sparqlkg.terms import text_of, unlabelled


class Partitions:
    """Entities are numbered through both sides, the left one first."""

    def __init__(self, space: Workspace, measures: Measures) -> None:
        self._measures = measures
        self._first_right = len(space.left.facts.entities)
        terms = space.left.facts.entities + space.right.facts.entities
        self._names = [text_of(unlabelled(term)) for term in terms]
        self._marks = np.random.default_rng(0).integers(-(2**63), 2**63, len(terms))
        # A picture compares many partitions with one, and then with the next.
        self._kept_blocks = lru_cache(1)(self._blocks)

    def fingerprints(self, extent: Bits) -> Ints:
        """A number for each block, in rising order: the sum of its entities' random 64 bits."""
        entities, blocks = self._blocks(extent)
        sums = np.zeros(blocks.max() + 1, dtype=np.int64)
        np.add.at(sums, blocks, self._marks[entities])
        return np.sort(sums)

    def named(self, extent: Bits) -> Partition:
        sides = defaultdict[int, tuple[list[str], list[str]]](lambda: ([], []))
        entities, blocks = self._blocks(extent)
        for entity, block in zip(entities.tolist(), blocks.tolist(), strict=True):
            sides[block][entity >= self._first_right].append(self._names[entity])
        return tuple(sorted((tuple(sorted(a)), tuple(sorted(b))) for a, b in sides.values()))

    def refines(self, extent: Bits, other: Bits) -> bool:
        """Whether the links of `other` join, directly or not, each pair that `extent` links."""
        entities, blocks = self._kept_blocks(other)
        block_of = np.full(len(self._names), -1)
        block_of[entities] = blocks
        pairs, places = self._measures.pairs, self._measures.pairs_in(extent)
        left, right = (
            block_of[pairs.left[places]],
            block_of[pairs.right[places] + self._first_right],
        )
        return bool(np.all((left == right) & (left >= 0)))

    def _blocks(self, extent: Bits) -> tuple[Ints, Ints]:
        """The linked entities, and the block of each."""
        pairs, places = self._measures.pairs, self._measures.pairs_in(extent)
        left, right = pairs.left[places], pairs.right[places] + self._first_right
        is_linked = np.zeros(len(self._names), dtype=np.bool_)
        is_linked[left] = is_linked[right] = True
        entities = np.flatnonzero(is_linked)
        renumbered = np.empty(len(self._names), dtype=np.int32)
        renumbered[entities] = np.arange(len(entities))
        links = sparse.csr_array(
            (np.ones(len(places)), (renumbered[left], renumbered[right])),
            shape=(len(entities), len(entities)),
        )
        return entities, connected_components(links, directed=False)[1]


def equal_groups(partitions: Sequence[Ints], best_first: Sequence[int]) -> list[Group]:
    groups = defaultdict[bytes, list[int]](list)
    for place in best_first:
        groups[partitions[place].tobytes()].append(place)
    return [Group(tuple(each), (1.0,) * len(each)) for each in groups.values() if len(each) > 1]


def similarity(one: Ints, other: Ints) -> float:
    """The share of the blocks of two partitions that both have. Each must be sorted."""
    shared = int(np.count_nonzero(one.take(one.searchsorted(other), mode="clip") == other))
    return shared / (len(one) + len(other) - shared)


def similar_groups(
    partitions: Sequence[Ints], best_first: Sequence[int], threshold: float
) -> list[Group]:
    """Each candidate joins the most similar representative that reaches the threshold, or else
    becomes one. So each member is close to its representative, which a chain would not ensure."""
    groups: dict[int, dict[int, float]] = {}
    turn = {place: number for number, place in enumerate(best_first)}
    holders = defaultdict[int, list[int]](list)
    rarest = _rarest_blocks(partitions, threshold)
    for place in best_first:
        own = partitions[place]
        near = {each for block in rarest[place] for each in holders[block]} if threshold else groups
        scores = {
            each: similarity(partitions[each], own)
            for each in sorted(near, key=turn.__getitem__)
            if _size_ratio(partitions[each], own) >= threshold
        }
        closest = max(scores, key=scores.__getitem__, default=None)
        if closest is not None and scores[closest] >= threshold:
            groups[closest][place] = scores[closest]
        else:
            groups[place] = {place: 1.0}
            for block in rarest[place]:
                holders[block].append(place)
    return [Group(tuple(each), tuple(each.values())) for each in groups.values() if len(each) > 1]


def _size_ratio(one: Ints, other: Ints) -> float:
    return min(len(one), len(other)) / max(len(one), len(other))


def _rarest_blocks(partitions: Sequence[Ints], threshold: float) -> list[list[int]]:
    """Two partitions that reach the threshold share one of these, so others need no comparing."""
    if not partitions:
        return []
    blocks, counts = np.unique(np.concatenate(partitions), return_counts=True)
    rarest = []
    for each in partitions:
        order = np.argsort(counts[blocks.searchsorted(each)], kind="stable")
        rarest.append(each[order[: len(each) - int(threshold * len(each)) + 1]].tolist())
    return rarest
