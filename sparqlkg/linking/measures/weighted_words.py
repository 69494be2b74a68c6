"""The words of each value, weighed by their rarity."""

import numpy as np
from scipy import sparse

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.value_table import ValueTable
from sparqlkg.shared.arrays import (
    Floats,
    Ints,
    Matrix,
    Pairs,
    costed_slices,
    row_sums,
    scale_columns,
    spread,
    totals,
)


class WeightedWords:
    def __init__(self, table: ValueTable, rarity: Floats) -> None:
        self._words = scale_columns(table.words, rarity).sorted_indices()
        self.masses = row_sums(self._words)
        self._sizes: Ints = np.diff(self._words.indptr).astype(np.int64)
        self._cells = Pairs(spread(self._sizes)[0], self._words.indices).codes

    def unit_rows(self, values: Ints) -> Matrix:
        """A row for each value, of unit length."""
        words = self._words[values]
        return sparse.diags_array(row_sums(words.power(2)) ** -0.5) @ words

    def shared_mass(self, values: Pairs) -> Floats:
        words, shared = self._words, np.empty(values.size)
        sizes = self._sizes[values.left]
        for part in costed_slices(sizes, tuning.VALUE_PAIRS_AT_ONCE):
            owner, place = spread(sizes[part])
            cells = words.indptr[values.left[part]][owner] + place
            wanted = Pairs(values.right[part][owner], words.indices[cells]).codes
            is_shared = self._cells[np.searchsorted(self._cells[:-1], wanted)] == wanted
            shared[part] = totals(owner, words.data[cells] * is_shared, len(sizes[part]))
        return shared
