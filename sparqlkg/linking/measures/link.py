"""Neighbours, which agree if they are linked. Linked neighbours have one value in their columns."""

import numpy as np

from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.measures.base import Measure
from sparqlkg.model.linker import BY_NEIGHBOURS
from sparqlkg.shared.arrays import Floats, Pairs


class LinkedNeighbour(Measure):
    name = BY_NEIGHBOURS

    def suits(self, left: Column, right: Column) -> bool:
        return False  # no column of values holds neighbours

    def similarity(self, left: Column, right: Column, values: Pairs) -> Floats:
        return np.asarray(values.left == values.right, np.float64)
