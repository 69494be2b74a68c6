"""Sets of small numbers as Python integers, where `&` and `|` are intersection and union."""

from collections.abc import Iterator, Sequence

Bits = int


def indices(bits: Bits) -> Iterator[int]:
    """The members in rising order."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


class Weights:
    """Adds up the whole-number weights of a set's members, one binary digit at a time.

    So thousands of members take a few operations.
    """

    def __init__(self, weights: Sequence[int]) -> None:
        self._planes = [
            int("".join(["01"[weight >> digit & 1] for weight in reversed(weights)]), 2)
            for digit in range(max(weights, default=0).bit_length())
        ]

    def total(self, bits: Bits) -> int:
        return sum([(bits & plane).bit_count() << at for at, plane in enumerate(self._planes)])
