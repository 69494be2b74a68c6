"""What links say for the pairs of their neighbours."""

from typing import NamedTuple

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.structure.edges import Edges
from sparqlkg.shared.arrays import Ints, Mask, Pairs, costed_slices


class Support(NamedTuple):
    """A row for each two edges that lead from the ends of a pair to the ends of a link."""

    pairs: Ints
    """Positions in a list of pairs."""
    left: Ints
    """Positions among the edges of that side."""
    right: Ints

    def take(self, which: Ints | Mask) -> "Support":
        return Support(*(each[which] for each in self))

    def links(self, edges: tuple[Edges, Edges]) -> Pairs:
        return Pairs(edges[0].stops[self.left], edges[1].stops[self.right])

    def relations(self, edges: tuple[Edges, Edges]) -> Pairs:
        return Pairs(edges[0].relations[self.left], edges[1].relations[self.right])


def combined(*parts: Support) -> Support:
    nothing = Support(*np.empty((3, 0), np.int64))
    return Support(*(np.concatenate(each) for each in zip(nothing, *parts, strict=True)))


def find_support(edges: tuple[Edges, Edges], pairs: Pairs, links: Pairs) -> Support:
    """No entity may be in two links. Each pair is walked from the end that has fewer edges."""
    degrees = [own.degrees[ends] for own, ends in zip(edges, pairs, strict=True)]
    parts = []
    for end, is_start in enumerate((degrees[0] <= degrees[1], degrees[0] > degrees[1])):
        partners = np.full(edges[end].entities, -1)
        partners[links[end]] = links[1 - end]
        starting = np.flatnonzero(is_start)
        for part in costed_slices(degrees[end][starting], tuning.VALUE_PAIRS_AT_ONCE):
            at = starting[part]
            owners, near = edges[end].leaving(pairs[end][at], partners >= 0)
            wanted = Pairs(pairs[1 - end][at[owners]], partners[edges[end].stops[near]])
            rows, far = edges[1 - end].between(wanted)
            both = (far, near[rows]) if end else (near[rows], far)
            parts.append(Support(at[owners[rows]], *both))
    return combined(*parts)
