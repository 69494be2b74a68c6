"""What whole entities mean to a sentence encoder, and whose meanings are nearest."""

import numpy as np
from scipy import sparse

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Side
from sparqlkg.linking.describe.encoding import own_texts
from sparqlkg.linking.describe.value_table import ValueTable
from sparqlkg.progress import step
from sparqlkg.shared.arrays import (
    Floats,
    Pairs,
    Vectors,
    ratio,
    union,
    unit_vectors,
    vector_products,
)


class Meanings:
    """`pairs` holds each entity with its nearest few in the other graph."""

    def __init__(self, sides: tuple[Side, Side], table: ValueTable) -> None:
        from sparqlkg.embeddings.nearest import nearest

        self._vectors = [_entity_vectors(side, table) for side in sides]
        self._crowds = [np.zeros(len(side)) for side in sides]
        """How near an entity is to those that are nearly its nearest."""
        holders = [np.flatnonzero(each.any(axis=1)) for each in self._vectors]
        vectors = [each[own] for each, own in zip(self._vectors, holders, strict=True)]
        found = []
        with step("Finding the nearest meanings", sum(map(len, holders))) as advance:
            for end in (0, 1):
                cosines, rows = nearest(vectors[end], vectors[1 - end], tuning.CROWD, advance)
                self._crowds[end][holders[end]] = cosines[:, 1:].clip(0).mean(axis=1)
                own, place = np.nonzero(rows[:, : tuning.CANDIDATES] >= 0)
                ends = holders[end][own], holders[1 - end][rows[own, place]]
                found.append(Pairs(ends[end], ends[1 - end]))
        self.pairs = union(*found)

    def of(self, pairs: Pairs) -> Floats:
        """From 0 to 1: how much nearer the two are than their crowds.

        The cosine alone would not do: to an encoder, all names that it does not know are alike.
        """
        cosines = vector_products(self._vectors[0], self._vectors[1], pairs)
        crowd = (self._crowds[0][pairs.left] + self._crowds[1][pairs.right]) / 2
        return ratio(cosines - crowd, (1 - crowd).clip(tuning.LEAST_ROOM)).clip(0, 1)


def _entity_vectors(side: Side, table: ValueTable) -> Vectors:
    """The sum of an entity's texts, in which a rare one weighs more. Zero if it has none."""
    weights = sum(
        sparse.csr_array(
            (
                each.closeness / np.sqrt(each.sharers),
                (each.entities, table.vector_rows[each.values]),
            ),
            (len(side), len(table.vectors)),
            np.float32,
        )
        for each in own_texts(side, table)
    )
    vectors = unit_vectors(weights @ table.vectors)
    has_text = vectors.any(axis=1)
    # What all entities of a graph share is its language and its topic.
    vectors[has_text] -= vectors.sum(axis=0) / (has_text.sum() + tuning.SMALLEST_POPULATION)
    return unit_vectors(vectors)
