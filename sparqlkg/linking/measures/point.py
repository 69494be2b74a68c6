"""Points on the Earth, by the distance between them."""

import math

import numpy as np

from sparqlkg.linking.describe.cells import Cell, Contents, Preparation
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.describe.coordinates import read_point
from sparqlkg.linking.describe.values import Value
from sparqlkg.linking.measures.base import Measure, is_typical, opaque
from sparqlkg.shared.arrays import Floats, Pairs

_EARTH_RADIUS = 6_371_000
# Metres, and their similarity.
_SCALE = {2: 1.0, 50: 0.87, 300: 0.75, 2_000: 0.6, 10_000: 0.45, 50_000: 0.3, 1_000_000: 0.0}
_GRIDS = (0.002, 0.05)  # degrees
_MARK = "@"


class Distance(Measure):
    name = "point"
    is_exclusive = True

    @staticmethod
    def preparation(cells: list[Cell], own: Contents, other: Contents) -> Preparation | None:
        return _as_point if is_typical(read_point(text) for text, _ in cells) else None

    def suits(self, left: Column, right: Column) -> bool:
        return all(is_typical(x[0] == _MARK for x in self.texts_of(each)) for each in (left, right))

    def similarity(self, left: Column, right: Column, values: Pairs) -> Floats:
        metres = self.text_by_text(_radians, _distance, values)
        return np.interp(np.log(metres + 1), np.log([*_SCALE]), [*_SCALE.values()])


def _as_point(text: str, value: Value) -> Value:
    if not (point := read_point(text)):
        return value
    # Each grid has a shifted twin, so that near points seldom fall on two sides of every border.
    cells = (
        f"{_MARK}{size}/{shift}/{point[0] / size + shift:.0f}/{point[1] / size + shift:.0f}"
        for size in _GRIDS
        for shift in (0, 0.5)
    )
    return Value(f"{_MARK}{point[0]:.6f},{point[1]:.6f}", tuple(map(opaque, cells)))


def _radians(text: str) -> tuple[float, ...]:
    degrees = map(float, text[1:].split(",")) if text[0] == _MARK else (math.nan, math.nan)
    return tuple(map(math.radians, degrees))


def _distance(one: tuple[float, ...], other: tuple[float, ...]) -> float:
    """The haversine formula."""
    north, east = (math.sin((a - b) / 2) ** 2 for a, b in zip(one, other, strict=True))
    chord = math.sqrt(north + math.cos(one[0]) * math.cos(other[0]) * east)
    return 2 * _EARTH_RADIUS * math.asin(min(chord, 1))
