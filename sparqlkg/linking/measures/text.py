"""Any two values: by edits in either word order, or by shared words, whichever is higher."""

import numpy as np

from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.measures.base import ALMOST, Measure, edit_similarity
from sparqlkg.shared.arrays import Floats, Pairs, ratio


class Text(Measure):
    name = "text"
    ignores_columns = True
    is_plain = True

    def suits(self, left: Column, right: Column) -> bool:
        return True

    def similarity(self, left: Column, right: Column, values: Pairs) -> Floats:
        table = self.table
        by_edits = edit_similarity(*(table.joined[each].tolist() for each in values))
        at = np.flatnonzero(table.is_unordered[values.left] | table.is_unordered[values.right])
        reordered = edit_similarity(*(table.ordered[each[at]].tolist() for each in values))
        by_edits[at] = np.maximum(by_edits[at], reordered)
        shared = self.words.shared_mass(values)
        masses = self.words.masses[values.left], self.words.masses[values.right]
        by_words = (ratio(shared, np.minimum(*masses)) * 2 + ratio(shared, np.maximum(*masses))) / 3
        return np.where(table.are_equal(values), 1, np.maximum(by_edits, by_words).clip(max=ALMOST))
