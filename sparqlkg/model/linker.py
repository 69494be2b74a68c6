"""What the automatic linker learns. It can be saved, edited and applied to other data."""

from dataclasses import dataclass, field

from sparqlkg.model.links import PropertyPath

LEVELS = (0.0, 0.3, 0.45, 0.6, 0.75, 0.87, 1.0)
"""Similarities are weighed in steps. These are the lower ends of the steps."""
EVERY_CLASS = "*"
BY_NEIGHBOURS = "link"
"""The measure of a comparison whose paths lead to other entities."""
BY_ENCODER = "meaning"
"""The measure that needs a sentence encoder."""
VERSION = 2

Duplicates = tuple[tuple[str, ...], tuple[str, ...]]
"""For each side, the classes in which several entities may be one thing."""


@dataclass(frozen=True)
class Comparison:
    """Two paths that correspond, and what their agreement counts for, in log-odds."""

    left: PropertyPath
    right: PropertyPath
    measure: str
    weights: tuple[float, ...]
    """One for each step of similarity, from the least alike to equal."""
    rarity: float = 0.0
    """Added for each factor of e by which an equal value is rarer than `frequency`."""
    frequency: float = 1.0
    """The share of entities that have a typical value."""
    agreement: float = 0.0
    """The share of links whose values are near or equal. For information only."""
    support: int = 0
    """The number of links that have both values. For information only."""

    def swapped(self) -> "Comparison":
        return Comparison(**{**vars(self), "left": self.right, "right": self.left})


@dataclass(frozen=True)
class Linker:
    comparisons: tuple[Comparison, ...] = ()
    base: float = 0.0
    """The score of a pair about which nothing is known."""
    likeness: float = 0.0
    """The weight of the likeness of the whole descriptions, which runs from 0 to 1."""
    class_weights: dict[tuple[str, str], float] = field(default_factory=dict)
    """What a left and a right class add. A pair that is not listed adds nothing."""
    conflicts: tuple[tuple[str, str], ...] = ()
    """Left and right classes whose instances are never the same thing."""
    duplicates: Duplicates | None = None
    """None to find copies where they occur."""
    version: int = VERSION
    """Version 1 reads every value as plain text, and decides without the judge."""
    encoder: str | None = None
    """The name or folder of the sentence encoder that it was learned with."""

    def swapped(self) -> "Linker":
        return Linker(
            tuple(each.swapped() for each in self.comparisons),
            self.base,
            self.likeness,
            {(right, left): weight for (left, right), weight in self.class_weights.items()},
            tuple((right, left) for left, right in self.conflicts),
            self.duplicates and (self.duplicates[1], self.duplicates[0]),
            self.version,
            self.encoder,
        )
