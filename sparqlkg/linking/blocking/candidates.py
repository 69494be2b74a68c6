"""Candidate pairs: for each entity, the few most alike among those that share a rare key."""

from itertools import combinations

import numpy as np
from scipy import sparse

from sparqlkg.graph.run import Run
from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.key_join import Keys, join_on_rare_keys
from sparqlkg.linking.blocking.leaders import stratum_pairs
from sparqlkg.linking.blocking.pieces import pieces_of
from sparqlkg.linking.blocking.roles import has_roles, wrong_roles
from sparqlkg.linking.blocking.tfidf import Likeness, rarities, word_matrices
from sparqlkg.linking.describe.columns import Side
from sparqlkg.linking.describe.value_table import ValueTable
from sparqlkg.linking.pairwise import in_parts
from sparqlkg.shared.arrays import (
    Floats,
    Ints,
    Mask,
    Matrix,
    Pairs,
    Resemblance,
    distinct,
    is_top,
    only_rows,
    ranks,
    rows_with,
    scale_columns,
    union,
)
from sparqlkg.shared.texts import Texts


class Candidates:
    """`pairs` holds the first candidates. `sharing` finds more, on keys that learning gave."""

    def __init__(self, run: Run, sides: tuple[Side, Side], table: ValueTable) -> None:
        self._run, self._sides = run, sides
        words = word_matrices(sides, table)
        self._words = run.executor.spill((without_faint(words[0]), without_faint(words[1])))
        first = Keys(self._words)
        self._put_off = first.further
        self.likeness = Likeness(
            run.executor, sides, table, words, first.holders.astype(np.float64)
        )
        del words
        pairs = first.join(run, first.rare)
        scores = self.likeness.roughly(pairs)
        wide = is_shortlisted(pairs, scores, 3 * tuning.CANDIDATES)
        pairs, scores = pairs.take(wide), scores[wide]
        self._wrong_roles = np.empty(0, np.int64)
        if any(map(has_roles, sides)):
            own = scores * self.likeness.own_words_factor(pairs)
            self._wrong_roles = wrong_roles(sides, pairs, own, self.likeness.shared(pairs))
        in_role = self._in_role(pairs)
        pairs, scores = pairs.take(in_role), scores[in_role]
        # Where no rare word found a convincing partner, try pairs of words and pieces of words.
        unsettled = [np.ones(len(side), bool) for side in sides]
        for end, side in enumerate(unsettled):
            side[pairs[end][scores >= tuning.SETTLED_LIKENESS]] = False
        keys = second_keys(self.likeness, table.vocabulary, unsettled)
        self.pairs = union(pairs.take(is_shortlisted(pairs, scores)), self.sharing(keys))
        if meanings := self.likeness.meanings:
            self.pairs = union(self.pairs, meanings.pairs.take(self._in_role(meanings.pairs)))

    def further(self, is_open: list[Mask], step: int) -> Pairs:
        """Among the open entities, by one in so many of the words that the first join put off."""
        if not len(self._put_off):
            return union()
        keys = Keys((only_rows(self._words[0], is_open[0]), only_rows(self._words[1], is_open[1])))
        pairs = keys.join(self._run, self._put_off[::step])
        pairs = pairs.take(self._in_role(pairs))
        return pairs.take(is_shortlisted(pairs, self.likeness.roughly(pairs)))

    def sharing(self, keys: tuple[Matrix, Matrix]) -> Pairs:
        """For each entity, the few that share the most with it, among those with a rare key."""
        pairs, holders = join_on_rare_keys(self._run, keys)
        pairs = pairs.take(self._in_role(pairs))
        rarity = rarities(holders, len(self._sides[0]) + len(self._sides[1]))
        by_keys = Resemblance(*(scale_columns(each, rarity) for each in keys))
        scores = in_parts(self._run.executor, by_keys.of, pairs, "Shortlisting")
        return pairs.take(is_shortlisted(pairs, scores))

    def _in_role(self, pairs: Pairs) -> Mask:
        if not len(self._wrong_roles):
            return np.ones(pairs.size, bool)
        return ~np.isin(stratum_pairs(self._sides, pairs), self._wrong_roles)


def without_faint(words: Matrix) -> Matrix:
    """Leaves out what an entity holds only faintly beside its main words."""
    strongest = np.repeat(words.max(axis=1).toarray().ravel(), np.diff(words.indptr))
    keys = words.copy()
    keys.data[keys.data < tuning.FAINT_WORD * strongest] = 0
    keys.eliminate_zeros()
    return keys


def is_shortlisted(pairs: Pairs, scores: Floats, length: int = tuning.CANDIDATES) -> Mask:
    return is_top(pairs.left, scores, length) | is_top(pairs.right, scores, length)


def second_keys(
    likeness: Likeness, vocabulary: Texts, unsettled: list[Mask]
) -> tuple[Matrix, Matrix]:
    combined = [
        _word_pairs(words, likeness.is_shared, wanted)
        for words, wanted in zip(likeness.words, unsettled, strict=True)
    ]
    keys, numbers = np.unique(np.concatenate([x for _, x in combined]), return_inverse=True)
    columns = np.split(numbers, [len(combined[0][1])])
    sparse_words = [
        sparse.diags_array(
            (wanted & (np.diff(words.indptr) <= tuning.SHORT_TEXT)).astype(np.float32)
        )
        @ words
        for words, wanted in zip(likeness.words, unsettled, strict=True)
    ]
    needed = distinct(sparse_words[0].indices, sparse_words[1].indices)
    pieces = pieces_of(vocabulary.take(needed), tuning.KEY_PIECE)
    left, right = (
        sparse.hstack(
            [
                rows_with(np.bincount(entities, minlength=words.shape[0]), own, len(keys)),
                (words[:, needed] @ pieces).sign(),
            ],
            format="csr",
        )
        for (entities, _), own, words in zip(combined, columns, sparse_words, strict=True)
    )
    return left, right


def _word_pairs(words: Matrix, is_shared: Mask, wanted: Mask) -> tuple[Ints, Ints]:
    """Every two of each wanted entity's weightiest words: the entities, and a code for the two."""
    cells = words.tocoo()
    useful = wanted[cells.row] & is_shared[cells.col]
    entities, held = cells.row[useful].astype(np.int64), cells.col[useful]
    places = ranks(entities, cells.data[useful])
    top = places < tuning.WORDS_TO_COMBINE
    best = np.full((words.shape[0], tuning.WORDS_TO_COMBINE), -1)
    best[entities[top], places[top]] = held[top]
    both = np.sort(best[:, list(combinations(range(tuning.WORDS_TO_COMBINE), 2))], axis=2)
    exists = both[:, :, 0] >= 0
    return np.nonzero(exists)[0], both[exists][:, 0] * words.shape[1] + both[exists][:, 1]
