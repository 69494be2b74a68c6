"""Links spread from the seeds to their neighbours. Every link is decided afresh in each round."""

import numpy as np

from sparqlkg.graph.run import Run
from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.candidates import is_shortlisted
from sparqlkg.linking.blocking.key_join import join_on_rare_keys
from sparqlkg.linking.decision.ranking import Ranking
from sparqlkg.linking.scoring import DECISIVE, Dataset, Scorer
from sparqlkg.linking.structure.edges import Edges
from sparqlkg.linking.structure.rates import RateCounter
from sparqlkg.linking.structure.support import Support, combined, find_support
from sparqlkg.shared.arrays import Floats, Mask, Pairs, best_other, incidence, totals, union


class Spreading:
    """Its ranking grows as links spread. `support` is what `links` say for the ranking's pairs."""

    def __init__(
        self, run: Run, dataset: Dataset, edges: tuple[Edges, Edges], ranking: Ranking, seeds: Pairs
    ) -> None:
        self._run, self._dataset = run, dataset
        self.edges, self.ranking = edges, ranking
        self.support, self.links = combined(), union()
        self._counter = RateCounter(run, edges)
        self.rates = self._counter.rates(seeds)
        self._surprise = float(np.log(sum(map(len, dataset.sides)) / 2))
        """What singles out one entity, in nats."""
        self.naming = 1.0
        """The share of the pairs that structure prefers whose values speak for them too."""
        self._spread(seeds)

    def _spread(self, links: Pairs) -> None:
        counted = firm = links
        joined_on, base = union(), self.ranking.linker.base
        for _ in range(tuning.SPREADING_ROUNDS):
            self._adopt(links)
            if (~links.among(counted)).sum() > tuning.RECOUNT * links.size:
                self.rates, counted = self._counter.rates(links), links
            self._extend(links.take(~links.among(joined_on)), firm)
            joined_on = union(joined_on, links)
            pairs, by_values = self.ranking.pairs, self.ranking.scores
            by_edges = totals(self.support.pairs, self.weights(pairs, self.support), pairs.size)
            preferred = by_values[mutual_best(pairs, by_edges, by_edges > self._surprise / 2)]
            self.naming = float((preferred > base).sum() + 1) / (len(preferred) + 1)
            alone = by_values + self.relief
            scores = alone + by_edges
            is_link = mutual_best(pairs, scores, by_edges > needed_support(by_values, alone, base))
            links = pairs.take(is_link)
            firm = pairs.take(
                is_link & (scores - best_rival(pairs, scores, base) > tuning.FIRM_LEAD)
            )
            if (~links.among(joined_on)).sum() <= tuning.SPREAD_OUT * links.size:
                break
        self._adopt(links)

    @property
    def relief(self) -> Floats:
        """What values say against a pair counts only as far as values are seen to agree."""
        scores = self.ranking.scores
        against = (self.ranking.linker.base - scores).clip(0) * (scores > -DECISIVE / 2)
        return np.asarray((1 - self.naming**2) * against)

    def weights(self, pairs: Pairs, support: Support) -> Floats:
        """A neighbour says less if many reach it, and if the pair has many other edges."""
        left, right = self.edges
        rates = self.rates.of(support.relations(self.edges))
        fan_outs = np.maximum(left.fan_outs[support.left], right.fan_outs[support.right])
        degrees = (left.degrees[pairs.left] * right.degrees[pairs.right])[support.pairs]
        dilution = fan_outs**tuning.FAN_OUT_POWER * degrees**tuning.DEGREE_POWER
        surprise = (self._surprise - np.log(fan_outs)).clip(0)
        return np.asarray(tuning.NEIGHBOUR_WEIGHT * surprise * rates / dilution)

    def _adopt(self, links: Pairs) -> None:
        kept = self.support.take(self.support.links(self.edges).among(links))
        fresh = find_support(self.edges, self.ranking.pairs, links.take(~links.among(self.links)))
        self.support, self.links = combined(kept, fresh), links

    def _extend(self, links: Pairs, firm: Pairs) -> None:
        """Adds the best pairs of these links' open neighbours. The join leaves hubs out."""
        keys = []
        for own, ends, taken in zip(self.edges, links, firm, strict=True):
            numbers, at = own.leaving(ends, ~np.isin(np.arange(own.entities), taken))
            keys.append(incidence(own.stops[at], numbers, (own.entities, links.size)))
        found, _ = join_on_rare_keys(self._run, (keys[0], keys[1]))
        found = found.take(~found.among(self.ranking.pairs))
        support = find_support(self.edges, found, self.links)
        is_kept = is_shortlisted(
            found, totals(support.pairs, self.weights(found, support), found.size)
        )
        support, found = support.take(is_kept[support.pairs]), found.take(is_kept)
        places = self.ranking.pairs.size + np.cumsum(is_kept) - 1
        self.support = combined(self.support, support._replace(pairs=places[support.pairs]))
        scores = Scorer(self._dataset, found).scores(self.ranking.linker)
        self.ranking = self.ranking.with_pairs(found, scores)


def needed_support(by_values: Floats, alone: Floats, base: float) -> Floats:
    """What neighbours must exceed to lift a pair above strangers. -1 if its values suffice."""
    return np.where(by_values > 0, -1, (base - alone).clip(0))


def best_rival(pairs: Pairs, scores: Floats, least: float) -> Floats:
    return np.maximum(*(best_other(ends, scores, least) for ends in pairs))


def mutual_best(pairs: Pairs, scores: Floats, is_eligible: Mask) -> Mask:
    """Those that lead at both ends, and then again among the entities that are left."""
    found, free = np.zeros(pairs.size, bool), np.flatnonzero(is_eligible)
    for _ in range(tuning.MATCHING_PASSES):
        own = pairs.take(free)
        leads = scores[free] > best_rival(own, scores[free], -np.inf) + tuning.LEAST_LEAD
        found[free[leads]] = True
        free = free[~np.isin(own.left, own.left[leads]) & ~np.isin(own.right, own.right[leads])]
    return found
