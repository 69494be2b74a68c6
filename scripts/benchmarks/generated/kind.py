"""What a kind of table must say about itself."""

from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import Any, NamedTuple

from scripts.benchmarks.generated.noise import Noise
from scripts.benchmarks.generated.plan import RATIOS

Thing = dict[str, Any]
"""The true facts about one entity. In a mixed table, the fact `sort` names its sort."""


class Column(NamedTuple):
    fact: str
    headers: str
    """The names that a table may give it, with | between them."""
    write: Callable[[Any], object] = str
    """From the fact's value to the cell."""


class Kind:
    """An instance holds the random parameters of one task."""

    domain: str
    ratios: tuple[float, ...] = RATIOS
    shared: list[str]
    """The facts that both tables show. The first names the thing, and is never missing."""
    spare: Sequence[str] = ()
    """The facts that at most one table shows."""
    minor: Sequence[str] = ()
    """The facts that are too weak to tell two things apart."""
    has_namesakes = False
    """Whether distinct things may look the same."""
    repeated_sort: str | None = None
    """The sort of row that one table may list many times."""

    def __init__(self, chance: Random) -> None:
        self.chance = chance
        self.sibling_rate = chance.choice((0, 0.03, 0.1, 0.25, 0.6))

    def family(self) -> list[Thing]:
        """A new thing, and any others that closely resemble it."""
        raise NotImplementedError

    def columns(self, noise: Noise) -> Iterator[Column]:
        """One table's way to write every fact. Each call draws another."""
        raise NotImplementedError

    def identity(self, thing: Thing) -> tuple:
        """Two things that agree in this would be taken for one, so only the first is used."""
        return tuple(thing.get(fact) for fact in self.shared if fact not in self.minor)

    def siblings(self, most: int) -> range:
        return range(self.chance.randint(1, most) if self.often(self.sibling_rate) else 0)

    def often(self, share: float) -> bool:
        return self.chance.random() < share

    def share(self, always: list[str], **odds: float) -> None:
        """Both tables show `always`, and each other fact with its chance."""
        self.shared = always + [fact for fact, share in odds.items() if self.often(share)]
        self.spare = [fact for fact in odds if fact not in self.shared]
