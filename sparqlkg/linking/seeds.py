"""The first links, from likeness alone. The linker learns everything else from them."""

import numpy as np

from sparqlkg.linking.columns import Side
from sparqlkg.shared.arrays import Floats, Ints, Mask, Pairs, best_other, is_best, ranks

_RUNNER_UP = 0.8
_OF_THE_BEST = 0.65
_BEST = 5
_CONVINCING = 0.25


def find_seeds(
    sides: tuple[Side, Side], pairs: Pairs, likeness: Floats, *, with_ties: bool
) -> Mask:
    """The pairs that stand out, and are among their kind's best."""
    seeds = stand_out(sides, pairs, likeness, with_ties=with_ties)
    # An entity with little of its own is most like its neighbour's partner, until that is gone.
    free = np.flatnonzero(
        ~np.isin(pairs.left, pairs.left[seeds]) & ~np.isin(pairs.right, pairs.right[seeds])
    )
    seeds[free] = stand_out(sides, pairs.take(free), likeness[free])
    return among_the_best(sides, pairs, likeness, seeds)


def among_the_best(sides: tuple[Side, Side], pairs: Pairs, likeness: Floats, seeds: Mask) -> Mask:
    """The seeds that are nearly as good as the best of their two kinds."""
    # Entities without a partner have a best match too, but it is far worse than a true one.
    kinds = kind_pairs(sides, pairs)
    at = np.flatnonzero(seeds)
    top = at[ranks(kinds[at], likeness[at]) < _BEST]
    bar = np.full(kinds.max(initial=0) + 1, np.inf)
    np.minimum.at(bar, kinds[top], likeness[top])
    # A few pairs confirm nothing about each other, so each must convince on its own.
    is_lone = np.bincount(kinds[at], minlength=len(bar))[kinds] < _BEST
    return np.asarray(
        seeds & (likeness >= np.maximum(_OF_THE_BEST * bar[kinds], is_lone * _CONVINCING))
    )


def stand_out(
    sides: tuple[Side, Side],
    pairs: Pairs,
    likeness: Floats,
    *,
    within_kinds: bool = False,
    with_ties: bool = False,
) -> Mask:
    """The mutual best pairs that are well ahead of their rivals of the same kind.

    With `within_kinds`, an entity has a best match in each kind of the other side.
    """
    rivals = [
        pairs[end] * len(other.kinds) + other.kinds.of[pairs[1 - end]]
        for end, other in enumerate(sides[::-1])
    ]
    left, right = (best_other(each, likeness) for each in rivals)
    # One side is enough, since the other may hold duplicates.
    found: Mask = (np.minimum(left, right) < _RUNNER_UP * likeness) | with_ties
    for groups in rivals if within_kinds else pairs:
        found &= is_best(groups, likeness)
    return found


def kind_pairs(sides: tuple[Side, Side], pairs: Pairs) -> Ints:
    """One number for the two kinds of each pair."""
    return sides[0].kinds.of[pairs.left] * len(sides[1].kinds) + sides[1].kinds.of[pairs.right]
