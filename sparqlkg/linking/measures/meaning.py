"""Texts in any two languages, by the cosine that a sentence encoder gives, or else as `text`."""

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.measures.base import ALMOST, Measure
from sparqlkg.linking.measures.text import Text
from sparqlkg.model.linker import BY_ENCODER
from sparqlkg.shared.arrays import Floats, Pairs, vector_products


class Meaning(Measure):
    name = BY_ENCODER

    def suits(self, left: Column, right: Column) -> bool:
        rows = self.table.vector_rows
        return all((rows[each.values] >= 0).mean() > tuning.TYPICAL for each in (left, right))

    def similarity(self, left: Column, right: Column, values: Pairs) -> Floats:
        table = self.table
        found = Text(table, self.words).similarity(left, right, values)
        rows = Pairs(*(table.vector_rows[each] for each in values))
        at = np.flatnonzero((rows.left >= 0) & (rows.right >= 0))
        cosines = vector_products(table.vectors, table.vectors, rows.take(at))
        found[at] = np.maximum(found[at], cosines.clip(max=ALMOST))
        return found
