"""Two other ways to cut one attribute into bins: MDLP, and optimal binning."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations

import numpy as np
from scipy.special import xlogy

from sparqlkg.rules.numeric.problem import Problem, Proposal, Table
from sparqlkg.rules.numeric.settings import Goal
from sparqlkg.rules.numeric.tree import fitted_tree
from sparqlkg.shared.arrays import Floats

Counts = Floats
"""Wrong and correct predictions, along the last axis."""

_PREBINS = 20
_LEAST_BIN_SHARE = 0.05
_SMOOTHING = 0.5


def bin_proposals(
    problem: Problem, goal: Goal, cuts: Callable[[Table], list[int]]
) -> list[Proposal]:
    """The widest runs of adjacent bins that meet the goal, and the narrowest to stay out of."""
    edges = [0, *cuts(problem.table), len(problem.features[0].values)]
    proposals = []
    for outside in (False, True):
        runs = sorted(combinations(edges, 2), key=lambda run: run[1] - run[0], reverse=not outside)
        chosen: list[tuple[int, int]] = []
        for low, high in runs:
            is_nested = any((low - start) * (end - high) >= 0 for start, end in chosen)
            if not is_nested and goal.is_met(*problem.size(Proposal(((low, high),), outside))):
                chosen.append((low, high))
        proposals += [Proposal((run,), outside) for run in chosen]
    return proposals


def mdlp_cuts(table: Table) -> list[int]:
    """Fayyad and Irani: cut at the least entropy, while a cut saves more bits than it costs."""
    below = table.counts_below()
    cuts, waiting = [], [(0, len(below) - 1)]
    while waiting:
        low, high = waiting.pop()
        if high - low < 2:
            continue
        left, right = below[low + 1 : high] - below[low], below[high] - below[low + 1 : high]
        best = int(np.argmin(_bits(left) + _bits(right)))
        if _pays(left[best], right[best]):
            cuts.append(low + 1 + best)
            waiting += [(low, cuts[-1]), (cuts[-1], high)]
    return sorted(cuts)


def _pays(left: Counts, right: Counts) -> bool:
    whole = left + right
    if not (whole.all() and left.any() and right.any()):
        return False
    parts = ((1, whole), (-1, left), (-1, right))
    saved = sum(sign * _bits(part) for sign, part in parts)
    # Naming the cut costs bits, and so do the class tables of the two halves.
    tables = sum(sign * np.count_nonzero(part) * _bits(part) / part.sum() for sign, part in parts)
    return bool(saved > math.log2(max(1, whole.sum() - 1)) + math.log2(3**2 - 2) - tables)


def _bits(counts: Counts) -> Counts:
    """The entropy of the classes, times the number of predictions."""
    total = counts.sum(axis=-1)
    nats: Counts = xlogy(total, total) - xlogy(counts, counts).sum(axis=-1)
    return nats / math.log(2)


def optimal_cuts(table: Table) -> list[int]:
    """Navas-Palencia: merge a tree's small bins into those with the most information value.

    The share of correct predictions must rise, fall, or have one peak or one valley. With so few
    bins, dynamic programming finds the optimum that the paper asks a solver for.
    """
    tree = fitted_tree(table, max_leaf_nodes=_PREBINS, min_weight_fraction_leaf=_LEAST_BIN_SHARE)
    below = table.counts_below()
    thresholds = tree.threshold[tree.feature >= 0]
    edges = [0, *sorted(math.floor(each) + 1 for each in thresholds), len(below) - 1]
    bins = {(low, high): below[high] - below[low] for low, high in combinations(edges, 2)}
    rates = {run: float(counts[1] / counts.sum()) for run, counts in bins.items()}
    values = {run: _information(counts, below[-1]) for run, counts in bins.items()}

    @cache
    def best(low: int, high: int, trend: int, may_turn: bool) -> tuple[float, tuple[int, ...]]:
        """The value and the cuts of the best bins that begin with the bin from low to high."""
        if high == edges[-1]:
            return values[low, high], ()
        value, cuts = max(following(low, high, trend, may_turn), default=(-math.inf, ()))
        return values[low, high] + value, (high, *cuts)

    def following(
        low: int, high: int, trend: int, may_turn: bool
    ) -> Iterator[tuple[float, tuple[int, ...]]]:
        for end in edges[edges.index(high) + 1 :]:
            change = trend * (rates[high, end] - rates[low, high])
            if change > 0:
                yield best(high, end, trend, may_turn)
            elif change < 0 and may_turn:
                yield best(high, end, -trend, False)

    return list(max(best(0, high, trend, True) for high in edges[1:] for trend in (1, -1))[1])


def _information(counts: Counts, totals: Counts) -> float:
    wrong, correct = (counts + _SMOOTHING) / (totals + _SMOOTHING)
    return float((correct - wrong) * math.log(correct / wrong))
