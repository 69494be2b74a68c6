"""The distinct values of both graphs, in the forms in which they are compared."""

import numpy as np
from numpy.typing import NDArray

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.describe.values import Value
from sparqlkg.shared.arrays import Floats, Ints, Mask, Matrix, Pairs, Vectors, incidence, numbered


class ValueTable:
    def __init__(self, values: list[Value]) -> None:
        self.size = len(values)
        self.numbers: Floats = np.array([value.number for value in values], np.float64)
        self.words, self.vocabulary = numbered([value.words for value in values])
        self.texts = [value.text for value in values]
        joined = [text.replace(" ", "") for text in self.texts]
        ordered = ["".join(sorted(text.split())) if " " in text else text for text in self.texts]
        self.lengths = np.fromiter(map(len, joined), np.int64, len(joined))
        self.joined = _cut(joined)
        self.ordered = _cut(ordered)
        self.is_unordered: Mask = self.joined != self.ordered
        self._spellings = (_numbers(joined), _numbers(ordered))
        self._numerals = _numbers([value.numerals for value in values])
        self.vectors: Vectors = np.empty((0, 0), np.float32)
        """Of unit length, from a sentence encoder if there is one."""
        self.vector_rows: Ints = np.full(self.size, -1)
        """Each value's row in `vectors`, or -1."""

    def are_equal(self, values: Pairs) -> Mask:
        """Two values are equal if they differ only in their spaces, or only in their word order."""
        joined, ordered, numerals = (
            each[values.left] == each[values.right] for each in (*self._spellings, self._numerals)
        )
        return np.asarray((joined | ordered) & numerals)

    def is_numeric(self, column: Column) -> bool:
        return bool(np.isfinite(self.numbers[column.values]).mean() > tuning.TYPICAL)

    def words_in(self, value: int) -> list[str]:
        start, stop = self.words.indptr[value : value + 2]
        return [self.vocabulary[word] for word in self.words.indices[start:stop].tolist()]

    def words_of(self, column: Column, entities: int) -> Matrix:
        """Which entity has which word in this column."""
        words = incidence(column.entities, column.values, (entities, self.size)) @ self.words
        words.data[:] = 1
        return words


def _cut(texts: list[str]) -> NDArray[np.object_]:
    return np.array([text[: tuning.MOST_CHARACTERS] for text in texts], object)


def _numbers(texts: list[str]) -> Ints:
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(text, len(numbers)) for text in texts], np.int64)
