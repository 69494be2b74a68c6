"""The vectors with the highest inner product, by FAISS."""

from math import isqrt

import faiss
import numpy as np

from sparqlkg.progress import Advance
from sparqlkg.shared.arrays import Floats, Ints, Vectors

_QUESTIONS_AT_ONCE = 4096
_MOST_EXACT = 30_000  # vectors. Beyond that, only some cells of a clustering are searched.
_CELLS_TO_SEARCH = 24


def nearest(
    questions: Vectors, vectors: Vectors, count: int, advance: Advance
) -> tuple[Floats, Ints]:
    """For each question, the highest products, and the rows that give them or else -1."""
    is_exact = len(vectors) <= _MOST_EXACT
    layout = "Flat" if is_exact else f"IVF{isqrt(len(vectors))},Flat"
    index = faiss.index_factory(vectors.shape[1], layout, faiss.METRIC_INNER_PRODUCT)
    if not is_exact:
        index.train(vectors)
        index.nprobe = _CELLS_TO_SEARCH
    index.add(vectors)
    products, rows = np.empty((len(questions), count)), np.empty((len(questions), count), np.int64)
    for start in range(0, len(questions), _QUESTIONS_AT_ONCE):
        part = slice(start, start + _QUESTIONS_AT_ONCE)
        products[part], rows[part] = index.search(questions[part], count)
        advance(len(rows[part]))
    return products, rows
