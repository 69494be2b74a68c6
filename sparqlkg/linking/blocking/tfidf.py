"""Likeness: TF-IDF of two whole descriptions, which needs no knowledge of their properties."""

import numpy as np
from scipy import sparse

from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.meanings import Meanings
from sparqlkg.linking.describe.columns import Side
from sparqlkg.linking.describe.value_table import ValueTable
from sparqlkg.shared.arrays import (
    Floats,
    Matrix,
    Pairs,
    incidence,
    joined,
    resemblances,
    row_products,
    row_sums,
    scale_columns,
    spread,
    union,
)

_CODE_POINTS = 0x110001


def word_matrices(sides: tuple[Side, Side], table: ValueTable) -> tuple[Matrix, Matrix]:
    """For each side, how closely each entity holds each word."""
    present = np.zeros((2, len(table.vocabulary)))
    for end, side in enumerate(sides):
        for column in side.columns.values():
            present[end, table.words[column.values].indices] = 1
    matrices = []
    for end, side in enumerate(sides):
        parts, shortest = [], min(map(len, side.columns))
        # A much smaller graph cannot be expected to have all of a larger one's words.
        surplus = max(len(side) / len(sides[1 - end]), 1)
        for column in side.columns.values():
            words = table.words_of(column, len(side))
            familiarity = np.clip(
                present[1 - end, words.indices].mean() * surplus, tuning.LEAST_FAMILIARITY, 1
            )
            # A long text must not drown a name.
            brevity = min(tuning.SHORT_TEXT * len(column.values) / words.nnz, 1)
            weight = column.closeness * np.sqrt(familiarity * brevity)
            if weight >= tuning.LEAST_CLOSENESS or len(column.path) == shortest:
                parts.append((words * weight).tocoo())
        matrices.append(_largest(parts, (len(side), len(table.vocabulary))))
    return matrices[0], matrices[1]


def _largest(parts: list[Matrix], shape: tuple[int, int]) -> Matrix:
    """The cell-wise maximum of many matrices."""
    rows, columns, cells = (
        np.concatenate([getattr(part, name) for part in parts]) for name in ("row", "col", "data")
    )
    places = rows.astype(np.int64) * shape[1] + columns
    order = np.lexsort((-cells, places))
    first = order[np.diff(places[order], prepend=-1) != 0]
    return sparse.csr_array((cells[first].astype(np.float32), (rows[first], columns[first])), shape)


def rarities(holders: Floats, entities: int) -> Floats:
    """A key that no pair shares weighs as much as a key of one pair."""
    return np.asarray(np.log1p(entities / np.maximum(holders.sum(axis=0), 2)))


class Likeness:
    """`words` and `holders` are as `word_matrices` and the join on them give them."""

    def __init__(
        self,
        sides: tuple[Side, Side],
        table: ValueTable,
        words: tuple[Matrix, Matrix],
        holders: Floats,
    ) -> None:
        self.is_shared = holders[0] > 0
        # A word that only one side uses is not in the join, but it may be mere boilerplate there.
        elsewhere = [np.bincount(side.indices, minlength=side.shape[1]) for side in words]
        self.rarity = rarities(
            np.where(self.is_shared, holders, elsewhere), len(sides[0]) + len(sides[1])
        )
        self.words = (scale_columns(words[0], self.rarity), scale_columns(words[1], self.rarity))
        self._own_words = [scale_columns(_own_words(side, table), self.rarity) for side in sides]
        self._traits = (sides[0].strata.traits, sides[1].strata.traits)
        self._strata = (sides[0].strata.of, sides[1].strata.of)
        pieces = pieces_of(table.vocabulary, tuning.PIECE)
        # A word weighs the same, however many pieces it has.
        pieces = sparse.diags_array(row_sums(pieces).astype(np.float32) ** -0.5) @ pieces
        self._pieces = [(side @ pieces).sorted_indices() for side in self.words]
        self.meanings = Meanings(sides, table) if len(table.vectors) else None

    def roughly(self, pairs: Pairs) -> Floats:
        """Quick enough for every pair that a join gives."""
        return resemblances(*self.words, pairs) * self.stratum_factor(pairs)

    def of(self, pairs: Pairs) -> Floats:
        """From 0 to 1. Words weigh by their rarity, and their pieces make up for typos."""
        by_pieces = resemblances(self._pieces[0], self._pieces[1], pairs)
        return self.with_meaning((resemblances(*self.words, pairs) + by_pieces) / 2, pairs)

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
        own = self.with_meaning(resemblances(self._own_words[0], self._own_words[1], pairs), pairs)
        return _from(tuning.WITHOUT_OWN_WORDS, np.minimum(own / tuning.OWN_LIKENESS, 1))

    def stratum_factor(self, pairs: Pairs) -> Floats:
        """A factor up to 1 for strata that have the same name or the same properties."""
        shared = [
            [len(a & b) / max(len(a | b), 1) for b in self._traits[1]] for a in self._traits[0]
        ]
        strata = self._strata[0][pairs.left], self._strata[1][pairs.right]
        return _from(tuning.WITHOUT_COMMON_TRAITS, np.sqrt(shared)[strata])


def _from(least: float, shares: Floats) -> Floats:
    return least + (1 - least) * shares


def _own_words(side: Side, table: ValueTable) -> Matrix:
    own = [column for path, column in side.columns.items() if len(path) == 1]
    entities, values = joined(union(), *(Pairs(each.entities, each.values) for each in own))
    return (incidence(entities, values, (len(side), table.size)) @ table.words).sign()


def pieces_of(words: list[str], size: int) -> Matrix:
    """A row for each word, and a column for each run of `size` characters, its ends marked."""
    padded = [f"<{word}>".ljust(size) for word in words]
    lengths = np.fromiter(map(len, padded), np.int64, len(padded))
    characters = np.frombuffer("".join(padded).encode("utf-32-le"), np.uint32).astype(np.uint64)
    rows, places = spread(lengths - size + 1)
    starts = (np.cumsum(lengths) - lengths)[rows] + places
    codes = np.zeros(len(rows), np.uint64)
    for offset in range(size):
        codes = codes * np.uint64(_CODE_POINTS) + characters[starts + offset]  # may wrap round
    distinct, columns = np.unique(codes, return_inverse=True)
    return incidence(rows, columns, (len(words), len(distinct)))
