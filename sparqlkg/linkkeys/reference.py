"""Precision, recall and F1 of link sets against reference links."""

import logging
from collections.abc import Set
from dataclasses import replace

import numpy as np

from sparqlkg.linkkeys.pairs import Pairs
from sparqlkg.linkkeys.workspace import Workspace
from sparqlkg.model.linkkeys import Quality
from sparqlkg.shared.bitsets import Bits, Weights
from sparqlkg.shared.link_sets import Pair, end_of

_log = logging.getLogger(__name__)


class Reference:
    """The reference links are counted once for each description, and not for each candidate."""

    def __init__(self, links: Set[Pair], space: Workspace, pairs: Pairs) -> None:
        left, right = (
            {end_of(term): place for place, term in enumerate(side.facts.entities)}
            for side in (space.left, space.right)
        )
        width = len(space.right.facts.entities)
        known = [left[a] * width + right[b] for a, b in links if a in left and b in right]
        if len(known) < len(links):
            _log.warning(
                "%d of the %d reference links do not lead from a left to a right entity of the "
                "chosen classes. They count as missed.",
                len(links) - len(known),
                len(links),
            )
        is_correct = np.isin(pairs.left * width + pairs.right, known)
        self._correct = Weights(np.bincount(pairs.description[is_correct]).tolist())
        self._size = len(links)

    def scored(self, extent: Bits, quality: Quality) -> Quality:
        correct = self._correct.total(extent)
        return replace(
            quality,
            precision=correct / quality.links,
            recall=correct / self._size,
            f1=2 * correct / (quality.links + self._size),
        )
