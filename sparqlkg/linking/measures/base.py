"""What a measure is."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar, TypeVar
from zlib import crc32

import numpy as np
from rapidfuzz.distance import OSA
from rapidfuzz.process import cpdist

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.cells import SAMPLE, Cell, Contents, Preparation
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.describe.value_table import ValueTable
from sparqlkg.linking.measures.weighted_words import WeightedWords
from sparqlkg.shared.arrays import Floats, Ints, Pairs, distinct

ALMOST = 0.99
"""The highest similarity of two values that are not equal."""

_BY_CHANCE = 0.4  # unrelated texts of one language are this alike by their edits
_Item = TypeVar("_Item")


class Measure(ABC):
    name: ClassVar[str]
    """What saved linkers and summaries call it."""
    is_additional: ClassVar[bool] = False
    """Whether it looks at one aspect of the values, beside the best measure for the whole."""
    is_plain: ClassVar[bool] = False
    """Whether it suits anything, and is used unless another is clearly better."""
    is_exclusive: ClassVar[bool] = False
    """Whether no other measure makes sense of the columns that it suits."""
    is_in_pieces: ClassVar[bool] = False
    """Whether it finds one value within another, so that a column may match several."""
    can_contradict: ClassVar[bool] = False
    """Whether a similarity of 0 speaks against a link, even if the examples suggest otherwise."""
    ignores_columns: ClassVar[bool] = False
    """Whether two values are equally similar in any columns, and so are compared only once."""

    def __init__(self, table: ValueTable, words: WeightedWords) -> None:
        self.table, self.words = table, words

    @staticmethod
    def preparation(cells: list[Cell], own: Contents, other: Contents) -> Preparation | None:
        """How to rework a column with such cells, if at all. The `words` are the blocking keys."""
        return None

    @abstractmethod
    def suits(self, left: Column, right: Column) -> bool:
        """Whether it is worth a trial on these two columns."""

    @abstractmethod
    def similarity(self, left: Column, right: Column, values: Pairs) -> Floats:
        """From 0 to 1, for pairs of positions in the table. NaN where it has nothing to say."""

    def texts_of(self, column: Column) -> list[str]:
        """A sample of the column's normalised texts."""
        return self.table.texts.take(sample(column))

    def text_by_text(
        self, read: Callable[[str], _Item], compare: Callable[[_Item, _Item], float], values: Pairs
    ) -> Floats:
        """For a measure that is plain Python: each text is read once, and each pair compared."""
        return pair_by_pair(lambda at: map(read, self.table.texts.take(at)), compare, values)


def pair_by_pair(
    read: Callable[[Ints], Iterable[_Item]], compare: Callable[[_Item, _Item], float], values: Pairs
) -> Floats:
    wanted = distinct(*values)
    forms = dict(zip(wanted.tolist(), read(wanted), strict=True))
    left, right = (map(forms.__getitem__, each.tolist()) for each in values)
    return np.fromiter(map(compare, left, right), np.float64, values.size)


def sample(column: Column) -> Ints:
    """Some of its values."""
    return column.values[:: len(column.values) // SAMPLE + 1]


def share(flags: Iterable[object]) -> float:
    found = [*map(bool, flags)]
    return sum(found) / max(len(found), 1)


def is_typical(flags: Iterable[object]) -> bool:
    return share(flags) > tuning.TYPICAL


def edit_similarity(left: Sequence[str], right: Sequence[str]) -> Floats:
    found = cpdist(left, right, scorer=OSA.normalized_similarity, score_cutoff=_BY_CHANCE)
    return np.asarray(found, np.float64)


def opaque(key: str) -> str:
    """A key that has no pieces in common with a similar one, as a word would."""
    return f"#{crc32(key.encode()):08x}"
