"""Which paths correspond: those whose values agree in links far more often than by chance."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column, Columns
from sparqlkg.linking.learning.proposals import Proposal, propose
from sparqlkg.linking.measures.comparer import NEAR, Agreement, Comparer
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.model.linker import LEVELS, Comparison
from sparqlkg.model.links import PropertyPath
from sparqlkg.shared.arrays import Floats, Ints, Mask, Pairs, evenly, joined, totals

_TOWARDS_EQUAL = np.linspace(0, 1, len(LEVELS))


@dataclass(frozen=True)
class Correspondence:
    left: Column
    right: Column
    measure: str
    chance: Floats
    """The u probabilities: how often random pairs reach each level."""

    def weigh(self, agreement: Agreement, is_link: Mask, is_trusted: Mask) -> Comparison:
        """Fellegi and Sunter's weights: the log of a level's share in links over that by chance.

        Both masks are over the pairs of `agreement`. The trusted links give the m probabilities.
        """
        trust = min(tuning.TRUSTED_LINKS / max(is_trusted.sum(), 1), 1)
        counts = trust * totals(agreement.levels, is_trusted, len(LEVELS)) + tuning.PRIOR_LINKS
        in_links = counts / counts.sum()
        frequency = _frequency(self.left, self.right)
        weights = _rising(np.log(in_links / self.chance), counts)
        if MEASURES[self.measure].can_contradict:
            weights[0] = min(weights[0], tuning.CONTRADICTION)
        near = is_trusted[agreement.similarity >= NEAR].sum() / max(is_trusted.sum(), 1)
        return Comparison(
            self.left.path,
            self.right.path,
            self.measure,
            tuple(weights.tolist()),
            rarity=float(not MEASURES[self.measure].is_additional),
            frequency=frequency,
            agreement=float(near),
            support=int(is_link.sum()),
        )


class _Trial(NamedTuple):
    information: float
    """What the comparison tells about a link that has both values, in nats."""
    correspondence: Correspondence
    additional: tuple[Correspondence, ...] = ()


class Matcher:
    """Finds each path's partner."""

    def __init__(self, columns: tuple[Columns, Columns], comparer: Comparer) -> None:
        self._columns = [list(side.values()) for side in columns]
        self._comparer = comparer
        self._last: tuple[Ints, list[Correspondence]] = np.empty(0, np.int64), []
        self._trials: dict[tuple[PropertyPath, PropertyPath], tuple[int, _Trial | None]] = {}

    def match(self, links: Pairs) -> list[Correspondence]:
        """The most informative first, and paths near the entity before distant ones."""
        if not (links.size and all(self._columns)):
            return []
        links = links.take(evenly(links.size, tuning.LINKS_TO_MATCH))
        if not np.array_equal(links.codes, self._last[0]):
            self._last = links.codes, self._choose(links)
        return self._last[1]

    def _choose(self, links: Pairs) -> list[Correspondence]:
        left, right = self._columns
        tiers: dict[int, list[Proposal]] = defaultdict(list)
        for each in propose(left, right, self._comparer, links):
            tiers[_tier(each.left, each.right)].append(each)
        choice = _Choice(links.size)
        for tier, proposals in sorted(tiers.items()):
            trials = [
                (trial, holders)
                for one, other, holders in proposals
                if choice.wants(one, other, holders, tier)
                and (trial := self._try(one, other, links, holders))
            ]
            trials.sort(key=lambda each: -each[0].information * each[1].sum())
            for trial, holders in trials:
                if choice.wants(
                    trial.correspondence.left, trial.correspondence.right, holders, tier
                ):
                    choice.add(trial, holders)
        return choice.chosen[: tuning.MOST_COMPARISONS]

    def _try(self, left: Column, right: Column, links: Pairs, holders: Mask) -> _Trial | None:
        """A trial is repeated only if it can now rest on twice as many links."""
        size, key = int(holders.sum()), (left.path, right.path)
        if key not in self._trials or size > 2 * self._trials[key][0]:
            self._trials[key] = (size, _best_trial(left, right, self._comparer, links, holders))
        return self._trials[key][1]


class _Choice:
    """The correspondences so far, and what they tell about each link."""

    def __init__(self, links: int) -> None:
        self.chosen: list[Correspondence] = []
        self._lacking = np.full(
            links, tuning.ENOUGH_INFORMATION * np.log(links + tuning.SMALLEST_POPULATION)
        )
        self._in_pieces: set[tuple[int, PropertyPath]] = set()
        self._taken: list[dict[PropertyPath, Mask]] = [
            defaultdict(lambda: np.zeros(links, bool)) for _ in range(2)
        ]

    def wants(self, left: Column, right: Column, holders: Mask, tier: int) -> bool:
        # A path may pair up again for other entities, as a general label does with each name.
        size = np.count_nonzero(holders)
        is_new = [
            np.count_nonzero(taken[each.path] & holders) < size / 2
            for taken, each in zip(self._taken, (left, right), strict=True)
        ]
        if tier == 0:
            return any(is_new)
        # A full name is compared with each of its parts.
        if any(is_new) and self._in_pieces & {(0, left.path), (1, right.path)}:
            return True
        # Distant paths are costly and hard to read, so they serve only links that need them.
        return all(is_new) and bool((self._lacking[holders] > 0).mean() >= tuning.LINKS_IN_NEED)

    def add(self, trial: _Trial, holders: Mask) -> None:
        main = trial.correspondence
        self.chosen += [main, *trial.additional]
        if MEASURES[main.measure].is_in_pieces:
            self._in_pieces |= {(0, main.left.path), (1, main.right.path)}
        self._lacking[holders] -= trial.information
        self._taken[0][trial.correspondence.left.path] |= holders
        self._taken[1][trial.correspondence.right.path] |= holders


def _tier(left: Column, right: Column) -> int:
    """0 for the entity's own values and those of its parts, and more for more distant ones."""
    return int(np.log(min(left.closeness, right.closeness)) / np.log(tuning.TIER_FADE))


def _best_trial(
    left: Column, right: Column, comparer: Comparer, links: Pairs, holders: Mask
) -> _Trial | None:
    """The best measure for two columns, if they agree in links well beyond chance."""
    sample = links.take(holders).take(evenly(holders.sum(), tuning.LINKS_A_TRIAL))
    generator = np.random.default_rng(0)
    draws = min(tuning.RANDOM_PAIRS, 4 * sample.size + tuning.SMALLEST_POPULATION)
    strangers = Pairs(*(generator.choice(side.holders, draws) for side in (left, right)))
    both = joined(sample, strangers.take(~strangers.among(links)))
    # Among many paths, some agree in a few links by luck.
    least = max(tuning.LEAST_INFORMATION, min(tuning.BEYOND_LUCK, links.size / 4) / holders.sum())
    # A tiny table has few random pairs, and those may be copies.
    variety = len(left.holders) * len(right.holders)
    realism = variety / (variety + tuning.SMALLEST_POPULATION)
    trials, additional = [], []
    names, frequency = [x.name for x in comparer.measures_for(left, right)], _frequency(left, right)
    for name, agreement in zip(names, comparer.compare_by(left, right, names, both), strict=True):
        is_link = agreement.pairs < sample.size
        in_links = totals(agreement.levels, is_link, len(LEVELS)) / max(is_link.sum(), 1)
        seen = totals(agreement.levels, ~is_link, len(LEVELS))
        found = Correspondence(
            left, right, name, _chance(seen * realism, frequency, int(seen.sum()))
        )
        # No level tells more than equality does, however seldom the sample has it.
        by_chance = found.chance.clip(found.chance[-1])
        information = float(in_links @ np.log(np.maximum(in_links, 1e-9) / by_chance))
        lift = np.cumsum((in_links - found.chance)[::-1]).max()
        if MEASURES[name].is_additional:
            additional.append(found)
        elif information > least and lift >= tuning.LEAST_LIFT:
            # Of two measures that tell as much, take the one that finds more values to agree.
            agreeing = in_links[-2] + 2 * in_links[-1]
            merit = information * (1 + tuning.AGREEMENT_BONUS * agreeing)
            trials.append(
                (merit * (1 + tuning.PLAIN_BONUS * MEASURES[name].is_plain), information, found)
            )
    if not trials:
        return None
    _, information, best = max(trials, key=lambda each: each[0])
    return _Trial(information, best, () if _tier(left, right) else tuple(additional))


def _chance(seen: Floats, frequency: float, draws: int) -> Floats:
    """A sample cannot show how rare the high levels are, but the values' frequencies can."""
    draws = max(draws, tuning.SMALLEST_POPULATION)
    unseen = min(frequency * (draws + 1), 1) ** _TOWARDS_EQUAL / (draws + 1)
    chance = seen / draws + unseen
    chance[-1] = max(frequency, (seen[-1] - 1) / draws)
    chance[0] += max(1 - chance.sum(), 0)
    return np.asarray(chance / chance.sum())


def _frequency(left: Column, right: Column) -> float:
    """How common a typical value is. Of a whole and its part, the part is the more common."""
    return float(max(side.frequencies.mean() for side in (left, right)))


def _rising(weights: Floats, counts: Floats) -> Floats:
    """More similar never counts for less: a level that would is pooled with those before it."""
    pools: list[tuple[float, float, int]] = []
    for weight, count in zip(weights.tolist(), counts.tolist(), strict=True):
        pools.append((weight, count, 1))
        while len(pools) > 1 and pools[-2][0] >= pools[-1][0]:
            (a, in_a, levels), (b, in_b, more) = pools[-2:]
            pools[-2:] = [((a * in_a + b * in_b) / (in_a + in_b), in_a + in_b, levels + more)]
    return np.array([weight for weight, _, levels in pools for _ in range(levels)])
