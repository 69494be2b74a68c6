"""Finds the pairs that share a rare key, by a join in a work graph for each part of the keys."""

from collections.abc import Sequence

import numpy as np

from sparqlkg.graph.run import Run
from sparqlkg.graph.work import WorkGraph
from sparqlkg.linking import tuning
from sparqlkg.shared.arrays import Floats, Ints, Mask, Matrix, Pairs, costed_slices, distinct

_SIDES = ("<w:left>", "<w:right>")
_ONLY_DIGITS = bytes(byte if chr(byte) in "0123456789" else ord(" ") for byte in range(256))
_ROWS_A_TRIPLE = 3  # adding a triple takes as long as so many rows of an answer


def join_on_rare_keys(run: Run, holds: tuple[Matrix, Matrix]) -> tuple[Pairs, Floats]:
    """The pairs, and how many entities of each side hold each key that both sides have.

    `holds` has a matrix for each side, with a row for each entity and a column for each key.
    If both are one matrix, each two of its entities are paired once.
    """
    keys = Keys(holds)
    return keys.join(run, keys.rare), keys.holders.astype(np.float64)


class Keys:
    """In very large graphs, only the `rare` keys are sure to be joined, and not the `further`."""

    def __init__(self, holds: tuple[Matrix, Matrix]) -> None:
        is_one = holds[0] is holds[1]
        self._sides = holds[: 2 - is_one]
        holders = np.array([np.bincount(each.indices, minlength=each.shape[1]) for each in holds])
        holders *= (holders > is_one).all(axis=0)
        rows = holders[0] * (holders[0] - 1) // 2 if is_one else holders.prod(axis=0)
        self.holders, self._rows = holders, rows
        entities = sum(int(np.count_nonzero(np.diff(side.indptr))) for side in self._sides)
        (fixed, for_each), (many, for_further) = tuning.JOIN_ROWS, tuning.FURTHER_JOIN_ROWS
        whole = fixed + for_each * entities
        is_rare = _rarest(rows, whole - (for_each - for_further) * max(entities - many, 0))
        self.rare = np.flatnonzero(is_rare)
        self.further = np.flatnonzero(
            (_rarest(rows, whole) if entities > many else is_rare) & ~is_rare
        )

    def join(self, run: Run, keys: Ints) -> Pairs:
        costs = self._rows[keys] + _ROWS_A_TRIPLE * self.holders[: len(self._sides), keys].sum(
            axis=0
        )
        return _joined(run, [side[:, keys].tocsc() for side in self._sides], costs)


def _joined(run: Run, by_key: Sequence[Matrix], costs: Ints) -> Pairs:
    # A small join is halved too, so that two cores can work on it.
    half = max(int(costs.sum()) // 2 + 1, tuning.ROWS_AT_ONCE // 10)
    parts = costed_slices(costs, min(half, tuning.ROWS_AT_ONCE))
    if run.is_inspected:
        graphs = ((run.work_graph(), part) for part in parts)
        found = run.map(lambda each: _join_in(each[0], by_key, each[1]), graphs)
    else:
        found = run.executor.map(_join, by_key, parts, "Joining on rare keys")
    codes = distinct(np.empty(0, np.int64), *found)
    return Pairs(codes >> 32, codes & 0xFFFFFFFF)


def _join(by_key: Sequence[Matrix], keys: slice) -> Ints:
    return _join_in(WorkGraph.unseen(), by_key, keys)


def _join_in(graph: WorkGraph, by_key: Sequence[Matrix], keys: slice) -> Ints:
    """The codes of the pairs."""
    for prop, side in zip(_SIDES, by_key, strict=False):
        starts = side.indptr[keys.start : keys.stop + 1]
        names = np.array([f"<k:{key}>" for key in range(keys.start, keys.stop)], object)
        entities = map(str, side.indices[starts[0] : starts[-1]].tolist())
        subjects = np.repeat(names, np.diff(starts)).tolist()
        graph.add(zip(subjects, [prop] * len(subjects), entities, strict=True))
    answer = graph.answer("linking/candidates", one_side=len(by_key) == 1)
    return distinct(Pairs(*numbers_of(answer).T).codes)


def _rarest(rows: Ints, budget: int) -> Mask:
    """The keys whose `rows` in the join fit the budget."""
    rising = np.sort(rows)
    too_common = rising[np.cumsum(rising) > budget]
    # Keys of equal cost are taken or left together, and a key of one pair is always taken.
    limit = max(too_common[0], 2) if len(too_common) else np.inf
    return np.asarray((rows > 0) & (rows < limit))


def numbers_of(answer: bytes, width: int = 2) -> Ints:
    """Rows such as `<l:12> 7`, read without making an object for each."""
    digits = answer.translate(_ONLY_DIGITS).strip()
    numbers = np.fromstring(digits, np.int64, sep=" ") if digits else np.empty(0, np.int64)
    return numbers.reshape(-1, width)
