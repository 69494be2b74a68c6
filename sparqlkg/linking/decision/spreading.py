"""Ranks the candidates in rounds. The firm links of one round are evidence in the next.

A pair is never supported by a link that it has itself supported, since a firm link keeps the
score and the belief of the round that made it firm.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.candidates import Candidates
from sparqlkg.linking.decision.assignment import assign, choose
from sparqlkg.linking.describe.columns import Column, Columns
from sparqlkg.linking.learning.relations import learn_neighbours, neighbour_columns
from sparqlkg.linking.scoring import DECISIVE, Dataset, Scorer, weights_of
from sparqlkg.model.linker import BY_NEIGHBOURS, Linker
from sparqlkg.shared.arrays import (
    Floats,
    Ints,
    Mask,
    Matrix,
    Pairs,
    distinct,
    incidence,
    joined,
    totals,
    union,
)


@dataclass
class Ranking:
    """An entry in each array for each pair that was considered."""

    linker: Linker
    pairs: Pairs
    scores: Floats
    """From values and classes, without neighbours and priors."""
    from_neighbours: Floats
    priors: Floats
    beliefs: Floats
    """By belief propagation, in which pairs compete for their entities."""
    rounds: Ints
    """The last round in which the pair was scored."""
    is_firm: Mask

    def links_before(self, turn: int) -> Pairs:
        return self.pairs.take(self.is_firm & (self.rounds < turn))

    def add(self, pairs: Pairs, scores: Floats) -> None:
        zeros = np.zeros(pairs.size)
        self.pairs = joined(self.pairs, pairs)
        self.scores = np.append(self.scores, scores)
        self.priors, self.beliefs = np.append(self.priors, zeros), np.append(self.beliefs, zeros)
        self.from_neighbours = np.append(self.from_neighbours, zeros)
        self.rounds = np.append(self.rounds, zeros.astype(np.int64))
        self.is_firm = np.append(self.is_firm, zeros.astype(bool))


def spread_links(
    scorer: Scorer, candidates: Candidates, linker: Linker, *, learning: bool
) -> Ranking:
    """If `learning`, the linker also learns which relations correspond."""
    dataset = scorer.dataset
    nothing = np.empty(0)
    ranking = Ranking(
        linker, union(), nothing, nothing, nothing, nothing, nothing.astype(np.int64), nothing > 0
    )
    ranking.add(scorer.pairs, scorer.scores(linker))
    _settle(dataset, ranking, 0, ({}, {}))
    if learning:
        relations = learn_neighbours(dataset, linker, ranking.links_before(1))
        ranking.linker = replace(linker, comparisons=linker.comparisons + relations)
    uses_neighbours = any(each.measure == BY_NEIGHBOURS for each in ranking.linker.comparisons)
    for turn in range(1, tuning.SPREADING_ROUNDS if uses_neighbours else 2):
        links = ranking.links_before(turn)
        neighbours = neighbour_columns(dataset.sides, links) if uses_neighbours else ({}, {})
        is_open = _open_entities(dataset, ranking.linker, links)
        found = _sharing_neighbours(dataset, candidates, ranking.linker, neighbours, is_open)
        if turn == 1:
            found = union(found, _overlooked(dataset, candidates, linker, links, is_open))
        found = found.take(~found.among(ranking.pairs))
        ranking.add(found, Scorer(dataset, found).scores(linker))
        if not _settle(dataset, ranking, turn, neighbours):
            break
    return ranking


def _settle(
    dataset: Dataset, ranking: Ranking, turn: int, neighbours: tuple[Columns, Columns]
) -> bool:
    """Assign the pairs that are still open. Tells whether any became firm."""
    duplicated = dataset.duplicated(ranking.linker)
    pairs, links = ranking.pairs, ranking.links_before(turn)
    is_known = pairs.among(dataset.known_same)
    is_free = np.ones(pairs.size, bool)
    for end in (0, 1):
        is_free &= duplicated[1 - end][pairs[1 - end]] | ~np.isin(pairs[end], links[end])
    at = np.flatnonzero(is_free & ~ranking.is_firm)
    scores = ranking.scores[at]
    for comparison, agreement in Scorer(dataset, pairs.take(at)).parts(ranking.linker, neighbours):
        scores[agreement.pairs] += weights_of(comparison, agreement)
    # The firm links take part, since they tell what share of each stratum has a partner.
    everyone = joined(pairs.take(at), links)
    beliefs, priors = assign(
        _groups(dataset, neighbours),
        everyone,
        np.append(scores, np.full(links.size, DECISIVE)),
        duplicated,
    )
    ranking.beliefs[~ranking.is_firm] = 0
    ranking.beliefs[at], ranking.priors[at] = beliefs[: len(at)], priors[: len(at)]
    ranking.beliefs[is_known] = 1
    ranking.rounds[at] = turn
    ranking.from_neighbours[at] = scores - ranking.scores[at]
    # A pair that is likely only because nothing else is left must not vouch for others.
    earned = ranking.beliefs[at] * (scores > ranking.linker.base / 2)
    firm = at[choose(pairs.take(at), earned, tuning.FIRM, duplicated) | is_known[at]]
    ranking.is_firm[firm] = True
    return bool(len(firm))


def _groups(dataset: Dataset, neighbours: tuple[Columns, Columns]) -> list[list[Ints]]:
    """Within a stratum, those with a linked neighbour are more likely to have a partner."""
    groups = []
    for side, columns in zip(dataset.sides, neighbours, strict=True):
        has_linked = np.zeros(len(side), bool)
        for path, column in columns.items():
            has_linked[column.holders] |= len(path) == 1
        groups.append([side.strata.of, 2 * side.strata.of + has_linked])
    return groups


def _open_entities(dataset: Dataset, linker: Linker, links: Pairs) -> list[Mask]:
    """Those without a link, and those whose partner may have copies."""
    duplicated = dataset.duplicated(linker)
    return [
        ~np.isin(np.arange(len(side)), links[end][~duplicated[1 - end][links[1 - end]]])
        for end, side in enumerate(dataset.sides)
    ]


def _sharing_neighbours(
    dataset: Dataset,
    candidates: Candidates,
    linker: Linker,
    neighbours: tuple[Columns, Columns],
    is_open: list[Mask],
) -> Pairs:
    width = len(dataset.sides[0]) + len(dataset.sides[1])

    def things(column: Column, entities: int) -> Matrix:
        return incidence(column.entities, column.values, (entities, width))

    return _sharing(candidates, linker, neighbours, things, is_open, linked=True)


def _overlooked(
    dataset: Dataset, candidates: Candidates, linker: Linker, links: Pairs, is_open: list[Mask]
) -> Pairs:
    """Where most of a stratum is linked, the rest is few, so even common words can be joined."""
    wanted = []
    for side, ends, own in zip(dataset.sides, links, is_open, strict=True):
        linked = totals(
            side.strata.of[np.unique(ends)], np.ones(len(np.unique(ends))), len(side.strata)
        )
        wanted.append(
            own & (linked >= tuning.MOSTLY_LINKED * np.bincount(side.strata.of))[side.strata.of]
        )
    left, right = (
        {path: each for path, each in side.columns.items() if each.closeness >= tuning.CLOSE_PATH}
        for side in dataset.sides
    )
    return _sharing(
        candidates, linker, (left, right), dataset.comparer.table.words_of, wanted, linked=False
    )


def _sharing(
    candidates: Candidates,
    linker: Linker,
    columns: tuple[Columns, Columns],
    keys_of: Callable[[Column, int], Matrix],
    wanted: list[Mask],
    *,
    linked: bool,
) -> Pairs:
    """Candidates among the wanted entities, by keys that they share in corresponding columns."""
    both = [
        (columns[0][each.left], columns[1][each.right])
        for each in linker.comparisons
        if (each.measure == BY_NEIGHBOURS) == linked
        and each.left in columns[0]
        and each.right in columns[1]
    ]
    if not (both and wanted[0].any() and wanted[1].any()):
        return union()
    left, right = (
        sparse.hstack([keys_of(pair[end].only(own), len(own)) for pair in both], format="csr")
        for end, own in enumerate(wanted)
    )
    # Most keys of most columns are unused.
    used = distinct(left.indices, right.indices)
    return candidates.sharing((left[:, used], right[:, used]))
