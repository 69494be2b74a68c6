"""Which paths correspond: those whose values agree in links far more often than by chance."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from sparqlkg.linking.columns import Column
from sparqlkg.linking.proposals import propose
from sparqlkg.linking.similarity import NEAR, Agreement, Comparer
from sparqlkg.model.linker import LEVELS, Comparison, Measure
from sparqlkg.model.links import PropertyPath
from sparqlkg.shared.arrays import Floats, Ints, Mask, Pairs, joined, totals

Columns = Mapping[PropertyPath, Column]

_LINKS_TO_LOOK_AT = 3000
_LINKS_A_TRIAL = 200
_RANDOM_PAIRS = 400
_LEAST_INFORMATION = 0.15  # nats a link
_BEYOND_LUCK = 8  # nats in all
_LEAST_LIFT = 0.2
_MOST_COMPARISONS = 120
_TIER_FADE = 0.45
_ENOUGH = 3  # times the information that singles out one entity
_PART_BONUS = 0.3
_PART_MARGIN = 0.33
_MANY_MORE = 1.5
_NEEDY = 0.3
# What is assumed of a comparison before any link is seen, as a number of links on each level.
_PRIOR_LINKS = np.array([0.3, 0.1, 0.1, 0.1, 0.1, 0.1, 0.3])


@dataclass(frozen=True)
class Correspondence:
    left: Column
    right: Column
    measure: Measure
    chance: Floats
    """How often random pairs reach each level."""

    def weigh(self, agreement: Agreement, beliefs: Floats) -> Comparison:
        """Fellegi and Sunter's weights: the log of a level's share in links over that by chance.

        `beliefs` says for each pair of `agreement` how likely it is to be a link.
        """
        counts = totals(agreement.levels, beliefs, len(LEVELS))
        in_links = (counts + _PRIOR_LINKS) / (counts + _PRIOR_LINKS).sum()
        frequency = _frequency(self.left, self.right)
        weights = _rising(np.log(in_links / self.chance), counts + _PRIOR_LINKS)
        near = beliefs[agreement.similarity >= NEAR].sum() / max(beliefs.sum(), 1e-9)
        return Comparison(
            self.left.path,
            self.right.path,
            self.measure,
            tuple(weights.tolist()),
            rarity=1.0,
            frequency=frequency,
            agreement=float(near),
            support=round(beliefs.sum()),
        )


class _Trial(NamedTuple):
    information: float
    """What the comparison tells about a link that has both values, in nats."""
    correspondence: Correspondence


class Matcher:
    """Finds each path's partner. `linked` says that the values are linked neighbours."""

    def __init__(
        self, columns: tuple[Columns, Columns], comparer: Comparer, *, linked: bool = False
    ) -> None:
        self._columns = [list(side.values()) for side in columns]
        self._comparer, self._linked = comparer, linked
        self._trials: dict[tuple[PropertyPath, PropertyPath], tuple[int, _Trial | None]] = {}

    def match(self, links: Pairs) -> list[Correspondence]:
        """The most informative first, and paths near the entity before distant ones."""
        left, right = self._columns
        if not (links.size and left and right):
            return []
        links = links.take(_evenly(links.size, _LINKS_TO_LOOK_AT))
        tiers: dict[int, list[tuple[Column, Column, Mask]]] = defaultdict(list)
        for one, other in propose(left, right, self._comparer, links, self._linked):
            holders = (one.spans(links.left)[1] > 0) & (other.spans(links.right)[1] > 0)
            tiers[_tier(one, other)].append((one, other, holders))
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
        return choice.chosen[:_MOST_COMPARISONS]

    def _try(self, left: Column, right: Column, links: Pairs, holders: Mask) -> _Trial | None:
        """A trial is repeated only if it can now rest on many more links."""
        size, key = int(holders.sum()), (left.path, right.path)
        if key not in self._trials or size > _MANY_MORE * self._trials[key][0]:
            self._trials[key] = (
                size,
                _best_trial(left, right, self._comparer, links, holders, self._linked),
            )
        return self._trials[key][1]


class _Choice:
    """The correspondences so far, and what they tell about each link."""

    def __init__(self, links: int) -> None:
        self.chosen: list[Correspondence] = []
        self._lacking = np.full(links, _ENOUGH * np.log(links + 30))
        self._taken: list[dict[PropertyPath, Mask]] = [
            defaultdict(lambda: np.zeros(links, bool)) for _ in range(2)
        ]

    def wants(self, left: Column, right: Column, holders: Mask, tier: int) -> bool:
        # A path may pair up again for other entities, as a general label does with each name.
        is_new = [
            taken[each.path][holders].mean() < 0.5
            for taken, each in zip(self._taken, (left, right), strict=True)
        ]
        if tier == 0:
            return any(is_new)
        # Distant paths are costly and hard to read, so they serve only links that need them.
        return all(is_new) and bool((self._lacking[holders] > 0).mean() >= _NEEDY)

    def add(self, trial: _Trial, holders: Mask) -> None:
        self.chosen.append(trial.correspondence)
        self._lacking[holders] -= trial.information
        self._taken[0][trial.correspondence.left.path] |= holders
        self._taken[1][trial.correspondence.right.path] |= holders


def _tier(left: Column, right: Column) -> int:
    """0 for the entity's own values and those of its parts, and more for more distant ones."""
    return int(np.log(min(left.closeness, right.closeness)) / np.log(_TIER_FADE))


def _best_trial(
    left: Column, right: Column, comparer: Comparer, links: Pairs, holders: Mask, linked: bool
) -> _Trial | None:
    """The best measure for two columns, if they agree in links well beyond chance."""
    sample = links.take(holders).take(_evenly(holders.sum(), _LINKS_A_TRIAL))
    generator = np.random.default_rng(0)
    draws = min(_RANDOM_PAIRS, 4 * sample.size + 50)
    strangers = Pairs(*(generator.choice(side.holders, draws) for side in (left, right)))
    is_link = strangers.among(links)
    both = joined(sample, strangers.take(~is_link))
    # Among many paths, some agree in a few links by luck.
    least = max(_LEAST_INFORMATION, min(_BEYOND_LUCK, links.size / 4) / holders.sum())
    best: _Trial | None = None
    whole = 0.0  # the share of links that the measure before found all but equal
    for measure in ("link",) if linked else comparer.measures_for(left, right):
        levels = comparer.compare(left, right, measure, both).levels
        in_links = np.bincount(levels[: sample.size], minlength=len(LEVELS)) / sample.size
        seen = np.bincount(levels[sample.size :], minlength=len(LEVELS))
        chance = _chance(seen, _frequency(left, right))
        information = float(in_links @ np.log(np.maximum(in_links, 1e-9) / chance))
        lift = np.cumsum((in_links - chance)[::-1]).max()
        if measure == "part":
            # The first links have few typos, so they understate what finding a whole part is worth.
            information *= 1 + _PART_BONUS * (in_links[-2:].sum() - whole - _PART_MARGIN)
        whole = in_links[-2:].sum()
        if information > (best.information if best else least) and lift >= _LEAST_LIFT:
            best = _Trial(information, Correspondence(left, right, measure, chance))
    return best


def _chance(seen: Ints, frequency: float) -> Floats:
    """A sample cannot show how rare the high levels are, but the values' frequencies can."""
    draws = max(seen.sum(), 1)
    unseen = np.geomspace(1 / (draws + 1), min(frequency, 1 / (draws + 1)), len(LEVELS))
    chance = seen / draws + unseen
    chance[-1] = max(frequency, (seen[-1] - 1) / draws)
    return np.asarray(chance / chance.sum())


def _frequency(left: Column, right: Column) -> float:
    """How common a typical value is. Of a whole and its part, the part is the more common."""
    return float(max(side.frequencies.mean() for side in (left, right)))


def _rising(weights: Floats, counts: Floats) -> Floats:
    """More similar never counts for less."""
    return np.asarray(isotonic_regression(weights, weights=counts).x)


def _evenly(size: int, most: int) -> Ints:
    return np.arange(size) if size <= most else np.arange(most) * size // most
