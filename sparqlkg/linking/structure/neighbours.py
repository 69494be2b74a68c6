"""What linked neighbours say about each pair once links have spread, without any circle."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sparqlkg.graph.run import Run
from sparqlkg.linking import tuning
from sparqlkg.linking.decision.features import Features
from sparqlkg.linking.decision.ranking import NeighbourPair, Ranking, Structure
from sparqlkg.linking.scoring import Dataset
from sparqlkg.linking.structure.edges import Edges
from sparqlkg.linking.structure.grounding import NEVER, ground
from sparqlkg.linking.structure.spreading import Spreading, best_rival, mutual_best, needed_support
from sparqlkg.model.linker import Comparison
from sparqlkg.shared.arrays import Floats, Ints, Pairs, highest, ranks, ratio, totals, union


def with_neighbours(run: Run, dataset: Dataset, ranking: Ranking) -> Ranking:
    """The same ranking if either graph has no edges, or if no link is there to spread from."""
    left, right = map(Edges, dataset.sides)
    if not (len(left) and len(right)):
        return ranking
    seeds = ranking.pairs.take(mutual_best(ranking.pairs, ranking.scores, ranking.scores > 0))
    if not seeds.size:
        return ranking
    return _Neighbours(Spreading(run, dataset, (left, right), ranking, seeds)).ranking


class _Neighbours(Structure):
    """A pair counts the links that came before any link of its own two entities."""

    def __init__(self, spread: Spreading) -> None:
        self._edges, self._rates, self._links = spread.edges, spread.rates, spread.links
        self._naming, self._whole = spread.naming, spread.support
        ranking, support, links = spread.ranking, spread.support, spread.links
        pairs, base, relief = ranking.pairs, ranking.linker.base, spread.relief
        weights, alone = spread.weights(pairs, support), ranking.scores + relief
        rivals = best_rival(pairs, alone + totals(support.pairs, weights, pairs.size), base)
        at, givers = pairs.find(links), links.find(support.links(self._edges))
        takers = links.find(pairs)[support.pairs]
        is_inner = takers >= 0
        needs = needed_support(ranking.scores, alone, base)
        grounding = ground(
            (alone - rivals)[at], needs[at], givers[is_inner], takers[is_inner], weights[is_inner]
        )
        limits = np.full(pairs.size, NEVER)
        for own, ends, linked in zip(self._edges, pairs, links, strict=True):
            turns = np.full(own.entities, NEVER)
            turns[linked] = grounding.turns
            limits = np.minimum(limits, turns[ends])
        counts = grounding.turns[givers] < limits[support.pairs]
        self._support, self._weights = support.take(counts), weights[counts]
        self._sureness = grounding.leads[givers[counts]]
        from_neighbours = totals(self._support.pairs, self._weights, pairs.size)
        self.ranking = replace(
            ranking, from_neighbours=from_neighbours, relief=relief, structure=self
        )

    def evidence(self, at: Ints) -> Iterator[NeighbourPair]:
        """The strongest few."""
        support = self._support
        numbers = np.full(max(self.ranking.pairs.size, at.max() + 1), -1)
        numbers[at] = np.arange(len(at))
        rows = np.flatnonzero(numbers[support.pairs] >= 0)
        rows = rows[ranks(support.pairs[rows], self._weights[rows]) < tuning.MOST_NEIGHBOURS]
        left, right = (
            own.neighbours(x[rows]) for own, x in zip(self._edges, support[1:], strict=True)
        )
        for number, *both, weight in zip(
            numbers[support.pairs[rows]].tolist(),
            left,
            right,
            self._weights[rows].tolist(),
            strict=True,
        ):
            yield NeighbourPair(number, both[0], both[1], 1.0, weight)

    @property
    def relations(self) -> tuple[Comparison, ...]:
        return self._rates.corresponding(self._edges)

    def features(self, at: Ints) -> Features:
        support, edges, pairs = self._support, self._edges, self.ranking.pairs
        size, weights = pairs.size, self._weights
        sums, rates = totals(support.pairs, weights, size), self._rates.of(support.relations(edges))
        fan_outs = np.maximum(*(x.fan_outs[y] for x, y in zip(edges, support[1:], strict=True)))

        def mean(amounts: Floats) -> Floats:
            found = ratio(totals(support.pairs, weights * amounts, size), sums)
            return np.where(sums > 0, found, np.nan)[at]

        def neighbours(rows: Ints, edge: Ints) -> Floats:
            owners = union(Pairs(rows, edges[0].stops[edge])).left
            return np.bincount(owners, minlength=size).astype(np.float64)

        agreeing = neighbours(support.pairs, support.left)
        adjacent = neighbours(self._whole.pairs, self._whole.left)
        linked = np.array(
            [x.among(y)[z] for x, y, z in zip(edges, self._links, pairs, strict=True)]
        )
        degrees = np.array([own.degrees[ends] for own, ends in zip(edges, pairs, strict=True)])
        disagreeing, links = np.sort(linked - adjacent, axis=0), pairs.find(self._links)
        is_supported = agreeing[links] > 0
        of_run = {
            "run: naming": self._naming,
            "run: links with neighbours": is_supported.sum() / (len(links) + 1),
            # Chance gives links that hang on one neighbour, but hardly a closed loop.
            "run: links with several": (agreeing[links] > 1).sum() / (is_supported.sum() + 2),
            "run: neighbours that agree": (adjacent[links].sum() + 1)
            / (linked.min(axis=0)[links].sum() + 2),
            "run: share spread": len(links) / min(each.entities for each in edges),
        }
        sureness = self._sureness.clip(-tuning.FIRM_LEAD, 4 * tuning.FIRM_LEAD)
        return {
            "score of values": self.ranking.scores[at].clip(max=100),
            "relief": self.ranking.relief[at],
            "neighbours that agree": agreeing[at],
            "neighbours that disagree, least": disagreeing[0, at],
            "neighbours that disagree, most": disagreeing[1, at],
            "share that disagree": ratio(disagreeing[0], disagreeing[0] + agreeing)[at],
            "strongest neighbour": highest(support.pairs, weights, 0, size)[at],
            "rate of relations": mean(rates),
            "fan-out": mean(np.log(fan_outs)),
            "sureness of neighbours": mean(sureness),
            "edges, least": degrees.min(axis=0)[at].astype(np.float64),
            "edges, ratio": np.abs(np.diff(np.log1p(degrees[:, at]), axis=0))[0],
            **{name: np.full(len(at), value) for name, value in of_run.items()},
        }
