"""The words that two entities share, and those that only one of them has."""

from dataclasses import replace

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.tfidf import word_matrices
from sparqlkg.linking.decision.features import Features
from sparqlkg.linking.scoring import Dataset
from sparqlkg.model.linker import Linker
from sparqlkg.shared.arrays import (
    Floats,
    Matrix,
    Pairs,
    costed_slices,
    highest,
    ratio,
    row_sums,
    scale_columns,
)


def word_features(dataset: Dataset, linker: Linker, pairs: Pairs) -> Features:
    words = _compared_words(dataset, linker)
    cells = np.diff(words[0].indptr)[pairs.left] + np.diff(words[1].indptr)[pairs.right]
    parts = [
        _words_compared(dataset, words, pairs.take(part))
        for part in costed_slices(cells, tuning.VALUE_PAIRS_AT_ONCE) or [slice(0)]
    ]
    return {name: np.concatenate([each[name] for each in parts]) for name in parts[0]}


def _compared_words(dataset: Dataset, linker: Linker) -> list[Matrix]:
    """The weighted words of just the columns that correspond."""
    compared = {x.left for x in linker.comparisons}, {x.right for x in linker.comparisons}
    both = [*zip(dataset.sides, compared, strict=True)]
    if all(side.columns.keys() <= paths for side, paths in both):
        return [*dataset.likeness.words]
    left, right = (
        replace(
            side,
            columns={path: each for path, each in side.columns.items() if path in paths}
            or side.columns,
        )
        for side, paths in both
    )
    words = word_matrices((left, right), dataset.comparer.table)
    return [scale_columns(each, dataset.likeness.rarity) for each in words]


def _words_compared(dataset: Dataset, words: list[Matrix], pairs: Pairs) -> Features:
    """A word's weight is given as a share of that of a word which only one pair has."""
    likeness = dataset.likeness
    rarest = np.log1p(sum(map(len, dataset.sides)) / 2)
    rows = [own[ends] / rarest for own, ends in zip(words, pairs, strict=True)]
    documents = [own[ends] for own, ends in zip(likeness.words, pairs, strict=True)]
    squares = [row_sums(each.power(2)) for each in rows]
    shared = [rows[end].multiply(rows[1 - end].sign()) for end in (0, 1)]
    odd = [rows[end] - shared[end] for end in (0, 1)]
    common, product = shared[0].minimum(shared[1]), row_sums(rows[0].multiply(rows[1]))
    # Words that both graphs use, in columns that were not seen to correspond.
    idle = [
        (whole - whole.multiply(own.sign())).multiply(likeness.is_shared) / rarest
        for whole, own in zip(documents, rows, strict=True)
    ]
    by_end = {
        "familiar words elsewhere": [
            row_sums(idle[x] - idle[x].multiply(documents[1 - x].sign())) for x in (0, 1)
        ],
        "share of words found": [ratio(row_sums(shared[x].power(2)), squares[x]) for x in (0, 1)],
        "rarest odd word": [_row_maxima(each) for each in odd],
        # The other graph knows this word, so it is no typo.
        "rarest real odd word": [_row_maxima(each.multiply(likeness.is_shared)) for each in odd],
        "odd words": [row_sums(each) for each in odd],
        "words": [row_sums(each) for each in rows],
    }
    features = {
        "likeness of words": ratio(2 * product, squares[0] + squares[1]),
        "cosine": ratio(product, np.sqrt(squares[0] * squares[1])),
        "common words": row_sums(common),
        "rarest common word": _row_maxima(common),
    }
    for name, (left, right) in by_end.items():
        features[f"{name}, least"] = np.minimum(left, right)
        features[f"{name}, most"] = np.maximum(left, right)
    return features


def _row_maxima(matrix: Matrix) -> Floats:
    cells = matrix.tocoo()
    return highest(cells.row, cells.data, 0, matrix.shape[0])[: matrix.shape[0]]
