"""Candidate pairs within one side."""

import numpy as np

from sparqlkg.graph.run import Run
from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.candidates import second_keys, without_faint
from sparqlkg.linking.blocking.key_join import join_on_rare_keys
from sparqlkg.linking.blocking.tfidf import Likeness, word_matrices
from sparqlkg.linking.clustering.pairs import best_between, between_clusters, mirrored, sizes_of
from sparqlkg.linking.describe.columns import Side
from sparqlkg.linking.describe.value_table import ValueTable
from sparqlkg.linking.pairwise import Remembered, unordered
from sparqlkg.shared.arrays import (
    Floats,
    Ints,
    Mask,
    Pairs,
    highest,
    is_top,
    joined,
    only_rows,
    ranks,
    row_sums,
    scale_columns,
    union,
)


class Neighbourhood:
    """All pairs that the joins gave. The shortlist depends on the clusters, so it comes later.

    An entity is no candidate for another of its source in `origins`.
    """

    def __init__(self, run: Run, side: Side, table: ValueTable, origins: Pairs) -> None:
        self._run, self._sources = run, -np.arange(1, len(side) + 1)
        self._sources[origins.left] = origins.right
        self._pairs, self._scores = union(), np.empty(0)
        words = word_matrices((side, side), table)
        self._keys = without_faint(words[0])
        pairs, holders = join_on_rare_keys(run, (self._keys, self._keys))
        self.likeness = Likeness(run.executor, (side, side), table, words, holders)
        self._own_words_factor = Remembered(self.likeness.own_words_factor)
        related = union(unordered(joined(union(), *side.neighbours.values())))
        self.parts = related.take(self.likeness.own_words_factor(related) < 1)
        """Neighbours with no words of their own in common, such as a person and their address.
        Each has the other's values, and would pass for its copy."""
        self._add(pairs)
        ends = np.concatenate(self._pairs)
        best = highest(ends, np.tile(self._scores, 2), 0, len(side))
        unsettled = [best < tuning.SETTLED_LIKENESS, np.zeros(len(side), bool)]
        keys, _ = second_keys(self.likeness, table.vocabulary, unsettled)
        self._add(join_on_rare_keys(run, (keys, keys))[0])
        self._add(self._in_crowds())

    def affinity(self, pairs: Pairs, spans: Ints) -> Floats:
        """What clusters go by before anything is learned."""
        return self.likeness.of(pairs) * self._own_words_factor(pairs)

    def between(self, labels: Ints) -> Pairs:
        """For each cluster, one pair that leads to each of the few others that are most alike."""
        if (key := labels.tobytes()) not in self._shortlists:
            self._shortlists[key] = self._shortlist(labels)
        return self._shortlists[key]

    def _shortlist(self, labels: Ints) -> Pairs:
        at = best_between(labels, self._pairs, self._scores)
        ends = unordered(Pairs(*(labels[each[at]] for each in self._pairs)))
        is_free = ~ends.among(between_clusters(labels, self.parts))
        at, ends = at[is_free], ends.take(is_free)
        return self._pairs.take(at[_is_near(ends, self._scores[at], tuning.CANDIDATES)])

    def look_again(self, labels: Ints) -> None:
        """The words of a large cluster are rare again, once a single member stands for it."""
        is_first = labels == np.arange(len(labels))
        is_large = sizes_of(labels) > tuning.CANDIDATES
        if is_large.any():
            keys = only_rows(self._keys, is_first & is_large), only_rows(self._keys, is_first)
            self._add(join_on_rare_keys(self._run, keys)[0])

    def _in_crowds(self) -> Pairs:
        """The words of a large cluster are too common to join on. Their first holders are few."""
        keys = self._keys.sign()
        is_common = np.bincount(keys.indices, minlength=keys.shape[1]) > tuning.CROWD
        common = scale_columns(keys, is_common.astype(np.float64))
        crowded = only_rows(common, row_sums(common) >= tuning.TYPICAL * np.diff(keys.indptr))
        first = crowded.tocoo()
        first.data *= ranks(first.col.astype(np.int64), -first.row.astype(np.float64)) < 2
        first.eliminate_zeros()
        return join_on_rare_keys(self._run, (first.tocsr(), crowded))[0]

    def _add(self, pairs: Pairs) -> None:
        pairs = union(unordered(pairs))
        pairs = pairs.take(self._sources[pairs.left] != self._sources[pairs.right])
        pairs = pairs.take(~pairs.among(joined(self.parts, self._pairs)))
        scores = self.likeness.roughly(pairs)
        kept = _is_near(pairs, scores, 3 * tuning.CANDIDATES)
        self._shortlists: dict[bytes, Pairs] = {}
        self._pairs = joined(self._pairs, pairs.take(kept))
        self._scores = np.append(self._scores, scores[kept])


def _is_near(pairs: Pairs, scores: Floats, length: int) -> Mask:
    """Whether each pair is among the best so many of either of its entities."""
    is_near = is_top(mirrored(pairs).left, np.tile(scores, 2), length)
    return np.asarray(is_near.reshape(2, -1).any(axis=0))
