"""Which paths correspond: those whose values agree in links far more often than by chance."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column, Columns
from sparqlkg.linking.learning.proposals import Proposal, propose
from sparqlkg.linking.measures.comparer import NEAR, Comparer
from sparqlkg.linking.measures.pairing import Agreement, Question
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.model.linker import LEVELS, Comparison
from sparqlkg.model.links import PropertyPath
from sparqlkg.shared.arrays import Floats, Ints, Mask, Pairs, evenly, joined, totals

_TOWARDS_EQUAL = np.linspace(0, 1, len(LEVELS))


@dataclass(frozen=True, eq=False)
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


class _Sample(NamedTuple):
    pairs: Pairs
    """Some links that have a value in both columns, and after them random pairs."""
    links: int


class _Trial(NamedTuple):
    information: float
    """What the comparison tells about a link that has both values, in nats."""
    correspondence: Correspondence
    sample: "_Sample"


class Matcher:
    """Finds each path's partner."""

    def __init__(self, columns: tuple[Columns, Columns], comparer: Comparer) -> None:
        self._columns = [list(side.values()) for side in columns]
        self._comparer = comparer
        self._last: tuple[Ints, list[Correspondence]] = np.empty(0, np.int64), []
        self._trials: dict[tuple[Column, Column], tuple[int, _Trial | None]] = {}
        self._aspects: dict[Correspondence, list[Correspondence]] = {}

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
            wanted = [each for each in proposals if choice.wants(*each, tier)]
            trials = [
                (trial, each.holders)
                for each, trial in zip(wanted, self._try(wanted, links), strict=True)
                if trial
            ]
            trials.sort(key=lambda each: -each[0].information * each[1].sum())
            for trial, holders in trials:
                if choice.wants(
                    trial.correspondence.left, trial.correspondence.right, holders, tier
                ):
                    choice.add(trial, holders)
        return self._with_aspects(choice.chosen[: tuning.MOST_COMPARISONS])

    def _try(self, proposals: list[Proposal], links: Pairs) -> list[_Trial | None]:
        """A trial is repeated only if it can now rest on twice as many links."""
        due = [x for x in proposals if x.holders.sum() > 2 * self._trials.get(x[:2], (-1,))[0]]
        samples = _samples(due, links)
        questions = [
            Question(left, right, self._comparer.measures_for(left, right), sample.pairs)
            for (left, right, _), sample in zip(due, samples, strict=True)
        ]
        for each, sample, question, agreements in zip(
            due, samples, questions, self._comparer.compare(questions), strict=True
        ):
            size = int(each.holders.sum())
            # Among many paths, some agree in a few links by luck.
            least = max(tuning.LEAST_INFORMATION, min(tuning.BEYOND_LUCK, links.size / 4) / size)
            self._trials[each[:2]] = size, _best_trial(question, agreements, sample, least)
        return [self._trials[each[:2]][1] for each in proposals]

    def _with_aspects(self, chosen: list[_Trial]) -> list[Correspondence]:
        """The additional measures follow the main one, for an entity's own values and parts."""
        due = {}
        for trial in chosen:
            main = trial.correspondence
            if main not in self._aspects and not (
                _tier(main.left, main.right) or MEASURES[main.measure].is_exclusive
            ):
                names = self._comparer.measures_for(main.left, main.right, additional=True)
                due[trial.correspondence] = trial.sample, names
        questions = [Question(x.left, x.right, names, own.pairs) for x, (own, names) in due.items()]
        for (main, (sample, names)), found in zip(
            due.items(), self._comparer.compare(questions), strict=True
        ):
            self._aspects[main] = [
                _observed(main.left, main.right, name, agreement, sample)[0]
                for name, agreement in zip(names, found, strict=True)
            ]
        mains = (trial.correspondence for trial in chosen)
        every = [each for main in mains for each in (main, *self._aspects.get(main, ()))]
        return every[: tuning.MOST_COMPARISONS]


class _Choice:
    """The correspondences so far, and what they tell about each link."""

    def __init__(self, links: int) -> None:
        self.chosen: list[_Trial] = []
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
        self.chosen.append(trial)
        if MEASURES[main.measure].is_in_pieces:
            self._in_pieces |= {(0, main.left.path), (1, main.right.path)}
        self._lacking[holders] -= trial.information
        self._taken[0][trial.correspondence.left.path] |= holders
        self._taken[1][trial.correspondence.right.path] |= holders


def _tier(left: Column, right: Column) -> int:
    """0 for the entity's own values and those of its parts, and more for more distant ones."""
    return int(np.log(min(left.closeness, right.closeness)) / np.log(tuning.TIER_FADE))


def _samples(proposals: list[Proposal], links: Pairs) -> list[_Sample]:
    generator, samples = np.random.default_rng(0), []
    start, known = generator.bit_generator.state, np.append(np.sort(links.codes), -1)
    for left, right, holders in proposals:
        at = holders.nonzero()[0]
        sample = links.take(at[evenly(len(at), tuning.LINKS_A_TRIAL)])
        draws = min(tuning.RANDOM_PAIRS, 4 * sample.size + tuning.SMALLEST_POPULATION)
        generator.bit_generator.state = start  # no trial depends on which others there are
        strangers = Pairs(
            *(x.holders[generator.integers(len(x.holders), size=draws)] for x in (left, right))
        )
        is_link = known[known[:-1].searchsorted(strangers.codes)] == strangers.codes
        samples.append(_Sample(joined(sample, strangers.take(~is_link)), sample.size))
    return samples


def _best_trial(
    question: Question, agreements: list[Agreement], sample: _Sample, least: float
) -> _Trial | None:
    """The best measure for two columns, if they agree in links well beyond chance."""
    trials = []
    for name, agreement in zip(question.measures, agreements, strict=True):
        found, in_links = _observed(question.left, question.right, name, agreement, sample)
        # No level tells more than equality does, however seldom the sample has it.
        by_chance = np.maximum(found.chance, found.chance[-1])
        information = float(in_links @ np.log(np.maximum(in_links, 1e-9) / by_chance))
        lift = (in_links - found.chance)[::-1].cumsum().max()
        if information > least and lift >= tuning.LEAST_LIFT:
            # Of two measures that tell as much, take the one that finds more values to agree.
            agreeing = in_links[-2] + 2 * in_links[-1]
            merit = information * (1 + tuning.AGREEMENT_BONUS * agreeing)
            merit *= 1 + tuning.PLAIN_BONUS * MEASURES[name].is_plain
            trials.append((merit, _Trial(information, found, sample)))
    return max(trials, key=lambda each: each[0])[1] if trials else None


def _observed(
    left: Column, right: Column, measure: str, agreement: Agreement, sample: _Sample
) -> tuple[Correspondence, Floats]:
    """Also the share of the links at each level."""
    links = int(agreement.pairs.searchsorted(sample.links))
    in_links = np.bincount(agreement.levels[:links], minlength=len(LEVELS)) / max(links, 1)
    seen = np.bincount(agreement.levels[links:], minlength=len(LEVELS)).astype(np.float64)
    # A tiny table has few random pairs, and those may be copies.
    variety = len(left.holders) * len(right.holders)
    realism = variety / (variety + tuning.SMALLEST_POPULATION)
    chance = _chance(seen * realism, _frequency(left, right), len(agreement.pairs) - links)
    return Correspondence(left, right, measure, chance), in_links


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
