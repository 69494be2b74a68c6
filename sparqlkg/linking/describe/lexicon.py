"""A set of very many words that processes can map from one file."""

from functools import cached_property
from zlib import crc32

import numpy as np

from sparqlkg.shared.texts import Texts

_SLOTS_A_WORD = 16


class Lexicon:
    def __init__(self, words: Texts) -> None:
        sums = np.fromiter(map(_checksum, words), np.int64, len(words))
        order = np.argsort(sums)
        self._words, self._sums = words.view(order), sums[order]
        # Most words that are asked about are absent, and an empty slot says so at once.
        self._slots = np.zeros(_SLOTS_A_WORD * len(words) + 1, np.uint8)
        self._slots[sums % len(self._slots)] = 1

    @cached_property
    def _is_taken(self) -> memoryview:
        return self._slots.data

    def __contains__(self, word: object) -> bool:
        own, is_taken = _checksum(str(word)), self._is_taken
        if not is_taken[own % len(is_taken)]:
            return False
        start, stop = self._sums.searchsorted((own, own + 1)).tolist()
        return any(self._words[at] == word for at in range(start, stop))

    def __getstate__(self) -> dict[str, object]:
        return {name: each for name, each in vars(self).items() if name != "_is_taken"}


def _checksum(word: str) -> int:
    return crc32(word.encode(errors="surrogatepass"))
