"""Which of the accepted pairs are links, where several of them claim one entity."""

from itertools import groupby

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.shared.arrays import Floats, Mask, Pairs, totals


def choose_with_copies(pairs: Pairs, confidences: Floats, threshold: float) -> Mask:
    """Best first. An entity may have several partners, if those have no other.

    A further partner must be more likely right than wrong, however low the threshold.
    """
    chosen = np.zeros(pairs.size, bool)
    partners: tuple[dict[int, list[int]], ...] = ({}, {})
    order = np.argsort(-confidences, kind="stable")
    order = order[confidences[order] >= threshold]
    rows = zip(*(x.tolist() for x in (confidences[order], order, *pairs.take(order))), strict=True)

    def fits(ends: list[int], may_be_copy: bool) -> bool:
        taken = [end for end in (0, 1) if ends[end] in partners[end]]
        if len(taken) != 1 or not may_be_copy:
            return not taken
        (end,) = taken
        return len(partners[1 - end][partners[end][ends[end]][0]]) == 1

    for confidence, group in groupby(rows, key=lambda row: row[0]):
        tied = list(group)
        for may_be_copy in (False, confidence >= tuning.DEFAULT_THRESHOLD):
            for _, at, *ends in tied:
                if fits(ends, may_be_copy):
                    chosen[at] = True
                    for end in (0, 1):
                        partners[end].setdefault(ends[end], []).append(ends[1 - end])
    return chosen


def share_out(pairs: Pairs, log_odds: Floats, competes: tuple[Mask, Mask]) -> Floats:
    """The log-odds where copies are forbidden, so that equally good pairs split the chance."""
    odds = np.exp(log_odds)
    rivals = np.maximum(
        *(
            (totals(ends, odds * own)[ends] - odds).clip(0) * own
            for ends, own in zip(pairs, competes, strict=True)
        )
    )
    return np.asarray(log_odds - np.log1p(tuning.BENEFIT_OF_DOUBT * rivals))


def are_copies(links: Pairs) -> tuple[Mask, Mask]:
    """For each link, whether its entity at each end shares its partner with another."""
    left, right = (np.bincount(ends)[ends] > 1 for ends in links)
    return right, left
