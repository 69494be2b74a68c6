"""L-BFGS-B, by Byrd, Lu, Nocedal and Zhu, for a few hundred variables that all have bounds.

SciPy has the same method, but importing it takes longer than all the fits of a small run.
"""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from sparqlkg.linking.learning.line_search import Point, search
from sparqlkg.shared.arrays import Floats, Mask

Loss = Callable[[Floats], tuple[float, Floats]]
"""A function's value and gradient."""

_MEMORY, _FLAT = 10, 1e-5


def minimise(
    loss: Loss, low: Floats, high: Floats, most_steps: int = 1000, least_gain: float = 2.2e-9
) -> Floats:
    """From zero, until a step gains less than that share of the value."""
    seen: dict[float, tuple[Floats, float, Floats]] = {}

    def evaluate(start: Floats, direction: Floats, step: float) -> Point:
        place = start + step * direction
        seen[step] = (place, *loss(place))
        return Point(step, float(seen[step][1]), float(seen[step][2] @ direction))

    x = np.zeros(len(low))
    value, gradient = loss(x)
    history: deque[tuple[Floats, Floats]] = deque(maxlen=_MEMORY)
    for turn in range(most_steps):
        below, above = np.minimum(low - x, 0), np.maximum(high - x, 0)
        if np.abs((-gradient).clip(below, above)).max() <= _FLAT:
            break
        direction = _Model(gradient, history).direction(below, above)
        longest = float(_room(direction, below, above).min()) if turn else 1.0
        start = Point(0, float(value), float(gradient @ direction))
        end = search(partial(evaluate, x, direction), start, max(longest, 1))
        if not end.value < value:
            break
        place, value, next_gradient = seen[end.step]
        if end.slope > start.slope:
            history.append((place - x, next_gradient - gradient))
        x, gradient = place, next_gradient
        if start.value - value <= least_gain * max(abs(start.value), abs(value), 1):
            break
    return x


class _Model:
    """A quadratic, whose curvature is a multiple of the identity and a few outer products."""

    def __init__(self, gradient: Floats, history: Sequence[tuple[Floats, Floats]]) -> None:
        self._gradient, self._scale = gradient, 1.0
        if history:
            move, change = history[-1]
            self._scale = float(change @ change / (move @ change))
        self._rows = np.zeros((2 * len(history), len(gradient)))
        self._signs = np.tile([-1.0, 1.0], len(history))
        for at, (move, change) in enumerate(history):
            expected = self._bent(move)
            self._rows[2 * at] = expected / np.sqrt(move @ expected)
            self._rows[2 * at + 1] = change / np.sqrt(move @ change)

    def _bent(self, move: Floats) -> Floats:
        return np.asarray(self._scale * move + (self._signs * (self._rows @ move)) @ self._rows)

    def direction(self, below: Floats, above: Floats) -> Floats:
        """To the model's minimum, among the variables that steepest descent leaves free."""
        move, is_free = self._descent(below, above)
        if not (len(self._rows) and is_free.any()):
            return move
        rows, pull = self._rows * is_free, -(self._gradient + self._bent(move)) * is_free
        inner = np.diag(self._signs) * self._scale + rows @ rows.T
        further = (pull - np.linalg.solve(inner, rows @ pull) @ rows) / self._scale
        projected: Floats = (move + further).clip(below, above)
        if projected @ self._gradient <= 0:
            return projected
        return np.asarray(move + min(_room(further, below - move, above - move).min(), 1) * further)

    def _descent(self, below: Floats, above: Floats) -> tuple[Floats, Mask]:
        """The first minimum down the gradient, where a variable stops at its bound."""
        stops, time = _room(-self._gradient, below, above), 0.0
        while (direction := -self._gradient * (stops > time)).any():
            move, bent = (-self._gradient * time).clip(below, above), self._bent(direction)
            wait = max(-(self._gradient @ direction + move @ bent) / (direction @ bent), 0)
            if time + wait < (stop := stops[stops > time].min()):
                time += wait
                break
            time = stop
        return (-self._gradient * time).clip(below, above), stops > time


def _room(direction: Floats, below: Floats, above: Floats) -> Floats:
    """How far each variable can follow the direction."""
    bounds = np.where(direction > 0, above, below)
    return np.asarray(
        np.divide(bounds, direction, np.full(len(bounds), 1e10), where=direction != 0)
    )
