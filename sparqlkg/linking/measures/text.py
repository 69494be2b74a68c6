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
        found, is_other = np.ones(values.size), ~self.table.are_equal(values)
        found[is_other] = self._nearness(values.take(is_other)).clip(max=ALMOST)
        return found

    def _nearness(self, values: Pairs) -> Floats:
        table = self.table
        by_edits = edit_similarity(*map(table.joined.take, values))
        at = np.flatnonzero(table.is_unordered[values.left] | table.is_unordered[values.right])
        reordered = edit_similarity(*(table.ordered.take(each[at]) for each in values))
        by_edits[at] = np.maximum(by_edits[at], reordered)
        shared = self.words.shared_mass(values)
        masses = self.words.masses[values.left], self.words.masses[values.right]
        by_words = (ratio(shared, np.minimum(*masses)) * 2 + ratio(shared, np.maximum(*masses))) / 3
        return np.asarray(np.maximum(by_edits, by_words))
