"""How a saved linker of version 1 uses neighbours: by fixed weights, in rounds.

The firm links of one round are evidence in the next, and keep the belief that made them firm.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.candidates import Candidates
from sparqlkg.linking.blocking.second_look import open_entities, overlooked, sharing_keys
from sparqlkg.linking.decision.assignment import assign, firm_links
from sparqlkg.linking.decision.ranking import (
    Neighbour,
    NeighbourPair,
    Ranking,
    Structure,
    unranked,
)
from sparqlkg.linking.describe.columns import Column, Columns, Side
from sparqlkg.linking.scoring import DECISIVE, Dataset, Scorer, weights_of
from sparqlkg.model.linker import BY_NEIGHBOURS, Linker
from sparqlkg.model.links import PropertyPath
from sparqlkg.shared.arrays import Ints, Mask, Matrix, Pairs, incidence, joined, ranks, union
from sparqlkg.shared.texts import Texts


def rank_in_rounds(scorer: Scorer, candidates: Candidates, linker: Linker) -> Ranking:
    dataset = scorer.dataset
    rounds = _Rounds(dataset, unranked(linker, scorer.pairs, scorer.scores(linker)))
    rounds.settle(0, ({}, {}))
    uses_neighbours = any(each.measure == BY_NEIGHBOURS for each in linker.comparisons)
    width = sum(map(len, dataset.sides))

    def things(column: Column, entities: int) -> Matrix:
        return incidence(column.entities, column.values, (entities, width))

    for turn in range(1, tuning.SPREADING_ROUNDS if uses_neighbours else 2):
        links = rounds.links_before(turn)
        neighbours = _neighbour_columns(dataset.sides, links) if uses_neighbours else ({}, {})
        is_open = open_entities(dataset, linker, links)
        found = sharing_keys(candidates, linker, neighbours, things, is_open, linked=True)
        if turn == 1:
            found = union(found, overlooked(dataset, candidates, linker, links, is_open))
        rounds.add(found.take(~found.among(rounds.ranking.pairs)))
        if not rounds.settle(turn, neighbours):
            break
    return replace(rounds.ranking, structure=rounds)


class _Rounds(Structure):
    def __init__(self, dataset: Dataset, ranking: Ranking) -> None:
        self._dataset, self.ranking = dataset, ranking
        self._turns = np.zeros(ranking.pairs.size, np.int64)
        """The last round in which each pair was scored."""
        self._is_firm: Mask = np.zeros(ranking.pairs.size, bool)

    def links_before(self, turn: int) -> Pairs:
        return self.ranking.pairs.take(self._is_firm & (self._turns < turn))

    def add(self, pairs: Pairs) -> None:
        scores = Scorer(self._dataset, pairs).scores(self.ranking.linker)
        self.ranking = self.ranking.with_pairs(pairs, scores)
        self._turns = np.append(self._turns, np.zeros(pairs.size, np.int64))
        self._is_firm = np.append(self._is_firm, np.zeros(pairs.size, bool))

    def settle(self, turn: int, neighbours: tuple[Columns, Columns]) -> bool:
        """Assign the pairs that are still open. Tells whether any became firm."""
        dataset, ranking = self._dataset, self.ranking
        linker, duplicated = ranking.linker, dataset.duplicated(ranking.linker)
        pairs, links = ranking.pairs, self.links_before(turn)
        is_free = np.ones(pairs.size, bool)
        for end in (0, 1):
            is_free &= duplicated[1 - end][pairs[1 - end]] | ~np.isin(pairs[end], links[end])
        at = np.flatnonzero(is_free & ~self._is_firm)
        own, scores = pairs.take(at), ranking.scores[at]
        for comparison, agreement in Scorer(dataset, own).parts(linker, neighbours):
            scores[agreement.pairs] += weights_of(comparison, agreement)
        # The firm links take part, since they tell what share of each stratum has a partner.
        beliefs, priors = assign(
            _groups(dataset, neighbours),
            joined(own, links),
            np.append(scores, np.full(links.size, DECISIVE)),
            duplicated,
        )
        ranking.beliefs[~self._is_firm] = 0
        ranking.beliefs[at], ranking.priors[at] = beliefs[: len(at)], priors[: len(at)]
        ranking.beliefs[pairs.among(dataset.known_same)] = 1
        ranking.from_neighbours[at] = scores - ranking.scores[at]
        self._turns[at] = turn
        firm = at[firm_links(dataset, linker, own, scores, ranking.beliefs[at])]
        self._is_firm[firm] = True
        return bool(len(firm))

    def evidence(self, at: Ints) -> Iterator[NeighbourPair]:
        sides, linker = self._dataset.sides, self.ranking.linker
        turns = np.append(self._turns, 0)[at.clip(max=len(self._turns))]
        for turn in np.unique(turns[turns > 0]).tolist():
            columns = _neighbour_columns(sides, self.links_before(turn))
            numbers = np.flatnonzero(turns == turn)
            scorer = Scorer(self._dataset, self.ranking.pairs.take(at[numbers]))
            for comparison, agreement in scorer.parts(linker, columns):
                paths = comparison.left, comparison.right
                left, right = (
                    _neighbours(sides[end], columns[end][paths[end]], agreement.entries[end])
                    for end in (0, 1)
                )
                yield from map(
                    NeighbourPair,
                    numbers[agreement.pairs].tolist(),
                    left,
                    right,
                    agreement.similarity.tolist(),
                    weights_of(comparison, agreement).tolist(),
                )


def _neighbours(side: Side, column: Column, entries: Ints) -> list[Neighbour]:
    rows = zip(column.terms.take(entries), column.sharers[entries].tolist(), strict=True)
    return [Neighbour(column.path, side.steps[column.path], *row) for row in rows]


def _groups(dataset: Dataset, neighbours: tuple[Columns, Columns]) -> list[list[Ints]]:
    """Within a stratum, those with a linked neighbour are more likely to have a partner."""
    groups = []
    for side, columns in zip(dataset.sides, neighbours, strict=True):
        has_linked = np.zeros(len(side), bool)
        for path, column in columns.items():
            has_linked[column.holders] |= len(path) == 1
        groups.append([side.strata.of, 2 * side.strata.of + has_linked])
    return groups


def _neighbour_columns(sides: tuple[Side, Side], links: Pairs) -> tuple[Columns, Columns]:
    """A column for each path to other entities. Linked neighbours have the same value in it."""
    split = len(sides[0])
    size = split + len(sides[1])
    _, things = connected_components(incidence(links.left, split + links.right, (size, size)))
    things = np.where(np.bincount(things)[things] > 1, things, -1).astype(np.int64)
    left, right = (
        {path: column for path in side.neighbours if (column := _column(side, path, own))}
        for side, own in zip(sides, (things[:split], things[split:]), strict=True)
    )
    return left, right


def _column(side: Side, path: PropertyPath, things: Ints) -> Column | None:
    entities, neighbours = side.neighbours[path]
    keep = np.flatnonzero(things[neighbours] >= 0)
    keep = keep[
        ranks(entities[keep], -things[neighbours[keep]].astype(np.float64)) < tuning.MOST_VALUES
    ]
    if not len(keep):
        return None
    closeness = 1.0 if len(path) == 1 else tuning.FADE_TO_OTHER
    terms = Texts(side.terms[neighbours[keep]])
    population = int(np.count_nonzero(np.diff(entities))) + 1
    return Column(path, closeness, entities[keep], things[neighbours[keep]], terms, population)
