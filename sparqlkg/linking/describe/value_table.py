"""The distinct values of both graphs, in the forms in which they are compared."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.describe.values import Value
from sparqlkg.linking.describe.word_lists import WordLists
from sparqlkg.shared.arrays import (
    Floats,
    Ints,
    Mask,
    Matrix,
    Pairs,
    Vectors,
    distinct,
    first_numbers,
    row_sizes,
    rows_with,
    runs,
)
from sparqlkg.shared.texts import Texts, mixed


@dataclass(frozen=True)
class Forms:
    """Some values, with all that can be made of each by itself."""

    texts: Texts
    joined: Texts
    ordered: Texts
    words: WordLists
    numbers: Floats
    lengths: Ints
    is_unordered: Mask
    hashes: Ints
    """A row for each of: the whole value, its letters, its sorted words, and its numerals."""

    @classmethod
    def of(cls, values: Sequence[Value]) -> "Forms":
        texts = [value.text for value in values]
        joined = [text.replace(" ", "") for text in texts]
        ordered = ["".join(sorted(text.split())) if " " in text else text for text in texts]
        words = WordLists.of([value.words for value in values])
        numbers = np.array([value.number for value in values], np.float64)
        own, *whole = map(Texts.of, (texts, joined, ordered, [x.numerals for x in values]))
        hashes = [each.hashes() for each in whole]
        identity = own.hashes()
        for part in (words.list_hashes(), (numbers + 0.0).view(np.int64), hashes[-1]):
            identity = mixed(identity) + part
        lengths = np.fromiter(map(len, joined), np.int64, len(joined))
        if lengths.max(initial=0) > tuning.MOST_CHARACTERS:
            joined, ordered = ([x[: tuning.MOST_CHARACTERS] for x in y] for y in (joined, ordered))
        is_unordered = np.fromiter(map(str.__ne__, joined, ordered), bool, len(joined))
        forms = own, Texts.of(joined), Texts.of(ordered)
        return cls(*forms, words, numbers, lengths, is_unordered, np.array([identity, *hashes]))


class ValueTable:
    """The values have the numbers that `value_numbers` gives them."""

    def __init__(self, parts: Sequence[Forms], firsts: Ints) -> None:
        self.size = len(firsts)
        self.numbers: Floats = np.concatenate([each.numbers for each in parts])[firsts]
        self.lengths: Ints = np.concatenate([each.lengths for each in parts])[firsts]
        self.is_unordered: Mask = np.concatenate([each.is_unordered for each in parts])[firsts]
        self.texts = Texts.joined([each.texts for each in parts]).view(firsts)
        self.joined = Texts.joined([each.joined for each in parts]).view(firsts)
        self.ordered = Texts.joined([each.ordered for each in parts]).view(firsts)
        self._spellings = np.hstack([each.hashes[1:] for each in parts])[:, firsts]
        words = WordLists.joined([each.words for each in parts]).view(firsts)
        numbers, self.vocabulary = words.numbered()
        self.words: Matrix = rows_with(words.sizes, numbers, len(self.vocabulary))
        self.vectors: Vectors = np.empty((0, 0), np.float32)
        """Of unit length, from a sentence encoder if there is one."""
        self.vector_rows: Ints = np.full(self.size, -1)
        """Each value's row in `vectors`, or -1."""

    def are_equal(self, values: Pairs) -> Mask:
        """Two values are equal if they differ only in their spaces, or only in their word order."""
        joined, ordered, numerals = (x[values.left] == x[values.right] for x in self._spellings)
        return np.asarray((joined | ordered) & numerals)

    def is_numeric(self, column: Column) -> bool:
        return bool(np.isfinite(self.numbers[column.values]).mean() > tuning.TYPICAL)

    def words_in(self, value: int) -> list[str]:
        start, stop = self.words.indptr[value : value + 2]
        return self.vocabulary.take(self.words.indices[start:stop])

    def cells_of(self, column: Column) -> Ints:
        """The codes of each entity with each of its words in this column, in rising order."""
        sizes = row_sizes(self.words, column.values)
        words = self.words.indices[runs(self.words.indptr[column.values], sizes)]
        return distinct(Pairs(np.repeat(column.entities, sizes), words).codes)

    def words_of(self, column: Column, entities: int) -> Matrix:
        """The same as a matrix."""
        cells = self.cells_of(column)
        sizes = np.bincount(cells >> 32, minlength=entities)
        return rows_with(sizes, cells & 0xFFFFFFFF, len(self.vocabulary))


def value_numbers(parts: Sequence[Forms], wanted: Sequence[Ints]) -> tuple[Ints, Ints]:
    """The number of each wanted value of the parts, and where each number first occurs."""
    at = np.concatenate([np.empty(0, np.int64), *wanted])
    numbers, firsts = first_numbers(np.concatenate([each.hashes[0] for each in parts])[at])
    return numbers, at[firsts]
