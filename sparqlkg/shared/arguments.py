"""What users give to the public functions, in the form that the algorithms want."""

from collections.abc import Iterable
from fractions import Fraction

Names = str | Iterable[str] | None
"""One name, several, or none."""


def names_in(names: Names) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names or ())


def exactly(share: float) -> Fraction:
    """The decimal that the user typed. As floats, 0.07 * 100 is more than 7."""
    return Fraction(str(share))
