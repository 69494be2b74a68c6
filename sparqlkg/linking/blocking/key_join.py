"""Finds the pairs that share a rare key, by counting and joining in a work graph."""

import numpy as np

from sparqlkg.graph.run import Run
from sparqlkg.linking import tuning
from sparqlkg.shared.arrays import Floats, Ints, Matrix, Pairs, costed_slices, union

_SIDES = ("<w:left>", "<w:right>")
_ONLY_DIGITS = bytes(byte if chr(byte) in "0123456789" else ord(" ") for byte in range(256))


def join_on_rare_keys(run: Run, holds: tuple[Matrix, Matrix]) -> tuple[Pairs, Floats]:
    """The pairs, and how many entities of each side hold each key that both sides have.

    `holds` has a matrix for each side, with a row for each entity and a column for each key.
    If both are one matrix, each two of its entities are paired once.
    """
    is_one = holds[0] is holds[1]
    sides, props = holds[: 2 - is_one], _SIDES[: 2 - is_one]
    holders = np.zeros((2, holds[0].shape[1]))
    on_both = np.logical_and(*(np.bincount(x.indices, None, x.shape[1]) > is_one for x in holds))
    if not on_both.any():
        return union(), holders
    graph = run.work_graph()
    for prop, letter, side in zip(props, "lr", sides, strict=False):
        cells = side.tocoo()
        entities, keys = (axis[on_both[cells.col]].tolist() for axis in (cells.row, cells.col))
        graph.add(
            (f"<{letter}:{entity}>", prop, f"<k:{key}>")
            for entity, key in zip(entities, keys, strict=True)
        )
    for end, answer in enumerate(
        run.map(lambda prop: graph.answer("linking/key_holders", holds=prop), props)
    ):
        counts = numbers_of(answer)
        holders[end, counts[:, 0]] = counts[:, 1]
    rows = (holders[0] * (holders[0] - 1) / 2 if is_one else holders.prod(axis=0)).astype(np.int64)
    rare = _rarest(rows, sum(int(np.count_nonzero(np.diff(side.indptr))) for side in sides))
    parts = costed_slices(rows[rare], tuning.ROWS_AT_ONCE)
    graph.add(
        (f"<k:{key}>", "<w:batch>", str(batch))
        for batch, part in enumerate(parts)
        for key in rare[part].tolist()
    )

    def join(batch: int) -> Pairs:
        answer = graph.answer("linking/candidates", batch=batch, one_side=is_one)
        return union(Pairs(*numbers_of(answer).T))

    return union(*run.map(join, range(len(parts)))), holders


def _rarest(rows: Ints, entities: int) -> Ints:
    """The keys whose `rows` in the join fit a budget, which grows in step with the graphs."""
    rising = np.sort(rows)
    too_common = rising[np.cumsum(rising) > tuning.JOIN_ROWS[0] + tuning.JOIN_ROWS[1] * entities]
    # Keys of equal cost are taken or left together, and a key of one pair is always taken.
    limit = max(too_common[0], 2) if len(too_common) else np.inf
    return np.flatnonzero((rows > 0) & (rows < limit))


def numbers_of(answer: bytes, width: int = 2) -> Ints:
    """Rows such as `<l:12> <r:7>`, read without making an object for each."""
    digits = answer.translate(_ONLY_DIGITS).strip()
    numbers = np.fromstring(digits, np.int64, sep=" ") if digits else np.empty(0, np.int64)
    return numbers.reshape(-1, width)
