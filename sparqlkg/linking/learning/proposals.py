"""Which pairs of columns are worth a trial: those whose values have the most in common in links."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.measures.comparer import Comparer
from sparqlkg.shared.arrays import Floats, Ints, Mask, Matrix, Pairs, distinct_places, ratio, runs


class Proposal(NamedTuple):
    left: Column
    right: Column
    holders: Mask
    """The links that have a value in both."""


class _Held(NamedTuple):
    """What the linked entities of one side have in its columns."""

    sizes: Ints
    """A row for each column, with the number of values of each link."""
    values: Ints
    """Those values, in that order."""


def propose(
    left: list[Column], right: list[Column], comparer: Comparer, links: Pairs
) -> list[Proposal]:
    """The most promising first."""
    held = _held(left, links.left), _held(right, links.right)
    holds = [each.sizes > 0 for each in held]
    overlap = _overlap(held, comparer.words.unit_rows)
    places = [np.argsort(np.argsort(-overlap, axis, "stable"), axis) for axis in (0, 1)]
    worthwhile = (np.minimum(*places) < tuning.PROPOSALS_A_PATH) & (overlap >= tuning.LEAST_OVERLAP)
    worthwhile |= _without_common_words(left, right, comparer, overlap)
    support = holds[0].astype(np.float32) @ holds[1].T.astype(np.float32)
    worthwhile &= support >= min(tuning.LEAST_SUPPORT, links.size / tuning.FEW_PAIRS)
    closeness = np.minimum.outer(
        [each.closeness for each in left], [each.closeness for each in right]
    )
    promise = ((overlap + tuning.LEAST_OVERLAP) * support * closeness**2)[worthwhile]
    best = np.argwhere(worthwhile)[np.argsort(-promise, kind="stable")[: tuning.MOST_PROPOSALS]]
    return [Proposal(left[a], right[b], holds[0][a] & holds[1][b]) for a, b in best.tolist()]


def _without_common_words(
    left: list[Column], right: list[Column], comparer: Comparer, overlap: Floats
) -> Mask:
    """Near numbers share no word, and nor may two spellings under the same property."""
    lone_numbers = [
        np.array([len(each.path) < 3 and comparer.table.is_numeric(each) for each in side])
        & (overlap.max(axis=axis) < 0.5)
        for side, axis in ((left, 1), (right, 0))
    ]
    numbers = {each.path: at for at, each in enumerate(right)}
    same_path = np.equal.outer([numbers.get(each.path, -1) for each in left], np.arange(len(right)))
    return np.asarray(np.outer(lone_numbers[0], lone_numbers[1]) | same_path)


def _held(columns: list[Column], entities: Ints) -> _Held:
    spans = [column.spans(entities) for column in columns]
    values = [column.values[runs(*own)] for column, own in zip(columns, spans, strict=True)]
    return _Held(np.array([sizes for _, sizes in spans]), np.concatenate(values))


def _overlap(held: tuple[_Held, _Held], keys_of: Callable[[Ints], Matrix]) -> Floats:
    """For each two columns, the cosine of the keys that they hold, link by link."""
    values, inverse = np.unique(np.concatenate([x.values for x in held]), return_inverse=True)
    sizes = np.vstack([each.sizes for each in held])
    columns, links = np.nonzero(sizes)
    starts = np.append(0, np.cumsum(sizes[columns, links]))
    entries = sparse.csr_array((np.ones(len(inverse)), inverse, starts), (len(links), len(values)))
    keys = entries @ keys_of(values)  # a row for each column and link
    codes = np.repeat(links * keys.shape[1], np.diff(keys.indptr)) + keys.indices
    distinct, places = distinct_places(codes, sizes.shape[1] * int(keys.shape[1]))
    starts = keys.indptr[np.searchsorted(columns, np.arange(len(sizes) + 1))]
    cells = sparse.csr_array((keys.data, places, starts), (len(sizes), len(distinct)))
    cells.sort_indices()
    left, right = cells[: len(held[0].sizes)], cells[len(held[0].sizes) :]
    lengths = [np.sqrt(side.power(2).sum(axis=1)) for side in (left, right)]
    return ratio((left @ right.T).toarray(), np.outer(lengths[0], lengths[1]))
