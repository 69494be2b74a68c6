"""Chooses the few atoms that the short list tries: promising ones that do not correlate."""

from dataclasses import replace

import numpy as np

from sparqlkg.rules.numeric.examples import Examples, Feature
from sparqlkg.rules.numeric.settings import Goal
from sparqlkg.shared.arrays import Ints, Mask

MOST_ATOMS = 5
LEAST_CORRELATION = 0.9
# An atom stands in for another only where it has a value too.
_LEAST_SHARED = 0.9


def pruned(examples: Examples, goal: Goal) -> Examples:
    correct = examples.correct[examples.predictions]
    share = goal.support / np.count_nonzero(examples.correct)
    ranks = [_middle_ranks(each) for each in examples.features]
    mistakes = [fewest_wrong(each, correct, share) for each in ranks]
    variables = [each.atom.variable for each in examples.features]
    kept: list[int] = []
    for at in sorted(range(len(ranks)), key=mistakes.__getitem__):
        rivals = (ranks[other] for other in kept if variables[other] == variables[at])
        if len(kept) < MOST_ATOMS and not any(stands_in(each, ranks[at]) for each in rivals):
            kept.append(at)
    return replace(examples, features=[examples.features[at] for at in sorted(kept)])


def _middle_ranks(feature: Feature) -> Ints:
    """One value for each grounding, or -1. It is a guide only, so the others may be ignored."""
    middles = feature.ranks[(feature.starts[:-1] + feature.starts[1:] - 1) // 2]
    return np.append(middles, -1)[feature.sets]


def fewest_wrong(ranks: Ints, correct: Mask, share: float) -> int:
    """The fewest wrong rows in an interval, or outside one, beside `share` of the correct rows."""
    needed = share * np.count_nonzero(correct)
    counts = [
        np.bincount(ranks[each] + 1, minlength=ranks.max() + 2) for each in (correct, ~correct)
    ]
    right, wrong = (np.cumsum(each) - each[0] for each in counts)
    if right[-1] < needed:
        return len(ranks)
    shortest = np.searchsorted(right, right + needed)
    fits = shortest < len(right)
    longest = np.searchsorted(right, right + (right[-1] - needed), side="right") - 1
    inside, outside = wrong[shortest[fits]] - wrong[fits], wrong[-1] - (wrong[longest] - wrong)
    return int(min(inside.min(), outside.min()))


def stands_in(kept: Ints, other: Ints) -> bool:
    """Whether two atoms order the same rows nearly alike, or nearly in reverse."""
    both = (kept >= 0) & (other >= 0)
    if not both.any() or np.count_nonzero(both) < _LEAST_SHARED * np.count_nonzero(other >= 0):
        return False
    one, two = (each[both] - each[both].mean() for each in (kept, other))
    return bool((one @ two) ** 2 > LEAST_CORRELATION**2 * (one @ one) * (two @ two))
