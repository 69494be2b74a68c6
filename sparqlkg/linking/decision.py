"""Decides the links in rounds. The firm links of one round are evidence in the next.

A pair is never supported by a link that it has itself supported, since a firm link keeps the
score and the confidence of the round that made it firm.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from sparqlkg.linking.assignment import assign, choose
from sparqlkg.linking.candidates import Candidates
from sparqlkg.linking.columns import Column
from sparqlkg.linking.correspondence import Columns
from sparqlkg.linking.neighbours import learn_neighbours, neighbour_columns
from sparqlkg.linking.scoring import DECISIVE, Scorer, Space, weights_of
from sparqlkg.model.linker import Linker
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

_FIRM = 0.9
_MOST_ROUNDS = 30
_MOSTLY_LINKED = 0.6
_CLOSE = 0.25


@dataclass
class Decision:
    """An entry in each array for each pair that was considered."""

    linker: Linker
    pairs: Pairs
    scores: Floats
    """From values and classes, without neighbours and priors."""
    priors: Floats
    beliefs: Floats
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
        self.rounds = np.append(self.rounds, zeros.astype(np.int64))
        self.is_firm = np.append(self.is_firm, zeros.astype(bool))


def decide(scorer: Scorer, candidates: Candidates, linker: Linker, *, learning: bool) -> Decision:
    """If `learning`, the linker also learns which relations correspond."""
    space = scorer.space
    nothing = np.empty(0)
    decision = Decision(
        linker, union(), nothing, nothing, nothing, nothing.astype(np.int64), nothing > 0
    )
    decision.add(scorer.pairs, scorer.scores(linker))
    _settle(space, decision, 0, ({}, {}))
    if learning:
        relations = learn_neighbours(space, linker, decision.links_before(1))
        decision.linker = replace(linker, comparisons=linker.comparisons + relations)
    uses_neighbours = any(each.measure == "link" for each in decision.linker.comparisons)
    for turn in range(1, _MOST_ROUNDS if uses_neighbours else 2):
        links = decision.links_before(turn)
        neighbours = neighbour_columns(space.sides, links) if uses_neighbours else ({}, {})
        is_open = _open_entities(space, decision.linker, links)
        found = _sharing_neighbours(space, candidates, decision.linker, neighbours, is_open)
        if turn == 1:
            found = union(found, _overlooked(space, candidates, linker, links, is_open))
        found = found.take(~found.among(decision.pairs))
        decision.add(found, Scorer(space, found).scores(linker))
        if not _settle(space, decision, turn, neighbours):
            break
    return decision


def _settle(
    space: Space, decision: Decision, turn: int, neighbours: tuple[Columns, Columns]
) -> bool:
    """Assign the pairs that are still open. Tells whether any became firm."""
    duplicated = space.duplicated(decision.linker)
    pairs, links = decision.pairs, decision.links_before(turn)
    is_known = pairs.among(space.known_same)
    is_free = np.ones(pairs.size, bool)
    for end in (0, 1):
        is_free &= duplicated[1 - end][pairs[1 - end]] | ~np.isin(pairs[end], links[end])
    at = np.flatnonzero(is_free & ~decision.is_firm)
    scores = decision.scores[at]
    for comparison, agreement in Scorer(space, pairs.take(at)).parts(decision.linker, neighbours):
        scores[agreement.pairs] += weights_of(comparison, agreement)
    # The firm links take part, since they tell what share of each kind has a partner.
    everyone = joined(pairs.take(at), links)
    beliefs, priors = assign(
        _groups(space, neighbours),
        everyone,
        np.append(scores, np.full(links.size, DECISIVE)),
        duplicated,
    )
    decision.beliefs[~decision.is_firm] = 0
    decision.beliefs[at], decision.priors[at] = beliefs[: len(at)], priors[: len(at)]
    decision.beliefs[is_known] = 1
    decision.rounds[at] = turn
    # A pair that is likely only because nothing else is left must not vouch for others.
    earned = decision.beliefs[at] * (scores > decision.linker.base / 2)
    firm = at[choose(pairs.take(at), earned, _FIRM, duplicated) | is_known[at]]
    decision.is_firm[firm] = True
    return bool(len(firm))


def _groups(space: Space, neighbours: tuple[Columns, Columns]) -> list[list[Ints]]:
    """Within a kind, those with a linked neighbour are more likely to have a partner."""
    groups = []
    for side, columns in zip(space.sides, neighbours, strict=True):
        has_linked = np.zeros(len(side), bool)
        for path, column in columns.items():
            has_linked[column.holders] |= len(path) == 1
        groups.append([side.kinds.of, 2 * side.kinds.of + has_linked])
    return groups


def _open_entities(space: Space, linker: Linker, links: Pairs) -> list[Mask]:
    """Those without a link, and those whose partner may have copies."""
    duplicated = space.duplicated(linker)
    return [
        ~np.isin(np.arange(len(side)), links[end][~duplicated[1 - end][links[1 - end]]])
        for end, side in enumerate(space.sides)
    ]


def _sharing_neighbours(
    space: Space,
    candidates: Candidates,
    linker: Linker,
    neighbours: tuple[Columns, Columns],
    is_open: list[Mask],
) -> Pairs:
    width = len(space.sides[0]) + len(space.sides[1])

    def things(column: Column, entities: int) -> Matrix:
        return incidence(column.entities, column.values, (entities, width))

    return _sharing(candidates, linker, neighbours, things, is_open, linked=True)


def _overlooked(
    space: Space, candidates: Candidates, linker: Linker, links: Pairs, is_open: list[Mask]
) -> Pairs:
    """Where most of a kind is linked, the rest is few, so even its common words can be joined."""
    wanted = []
    for side, ends, own in zip(space.sides, links, is_open, strict=True):
        linked = totals(
            side.kinds.of[np.unique(ends)], np.ones(len(np.unique(ends))), len(side.kinds)
        )
        wanted.append(own & (linked >= _MOSTLY_LINKED * np.bincount(side.kinds.of))[side.kinds.of])
    left, right = (
        {path: each for path, each in side.columns.items() if each.closeness >= _CLOSE}
        for side in space.sides
    )
    return _sharing(
        candidates, linker, (left, right), space.comparer.table.words_of, wanted, linked=False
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
        if (each.measure == "link") == linked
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
