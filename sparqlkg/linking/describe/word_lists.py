"""The words of many values. They are counted and numbered by their hashes, without objects."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from sparqlkg.shared.arrays import Ints, first_numbers, runs, spread
from sparqlkg.shared.texts import Texts, mixed


@dataclass(frozen=True)
class WordLists:
    words: Texts
    """Those of one value after another."""
    hashes: Ints
    """One for each word."""
    sizes: Ints
    """How many words each value has."""

    @classmethod
    def of(cls, lists: Sequence[Sequence[str]]) -> "WordLists":
        words = Texts.of([*chain.from_iterable(lists)])
        return cls(words, words.hashes(), np.fromiter(map(len, lists), np.int64, len(lists)))

    @classmethod
    def joined(cls, parts: Sequence["WordLists"]) -> "WordLists":
        parts = parts or [cls.of([])]
        return cls(
            Texts.joined([each.words for each in parts]),
            np.concatenate([each.hashes for each in parts]),
            np.concatenate([each.sizes for each in parts]),
        )

    def view(self, at: Ints) -> "WordLists":
        sizes = self.sizes[at]
        places = runs(np.cumsum(self.sizes)[at] - sizes, sizes)
        return WordLists(self.words.view(places), self.hashes[places], sizes)

    def take(self, at: Ints) -> list[tuple[str, ...]]:
        own = self.view(at)
        words, stops = tuple(own.words), np.cumsum(own.sizes).tolist()
        return [words[start:stop] for start, stop in pairwise([0, *stops])]

    def list_hashes(self) -> Ints:
        """One for each value."""
        sums = np.append(0, np.cumsum(mixed(self.hashes + spread(self.sizes)[1])))
        return np.asarray(np.diff(sums[np.append(0, np.cumsum(self.sizes))]))

    def numbered(self) -> tuple[Ints, Texts]:
        """Each word's position among the distinct words, and those."""
        numbers, firsts = first_numbers(self.hashes)
        return numbers, self.words.view(firsts)
