"""Each round asks about much the same values, and about each both ways round. It is done once."""

from functools import cached_property, partial

from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.measures.comparer import Comparer
from sparqlkg.linking.pairwise import Remembered
from sparqlkg.shared.arrays import Floats, Pairs


class RememberingComparer(Comparer):
    @cached_property
    def _remembered(self) -> dict[object, Remembered]:
        return {}

    def similarity(self, left: Column, right: Column, measure: str, values: Pairs) -> Floats:
        if (key := (left.path, right.path, measure)) not in self._remembered:
            compute = partial(super().similarity, left, right, measure)
            self._remembered[key] = Remembered(compute, is_symmetric=left.path == right.path)
        return self._remembered[key](values)
