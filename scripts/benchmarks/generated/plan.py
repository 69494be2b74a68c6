"""What varies across tasks of every kind: sizes, overlap and noise."""

from dataclasses import dataclass
from random import Random

RATIOS = (1, 1, 1, 1, 1.2, 1.5, 2, 3, 5, 10, 20)


@dataclass(frozen=True)
class Plan:
    sizes: tuple[int, int]
    """The distinct things on each side."""
    shared: int
    noise: float
    """About the chance of a fault in a cell. At 0, partners are exact copies."""
    has_copies: bool = False
    """Whether one side surely describes many things several times. Any may by chance."""

    @property
    def overlap(self) -> float:
        return self.shared / min(self.sizes)


def draw_plan(chance: Random, ratios: tuple[float, ...] = RATIOS) -> Plan:
    shape = chance.random()
    if shape < 0.13:
        sizes = [chance.randint(1, 15), chance.randint(1, 15)]
    elif shape < 0.2:
        sizes = [chance.randint(1, 3), chance.randint(100, 400)]
    else:
        ratio = chance.choice(ratios)
        most = max(60, 600 / ratio)
        smaller = round(30 * (most / 30) ** chance.random())
        sizes = [smaller, round(smaller * ratio)]
    chance.shuffle(sizes)
    overlaps = (0, chance.uniform(0.03, 0.15), 0.25, 0.5, 0.9, 1)
    (overlap,) = chance.choices(overlaps, (20, 14, 14, 18, 16, 18))
    shared = max(1, round(overlap * min(sizes))) if overlap else 0
    noise = 0 if chance.random() < 0.3 else chance.choice((0.03, 0.08, 0.15, 0.25, 0.4))
    return Plan((sizes[0], sizes[1]), shared, noise)
