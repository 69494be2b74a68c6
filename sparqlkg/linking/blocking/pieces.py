"""Pieces of words, which two spellings of one word mostly share."""

from collections.abc import Iterable

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.shared.arrays import (
    Floats,
    Matrix,
    Pairs,
    Resemblance,
    distinct_places,
    row_sums,
    rows_with,
    runs,
)

_CODE_POINTS = 0x110001


def pieces_of(words: Iterable[str], size: int) -> Matrix:
    """A row for each word, and a column for each run of `size` characters, its ends marked."""
    padded = [f"<{word}>".ljust(size) for word in words]
    lengths = np.fromiter(map(len, padded), np.int64, len(padded))
    characters = np.frombuffer("".join(padded).encode("utf-32-le"), np.uint32)
    codes = np.zeros(max(len(characters) - size + 1, 0), np.uint64)
    for offset in range(size):
        codes *= np.uint64(_CODE_POINTS)  # may wrap round
        codes += characters[offset : offset + len(codes)]
    counts = lengths - size + 1
    codes = codes[runs(np.cumsum(lengths) - lengths, counts)]
    known = np.sort(codes)
    known = known[np.append(True, known[1:] != known[:-1])[: len(known)]]
    return rows_with(counts, np.searchsorted(known, codes), len(known))


def weighed_pieces(words: Iterable[str]) -> Matrix:
    """A word weighs the same, however many pieces it has."""
    pieces = pieces_of(words, tuning.PIECE)
    pieces.data *= np.repeat(row_sums(pieces).astype(np.float32) ** -0.5, np.diff(pieces.indptr))
    return pieces


def by_pieces(words: tuple[Matrix, Matrix], pieces: Matrix, pairs: Pairs) -> Floats:
    """The pairs' resemblance. Only their entities are cut up, as all would fill the memory."""
    rows, places = [], []
    for own, ends in zip(words, pairs, strict=True):
        entities, inverse = distinct_places(ends, own.shape[0])
        rows.append(own[entities] @ pieces)
        rows[-1].sort_indices()
        places.append(inverse)
    return Resemblance(*rows).of(Pairs(*places))
