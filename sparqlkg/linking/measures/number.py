"""Numbers and dates, which are near if few of the two columns' values lie between them."""

import numpy as np

from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.measures.base import ALMOST, Measure
from sparqlkg.shared.arrays import Floats, Pairs

# The share of values that lie between, and its similarity.
_SCALE = {1e-5: ALMOST, 0.001: 0.87, 0.005: 0.75, 0.02: 0.6, 0.06: 0.45, 0.15: 0.3, 1.0: 0.0}


class Number(Measure):
    name = "number"

    def suits(self, left: Column, right: Column) -> bool:
        return self.table.is_numeric(left) and self.table.is_numeric(right)

    def similarity(self, left: Column, right: Column, values: Pairs) -> Floats:
        numbers = self.table.numbers
        every = np.sort(numbers[np.concatenate((left.values, right.values))])
        low, high = np.sort([numbers[values.left], numbers[values.right]], axis=0)
        between = np.searchsorted(every, high, "right") - np.searchsorted(every, low, "left")
        gaps = np.log(np.maximum(between - 1, 1) / len(every))
        near = np.interp(gaps, np.log([*_SCALE]), [*_SCALE.values()])
        is_equal = self.table.are_equal(values) | (low == high)
        return np.where(is_equal, 1.0, np.where(np.isnan(high), 0.0, near))
