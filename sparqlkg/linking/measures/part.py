"""One text within another, such as a surname in a full name."""

import numpy as np
from rapidfuzz import fuzz
from rapidfuzz.process import cpdist

from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.measures.base import ALMOST, Measure
from sparqlkg.shared.arrays import Floats, Pairs

_LONGEST = 40  # characters
_LONGER_BY = 1.3


class Part(Measure):
    name = "part"
    ignores_columns = True
    is_in_pieces = True

    def suits(self, left: Column, right: Column) -> bool:
        table = self.table
        shorter, longer = sorted(table.lengths[each.values].mean() for each in (left, right))
        are_numbers = table.is_numeric(left) and table.is_numeric(right)
        return bool(_LONGER_BY * shorter <= longer and shorter <= _LONGEST and not are_numbers)

    def similarity(self, left: Column, right: Column, values: Pairs) -> Floats:
        texts = self.table.joined
        found = (
            cpdist(texts.take(values.left), texts.take(values.right), scorer=fuzz.partial_ratio)
            / 100
        )
        # A short text is half found in almost any long one.
        near = np.minimum(np.asarray(found, np.float64) ** 1.5, ALMOST)
        return np.where(self.table.are_equal(values), 1, near)
