"""The classification problem of one rule with one combination of numeric atoms."""

from collections.abc import Sequence
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from sparqlkg.rules.numeric.examples import Examples, Feature
from sparqlkg.shared.arrays import Floats, Ints, Mask, distinct

# Attributes with many values each multiply into more rows than a tree needs.
_MOST_ROWS = 5_000

Box = tuple[tuple[int, int], ...]
"""For each feature, the first rank inside and the first rank beyond."""


class Proposal(NamedTuple):
    box: Box
    outside: bool


class Size(NamedTuple):
    correct: int
    total: int


class Table(NamedTuple):
    """Rows of ranks, with the weight of the correct and of the wrong predictions that have them."""

    rows: Ints
    correct: Floats
    wrong: Floats

    def counts_below(self) -> Floats:
        """For each rank of the first feature and one more: the wrong and correct weight below."""
        by_rank = [np.bincount(self.rows[:, 0], weights) for weights in (self.wrong, self.correct)]
        return np.cumsum(np.vstack([np.zeros(2), np.column_stack(by_rank)]), axis=0)

    def separation(self) -> float:
        """The most by which one interval holds more of one class than of the other, 0 to 1."""
        below = self.counts_below()
        shares = below / np.maximum(below[-1], 1)
        return float(np.ptp(shares[:, 1] - shares[:, 0]))


class Problem:
    """Groundings with the same value sets form a cell, which is inside a box or not as a whole."""

    def __init__(self, examples: Examples, features: Sequence[Feature]) -> None:
        self.features = features
        self.whole: Box = tuple((0, len(feature.values)) for feature in features)
        kept = np.flatnonzero(np.logical_and.reduce([each.sets >= 0 for each in features]))
        cells, self._sets = _cells(features, kept)
        count = len(self._sets[0])
        predictions, cells = _links(examples.predictions[kept], cells, count)
        self._predictions, self._cells = predictions, cells
        correct = examples.correct[predictions]
        self._weights = [
            np.bincount(cells[chosen], minlength=count) for chosen in (correct, ~correct)
        ]
        # Most predictions lie in one cell, and are summed by cell. The others must not count twice.
        spread = np.bincount(predictions)[predictions] > 1
        self._sole = np.array(
            [np.bincount(cells[each], minlength=count) for each in (correct & ~spread, ~spread)]
        )
        self._spread_cells = cells[spread]
        self._spread_starts = np.flatnonzero(np.diff(predictions[spread], prepend=-1))
        self._spread_correct = correct[spread][self._spread_starts]
        self.whole_size = self._size_of(np.ones(count, np.bool_))

    def size(self, proposal: Proposal) -> Size:
        return self._size_of(self._fitting(proposal))

    def predictions(self, proposal: Proposal) -> Ints:
        return distinct(self._predictions[self._fitting(proposal)[self._cells]])

    def _fitting(self, proposal: Proposal) -> Mask:
        """The cells that a constraint keeps. One fitting value is enough, as in SPARQL."""
        fits: list[Mask] = []
        for feature, sets, (low, high) in zip(self.features, self._sets, proposal.box, strict=True):
            suits = ((feature.ranks >= low) & (feature.ranks < high)) != proposal.outside
            if len(suits) >= len(feature.starts):
                suits = np.logical_or.reduceat(suits, feature.starts[:-1])
            fits.append(suits[sets])
        return reduce(np.logical_or if proposal.outside else np.logical_and, fits)

    def _size_of(self, cells: Mask) -> Size:
        correct, total = (self._sole @ cells).tolist()
        if len(self._spread_cells):
            kept = np.logical_or.reduceat(cells[self._spread_cells], self._spread_starts)
            correct += int(np.count_nonzero(kept & self._spread_correct))
            total += int(np.count_nonzero(kept))
        return Size(correct, total)

    @cached_property
    def table(self) -> Table:
        """A row for each combination of a cell's values, or an even sample if they are too many."""
        count = len(self._sets[0])
        correct, wrong = self._weights
        pairs = list(zip(self.features, self._sets, strict=True))
        lengths = [np.diff(feature.starts)[sets] for feature, sets in pairs]
        combinations = np.prod(lengths, axis=0, dtype=np.float64)
        taken = np.ceil(combinations * min(1.0, _MOST_ROWS / combinations.sum())).astype(np.intp)
        cells = np.repeat(np.arange(count), taken)
        stride = (combinations / taken)[cells]
        places = np.floor((np.arange(len(cells)) - (np.cumsum(taken) - taken)[cells]) * stride)
        columns = []
        for (feature, sets), length in zip(pairs, lengths, strict=True):
            places, offsets = np.divmod(places, length[cells])
            columns.append(feature.ranks[feature.starts[sets][cells] + offsets.astype(np.intp)])
        return Table(np.column_stack(columns), correct[cells] * stride, wrong[cells] * stride)


def _cells(features: Sequence[Feature], groundings: Ints) -> tuple[Ints, list[Ints]]:
    """The cell of each grounding, and each feature's set in each cell."""
    cells, sets = np.zeros(len(groundings), np.intp), list[Ints]()
    for feature in features:
        width = len(feature.starts)
        keys, cells = np.unique(cells * width + feature.sets[groundings], return_inverse=True)
        earlier, own = np.divmod(keys, width)
        sets = [*(each[earlier] for each in sets), own]
    return cells, sets


def _links(predictions: Ints, cells: Ints, count: int) -> tuple[Ints, Ints]:
    """The distinct pairs of a prediction and a cell, in the order of the predictions."""
    return np.divmod(distinct(predictions * count + cells), max(1, count))
