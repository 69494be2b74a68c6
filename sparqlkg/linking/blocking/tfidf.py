"""Likeness: TF-IDF of two whole descriptions, which needs no knowledge of their properties."""

import math
from functools import partial

import numpy as np
from scipy import sparse

from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.meanings import Meanings
from sparqlkg.linking.blocking.pieces import by_pieces, weighed_pieces
from sparqlkg.linking.describe.columns import Side
from sparqlkg.linking.describe.value_table import ValueTable
from sparqlkg.linking.pairwise import Remembered, in_parts
from sparqlkg.parallel.executor import Executor
from sparqlkg.shared.arrays import (
    Floats,
    Ints,
    Matrix,
    Pairs,
    Resemblance,
    incidence,
    joined,
    narrowed,
    row_products,
    scale_columns,
    union,
)


def word_matrices(sides: tuple[Side, Side], table: ValueTable) -> tuple[Matrix, Matrix]:
    """For each side, how closely each entity holds each word."""
    present = np.zeros((2, len(table.vocabulary)))
    for end, side in enumerate(sides):
        is_held = np.zeros(table.size, bool)
        for column in side.columns.values():
            is_held[column.values] = True
        present[end, table.words[is_held].indices] = 1
    matrices = []
    for end, side in enumerate(sides):
        parts, shortest = [], min(map(len, side.columns))
        # A much smaller graph cannot be expected to have all of a larger one's words.
        surplus = max(len(side) / len(sides[1 - end]), 1)
        for column in side.columns.values():
            is_nearest = len(column.path) == shortest
            if column.closeness < tuning.LEAST_CLOSENESS and not is_nearest:
                continue
            cells = table.cells_of(column)
            familiarity = present[1 - end, cells & 0xFFFFFFFF].mean() * surplus
            familiarity = min(max(familiarity, tuning.LEAST_FAMILIARITY), 1)
            # A long text must not drown a name.
            brevity = min(tuning.SHORT_TEXT * len(column.values) / len(cells), 1)
            weight = column.closeness * math.sqrt(familiarity * brevity)
            if weight >= tuning.LEAST_CLOSENESS or is_nearest:
                parts.append((cells, weight))
        matrices.append(_largest(parts, (len(side), len(table.vocabulary))))
    return matrices[0], matrices[1]


def _largest(parts: list[tuple[Ints, float]], shape: tuple[int, int]) -> Matrix:
    """The matrix in which each cell has the largest weight of any part that has it."""
    places = np.concatenate([cells for cells, _ in parts])
    weights = np.repeat(np.array([x for _, x in parts], np.float32), [len(x) for x, _ in parts])
    order = np.argsort(places, kind="stable")  # each part is in order, which this sort exploits
    firsts = np.flatnonzero(np.diff(places[order], prepend=-1))
    largest, places = np.maximum.reduceat(weights[order], firsts), places[order[firsts]]
    starts = np.append(0, np.cumsum(np.bincount(places >> 32, minlength=shape[0])))
    return narrowed(sparse.csr_array((largest, places & 0xFFFFFFFF, starts), shape))


def rarities(holders: Floats, entities: int) -> Floats:
    """A key that no pair shares weighs as much as a key of one pair."""
    return np.asarray(np.log1p(entities / np.maximum(holders.sum(axis=0), 2)))


class Likeness:
    """`words` and `holders` are as `word_matrices` and the join on them give them."""

    def __init__(
        self,
        executor: Executor,
        sides: tuple[Side, Side],
        table: ValueTable,
        words: tuple[Matrix, Matrix],
        holders: Floats,
    ) -> None:
        self._executor, self._sides, self._table = executor, sides, table
        self.is_shared = holders[0] > 0
        # A word that only one side uses is not in the join, but it may be mere boilerplate there.
        elsewhere = [np.bincount(side.indices, minlength=side.shape[1]) for side in words]
        self.rarity = rarities(
            np.where(self.is_shared, holders, elsewhere), len(sides[0]) + len(sides[1])
        )
        self.by_words = executor.spill(Resemblance(*(scale_columns(x, self.rarity) for x in words)))
        self.words = self.by_words.left, self.by_words.right
        self._traits = (sides[0].strata.traits, sides[1].strata.traits)
        self._strata = (sides[0].strata.of, sides[1].strata.of)
        self._pieces = executor.spill(weighed_pieces(table.vocabulary))
        self.meanings = Meanings(sides, table) if len(table.vectors) else None
        self._remembered = Remembered(self._in_parts, is_symmetric=sides[0] is sides[1])

    def roughly(self, pairs: Pairs) -> Floats:
        """Quick enough for every pair that a join gives."""
        by_words = in_parts(self._executor, self.by_words.of, pairs, "Shortlisting")
        return by_words * self.stratum_factor(pairs)

    def of(self, pairs: Pairs) -> Floats:
        """From 0 to 1. Words weigh by their rarity, and their pieces make up for typos."""
        return self._remembered(pairs)

    def _in_parts(self, pairs: Pairs) -> Floats:
        both = partial(_mean_of, self.by_words, self._pieces)
        return self.with_meaning(in_parts(self._executor, both, pairs, "Comparing words"), pairs)

    def with_meaning(self, by_words: Floats, pairs: Pairs) -> Floats:
        """With an encoder, words that differ may still mean the same."""
        if not self.meanings:
            return by_words
        return by_words + (1 - by_words) * tuning.TRANSLATED * self.meanings.of(pairs)

    def shared(self, pairs: Pairs) -> Floats:
        """The weight of the words that both have, by how closely they hold them."""
        return row_products(*self.words, pairs)

    def own_words_factor(self, pairs: Pairs) -> Floats:
        """A factor up to 1 that tells an entity's partner from that partner's neighbours.

        They all reach the same values, but only the partner has some of them as its own.
        """
        rows = map(partial(_own_words, self._table), self._sides, pairs)
        by_own = Resemblance(*(scale_columns(each, self.rarity) for each in rows))
        own = self.with_meaning(by_own.of(pairs), pairs)
        return _from(tuning.WITHOUT_OWN_WORDS, np.minimum(own / tuning.OWN_LIKENESS, 1))

    def stratum_factor(self, pairs: Pairs) -> Floats:
        """A factor up to 1 for strata that have the same name or the same properties."""
        shared = [
            [len(a & b) / max(len(a | b), 1) for b in self._traits[1]] for a in self._traits[0]
        ]
        factors = _from(tuning.WITHOUT_COMMON_TRAITS, np.sqrt(shared))
        if factors.size == 1:
            return np.broadcast_to(factors[0], pairs.size)
        return np.asarray(factors[self._strata[0][pairs.left], self._strata[1][pairs.right]])


def _mean_of(by_words: Resemblance, pieces: Matrix, pairs: Pairs) -> Floats:
    return (by_words.of(pairs) + by_pieces((by_words.left, by_words.right), pieces, pairs)) / 2


def _from(least: float, shares: Floats) -> Floats:
    return least + (1 - least) * shares


def _own_words(table: ValueTable, side: Side, wanted: Ints) -> Matrix:
    is_wanted = np.zeros(len(side), bool)
    is_wanted[wanted] = True
    own = [column.only(is_wanted) for path, column in side.columns.items() if len(path) == 1]
    entities, values = joined(union(), *(Pairs(each.entities, each.values) for each in own))
    return (narrowed(incidence(entities, values, (len(side), table.size))) @ table.words).sign()
