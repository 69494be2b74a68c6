"""Which pairs of columns are worth a trial: those whose values have the most in common in links."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.measures.comparer import Comparer
from sparqlkg.shared.arrays import (
    Floats,
    Ints,
    Mask,
    Matrix,
    Pairs,
    distinct,
    ratio,
    spread,
)


def propose(
    left: list[Column], right: list[Column], comparer: Comparer, links: Pairs
) -> list[tuple[Column, Column]]:
    """The most promising first."""
    overlap = _overlap(left, right, comparer.words.unit_rows, links)
    places = [np.argsort(np.argsort(-overlap, axis, "stable"), axis) for axis in (0, 1)]
    worthwhile = (np.minimum(*places) < tuning.PROPOSALS_A_PATH) & (overlap >= tuning.LEAST_OVERLAP)
    worthwhile |= _without_common_words(left, right, comparer, overlap)
    support = _holds(left, links.left) @ _holds(right, links.right).T
    worthwhile &= support >= min(tuning.LEAST_SUPPORT, links.size / tuning.FEW_PAIRS)
    closeness = np.minimum.outer(
        [each.closeness for each in left], [each.closeness for each in right]
    )
    promise = ((overlap + tuning.LEAST_OVERLAP) * support * closeness**2)[worthwhile]
    best = np.argwhere(worthwhile)[np.argsort(-promise, kind="stable")[: tuning.MOST_PROPOSALS]]
    return [(left[one], right[other]) for one, other in best.tolist()]


def _without_common_words(
    left: list[Column], right: list[Column], comparer: Comparer, overlap: Floats
) -> Mask:
    """Near numbers share no word, and nor may two spellings under the same property."""
    lone_numbers = [
        np.array([len(each.path) < 3 and comparer.table.is_numeric(each) for each in side])
        & (overlap.max(axis=axis) < 0.5)
        for side, axis in ((left, 1), (right, 0))
    ]
    same_path = [[one.path == other.path for other in right] for one in left]
    return np.asarray(np.outer(lone_numbers[0], lone_numbers[1]) | same_path)


def _overlap(
    left: list[Column], right: list[Column], keys_of: Callable[[Ints], Matrix], links: Pairs
) -> Floats:
    """For each two columns, the cosine of the keys that they hold, link by link."""
    cells = [_cells(side, ends, keys_of) for side, ends in zip((left, right), links, strict=True)]
    places = distinct(*(place for _, place, _ in cells))
    held = [
        sparse.csr_array(
            (weight, (column, np.searchsorted(places, place))), (len(side), len(places))
        )
        for side, (column, place, weight) in zip((left, right), cells, strict=True)
    ]
    lengths = [np.sqrt(side.power(2).sum(axis=1)) for side in held]
    return ratio((held[0] @ held[1].T).toarray(), np.outer(lengths[0], lengths[1]))


def _holds(columns: list[Column], entities: Ints) -> Floats:
    return np.array([column.spans(entities)[1] > 0 for column in columns], np.float64)


def _cells(
    columns: list[Column], entities: Ints, keys_of: Callable[[Ints], Matrix]
) -> tuple[Ints, Ints, Floats]:
    """Each key of each entity in each column: the column, a code for link and key, a weight."""
    numbers, links, values = [], [], []
    for number, column in enumerate(columns):
        starts, sizes = column.spans(entities)
        link, place = spread(sizes)
        numbers.append(np.full(len(link), number))
        links.append(link)
        values.append(column.values[starts[link] + place])
    keys = keys_of(np.concatenate(values)).tocoo()
    codes = Pairs(np.concatenate(links)[keys.row], keys.col.astype(np.int64)).codes
    return np.concatenate(numbers)[keys.row], codes, keys.data
