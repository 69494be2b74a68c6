"""The distinct cells of a column, in a form that passes cheaply between processes."""

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.lexicon import Lexicon
from sparqlkg.linking.describe.values import Value, shown_text
from sparqlkg.linking.describe.word_lists import WordLists
from sparqlkg.model.links import PropertyPath
from sparqlkg.shared.arrays import Floats, Ints, first_numbers
from sparqlkg.shared.texts import Texts

Cell = tuple[str, Value]
"""A text as the graph has it, and one of its readings."""
Preparation = Callable[[str, Value], Value]

SAMPLE = 200


@dataclass(frozen=True)
class Readings:
    """Those of some of a column's terms. A term may have none, or several."""

    owners: Ints
    """Each reading's term, as a position among the column's."""
    texts: Texts
    words: WordLists
    numbers: Floats

    @classmethod
    def of(cls, owners: Ints, values: Sequence[Value]) -> "Readings":
        return cls(
            owners,
            Texts.of([each.text for each in values]),
            WordLists.of([each.words for each in values]),
            np.array([each.number for each in values], np.float64),
        )

    def __len__(self) -> int:
        return len(self.owners)

    def values(self, at: Ints) -> list[Value]:
        numbers = self.numbers[at].tolist()
        return [*map(Value, self.texts.take(at), self.words.take(at), numbers)]

    def shown(self, terms: Texts, at: Ints) -> list[str]:
        return [*map(shown_text, terms.take(self.owners[at]))]


def cells_at(terms: Texts, parts: Sequence[Readings], wanted: Ints) -> list[Cell]:
    """Those at some rising positions among the readings of all parts."""
    cells: list[Cell] = []
    for part in parts:
        at, wanted = wanted[wanted < len(part)], wanted[wanted >= len(part)] - len(part)
        cells += zip(part.shown(terms, at), part.values(at), strict=True)
    return cells


@dataclass(frozen=True, eq=False)
class Contents:
    """What one side holds."""

    columns: dict[PropertyPath, list[Cell]]
    """A sample of each."""
    vocabulary: Texts
    counts: Ints
    """In how many distinct texts each word occurs."""
    lexicon: Lexicon | None

    @classmethod
    def of(cls, columns: dict[PropertyPath, list[Cell]], parts: Iterable[Readings]) -> "Contents":
        words = WordLists.joined([each.words for each in parts])
        numbers, vocabulary = words.numbered()
        is_first = np.zeros(len(words.sizes), bool)
        is_first[first_numbers(words.list_hashes())[1]] = True
        counts = np.bincount(numbers[np.repeat(is_first, words.sizes)])
        lexicon = Lexicon(vocabulary) if len(vocabulary) > tuning.WORDS_IN_A_SET else None
        return cls(columns, vocabulary, counts, lexicon)

    @cached_property
    def words(self) -> Container[str]:
        return self.lexicon or frozenset(self.vocabulary)

    def __getstate__(self) -> dict[str, object]:
        return {name: each for name, each in vars(self).items() if name != "words"}


Preparer = Callable[[list[Cell], Contents, Contents], Preparation | None]
"""Given a sample of a column, its side and the other side: how to rework its values, if at all.

The sample decides only whether, as columns that end in one property are reworked together.
"""
