"""Turns the scores of competing pairs into the probability that each is a link."""

from collections.abc import Sequence

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.scoring import Dataset
from sparqlkg.model.linker import Linker
from sparqlkg.shared.arrays import Floats, Ints, Mask, Pairs, totals

_MOST_SCORE = 300.0  # its exponential, squared, still fits a float


def assign(
    groups: Sequence[Sequence[Ints]], pairs: Pairs, scores: Floats, duplicated: tuple[Mask, Mask]
) -> tuple[Floats, Floats]:
    """The probabilities, and the prior log-odds that were added to the scores.

    A score is a pair's log-odds if half of all entities have a partner. The true share is
    estimated. For that, `groups` has one or more ways to sort each side's entities, and an entity
    gets the best share among its groups. It has one partner at most, unless the other end of the
    pair is `duplicated`. Belief propagation settles the rivalry.
    """
    exclusive = (~duplicated[1][pairs.right], ~duplicated[0][pairs.left])
    shares = [np.full(len(side[0]), 0.5) for side in groups]
    free = [np.ones(pairs.size), np.ones(pairs.size)]
    for _ in range(tuning.SHARE_UPDATES):
        prior = np.zeros(pairs.size)
        for end in (0, 1):
            share = shares[end][pairs[end]]
            prior += np.log(2 * share) / 2 - exclusive[end] * np.log(2 * (1 - share))
        odds = np.exp(np.clip(scores + prior, -_MOST_SCORE, _MOST_SCORE))
        for _ in range(tuning.SWEEPS):
            for end in (0, 1):
                claims = odds * free[1 - end] * exclusive[end]
                free[end] = 1 / (1 + _sum_of_others(pairs[end], claims) * exclusive[end])
        winning = odds * free[0] * free[1]
        beliefs = winning / (1 + winning)
        shares = [
            np.max([_partnered(way, ends, beliefs) for way in side], axis=0)
            for side, ends in zip(groups, pairs, strict=True)
        ]
    at = np.flatnonzero(exclusive[0] & exclusive[1])
    beliefs[at] = _allow_for_swaps(pairs.take(at), np.log(odds[at]), beliefs[at])
    return beliefs, prior


def _allow_for_swaps(pairs: Pairs, scores: Floats, beliefs: Floats) -> Floats:
    """Belief propagation is too sure of two links whose partners could as well be exchanged."""
    links = np.flatnonzero(beliefs > 0.5)
    if not len(links):
        return beliefs
    link_of = [np.full(ends.max() + 1, -1) for ends in pairs]
    for end in (0, 1):
        link_of[end][pairs[end][links]] = links
    one, other = link_of[0][pairs.left], link_of[1][pairs.right]
    crossing = np.flatnonzero((one >= 0) & (other >= 0) & (one != other))
    opposite = pairs.find(Pairs(pairs.left[other[crossing]], pairs.right[one[crossing]]))
    crossing, opposite = crossing[opposite >= 0], opposite[opposite >= 0]
    one, other = one[crossing], other[crossing]
    gain = scores[crossing] + scores[opposite] - scores[one] - scores[other]
    odds = np.exp(np.minimum(gain, _MOST_SCORE))
    unswapped = 1 / (1 + tuning.BENEFIT_OF_DOUBT * totals(one, odds, pairs.size))
    fair = np.minimum(beliefs, unswapped)
    fair[crossing] = np.maximum(beliefs[crossing], odds * np.minimum(fair[one], fair[other]))
    return fair


def _sum_of_others(groups: Ints, amounts: Floats) -> Floats:
    whole = totals(groups, amounts)[groups]
    # Subtracting a huge amount from the whole would lose the small ones.
    dominates = amounts > whole / 2
    return np.where(dominates, totals(groups, amounts * ~dominates)[groups], whole - amounts)


def _partnered(groups: Ints, ends: Ints, beliefs: Floats) -> Floats:
    """For each entity, the share of its group that has a partner."""
    partnered = totals(groups, np.minimum(totals(ends, beliefs, len(groups)), 1)) + 0.1
    sizes = np.bincount(groups) * (1 + tuning.UNPARTNERED[1]) + tuning.UNPARTNERED[0]
    return np.asarray((partnered / sizes)[groups])


def firm_links(
    dataset: Dataset, linker: Linker, pairs: Pairs, scores: Floats, beliefs: Floats
) -> Mask:
    """A pair that is likely only because nothing else is left is not firm."""
    earned = beliefs * (scores > linker.base / 2)
    is_firm = choose(pairs, earned, tuning.FIRM, dataset.duplicated(linker))
    return is_firm | pairs.among(dataset.known_same)


def choose(pairs: Pairs, beliefs: Floats, threshold: float, duplicated: tuple[Mask, Mask]) -> Mask:
    """The pairs that reach the threshold, best first, as long as their entities are free."""
    chosen = np.zeros(pairs.size, bool)
    taken: tuple[set[int], set[int]] = (set(), set())
    order = np.argsort(-beliefs, kind="stable")
    order = order[beliefs[order] >= threshold]
    for at, left, right in zip(
        order.tolist(), *(ends[order].tolist() for ends in pairs), strict=True
    ):
        if (left not in taken[0] or duplicated[1][right]) and (
            right not in taken[1] or duplicated[0][left]
        ):
            chosen[at] = True
            taken[0].add(left)
            taken[1].add(right)
    return chosen
