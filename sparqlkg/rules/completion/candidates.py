"""The answers that a chunk of questions gets, each with its rules."""

from functools import cached_property

import numpy as np

from sparqlkg.rules.completion.rulebook import Chunk, Rulebook
from sparqlkg.shared.arrays import Ints, Mask, runs

_WAY_BITS = 8
_MOST_WAYS = (1 << _WAY_BITS) - 1


class Candidates:
    """The distinct pairs of question and answer, sorted by their numbers."""

    def __init__(self, book: Rulebook, chunk: Chunk) -> None:
        self.book, self.chunk = book, chunk
        question, answer, rule, ways = chunk.firings
        answers, self._rule_bits = int(answer.max(initial=0)) + 1, len(book.confidence).bit_length()
        # Sorting one key is several times quicker than sorting by three.
        keys = ((question * answers + answer) << self._rule_bits | rule) << _WAY_BITS
        self._keys = np.sort(keys | np.minimum(ways, _MOST_WAYS))
        pairs = self._keys >> (self._rule_bits + _WAY_BITS)
        self.starts = np.flatnonzero(np.diff(pairs, prepend=-1))
        """Where each candidate's firings start. The most confident rule comes first."""
        self.sizes = np.diff(self.starts, append=len(pairs))
        self.question, self.answer = np.divmod(pairs[self.starts], answers)

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def rule(self) -> Ints:
        """For each firing."""
        return np.asarray((self._keys >> _WAY_BITS) & ((1 << self._rule_bits) - 1))

    def ways(self, firings: Ints) -> Ints:
        return np.asarray(self._keys[firings] & _MOST_WAYS)

    def of_question(self, place: int) -> Ints:
        first, last = np.searchsorted(self.question, [place, place + 1])
        return np.arange(first, last)

    def firings(self, candidates: Ints) -> Ints:
        return runs(self.starts[candidates], self.sizes[candidates])

    def among(self, answers: list[Ints]) -> Mask:
        """Whether each candidate is one of the answers that are listed for its question."""
        found = np.zeros(len(self), bool)
        for place, own in enumerate(answers):
            if len(own):
                reached = self.of_question(place)
                found[reached] = np.isin(self.answer[reached], own)
        return found

    def has_body(self) -> Mask:
        """Whether a rule with a body gives the candidate."""
        return np.logical_or.reduceat(self.book.has_body[self.rule], self.starts)

    @cached_property
    def is_known(self) -> Mask:
        return self.among(self.chunk.known)

    @cached_property
    def is_hidden(self) -> Mask:
        return self.among([self.book.numbers(each.hidden) for each in self.chunk.questions])
