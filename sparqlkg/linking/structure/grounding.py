"""Puts links in an order in which each rests on earlier ones, so that none supports itself."""

import heapq
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from sparqlkg.shared.arrays import Floats, Ints

NEVER = np.iinfo(np.int64).max


class Grounding(NamedTuple):
    """An entry in each array for each link."""

    turns: Ints
    """NEVER for a link that rests on nothing but a circle."""
    leads: Floats
    """The least lead that it or any earlier link had at its turn."""


def ground(leads: Floats, needs: Floats, givers: Ints, takers: Ints, weights: Floats) -> Grounding:
    """The link with the greatest lead comes next, and adds its `weights` to its takers' leads.

    A link can have a turn only once it has received more than it `needs`.
    """
    given = defaultdict(list)
    for giver, *row in zip(givers.tolist(), takers.tolist(), weights.tolist(), strict=True):
        given[giver].append(row)
    own, wanted, received = leads.tolist(), needs.tolist(), [0.0] * len(leads)
    queue = [(-own[link], link) for link in np.flatnonzero(needs < 0).tolist()]
    heapq.heapify(queue)
    order: dict[int, float] = {}
    least = np.inf
    while queue:
        lead, link = heapq.heappop(queue)
        if link in order:
            continue
        order[link] = least = min(least, -lead)
        for taker, weight in given[link]:
            received[taker] += weight
            if taker not in order and received[taker] > wanted[taker]:
                heapq.heappush(queue, (-own[taker] - received[taker], taker))
    found = Grounding(np.full(len(leads), NEVER), np.full(len(leads), -np.inf))
    found.turns[list(order)], found.leads[list(order)] = range(len(order)), list(order.values())
    return found
