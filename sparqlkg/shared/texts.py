"""Many strings, in a form that several processes can map from one file."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparqlkg.shared.arrays import Ints, Mask, runs

_AT_ONCE = 50_000
_SPREAD = np.random.PCG64(1).random_raw(256).view(np.int64)


class _Packed(NamedTuple):
    lines: NDArray[np.uint8]
    starts: Ints
    """Where each line starts, and where the last one ends."""


class Texts:
    """None has a line break. They are Python objects at first, and bytes once they are pickled."""

    def __init__(
        self, store: NDArray[np.object_] | _Packed, places: NDArray[Any] | None = None
    ) -> None:
        self._store, self._places = store, places

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Texts":
        return cls(np.fromiter(texts, object, len(texts)))

    @classmethod
    def joined(cls, parts: Sequence["Texts"]) -> "Texts":
        """One after another, for parts that are no views."""
        objects = [x._store for x in parts if not isinstance(x._store, _Packed)]
        if len(objects) == len(parts):
            return cls(np.concatenate(objects))
        return cls(_lines_in(np.concatenate([each._packed().lines for each in parts])))

    def __len__(self) -> int:
        if self._places is not None:
            return len(self._places)
        store = self._store
        return len(store.starts) - 1 if isinstance(store, _Packed) else len(store)

    def __getitem__(self, at: int) -> str:
        store, at = self._store, at if self._places is None else self._places[at]
        if isinstance(store, _Packed):
            return _decoded(store.lines[store.starts[at] : store.starts[at + 1] - 1])
        text: str = store[at]
        return text

    def __iter__(self) -> Iterator[str]:
        return iter(self.take(np.arange(len(self))))

    def take(self, at: Ints) -> list[str]:
        store, at = self._store, at if self._places is None else self._places[at]
        if not isinstance(store, _Packed):
            found: list[str] = store[at].tolist()
            return found
        found = []
        for start in range(0, len(at), _AT_ONCE):
            part = at[start : start + _AT_ONCE]
            starts = store.starts[part]
            lines = store.lines[runs(starts, store.starts[part + 1] - starts)]
            found += _decoded(lines[:-1]).split("\n")
        return found

    def view(self, which: Ints | Mask) -> "Texts":
        """Those texts, without a copy of them."""
        if self._places is not None:
            return Texts(self._store, self._places[which])
        return Texts(
            self._store,
            np.flatnonzero(which) if which.dtype == bool else np.asarray(which, np.int64),
        )

    def hashes(self) -> Ints:
        """For texts that are no view. They are the same in every process.

        Each byte has a random factor for its place, so two texts agree once in about 2 ** 60.
        """
        lines, starts = self._packed()
        if not len(lines):
            return np.empty(0, np.int64)
        sizes = np.diff(starts)
        factors = np.random.PCG64(0).random_raw(int(sizes.max())).view(np.int64)
        terms = factors[runs(np.zeros_like(sizes), sizes)]
        terms *= _SPREAD[lines]
        return np.asarray(np.add.reduceat(terms, starts[:-1]))

    def _packed(self) -> _Packed:
        if isinstance(self._store, _Packed):
            return self._store
        text = "\n".join([*self._store.tolist(), ""])
        packed = _lines_in(np.frombuffer(text.encode(errors="surrogatepass"), np.uint8))
        if len(packed.starts) != len(self._store) + 1:
            raise ValueError("a text has a line break")
        return packed

    def __reduce__(self) -> tuple[Any, ...]:
        return Texts, (self._packed(), self._places)


def mixed(numbers: Ints) -> Ints:
    """Scrambled as by SplitMix64, so that hashes can be added up."""
    bits = numbers.view(np.uint64)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    return (bits ^ (bits >> np.uint64(31))).view(np.int64)


def _lines_in(characters: NDArray[np.uint8]) -> _Packed:
    return _Packed(characters, np.append(0, np.flatnonzero(characters == ord("\n")) + 1))


def _decoded(characters: NDArray[np.uint8]) -> str:
    return characters.tobytes().decode(errors="surrogatepass")


class Numbering:
    """Gives each new string the next number."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = defaultdict(count().__next__)

    def of(self, texts: Iterable[str]) -> Ints:
        return np.fromiter(map(self._numbers.__getitem__, texts), np.int64)

    def __len__(self) -> int:
        return len(self._numbers)

    @property
    def texts(self) -> list[str]:
        return list(self._numbers)
