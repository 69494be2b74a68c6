"""How a pair stands against the other pairs of its two strata, and how those stand as a whole.

The runner-up of a best pair shows what its entity would have got without a partner. So the
runners-up serve as decoys: where they score as high as the best pairs, those mean little.
"""

from typing import NamedTuple

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.leaders import stratum_pairs
from sparqlkg.linking.decision.features import NO_RIVAL, Features
from sparqlkg.linking.describe.columns import Side
from sparqlkg.shared.arrays import Floats, Ints, Mask, Pairs, highest, is_best, totals


class _Scale(NamedTuple):
    """Scores or likeness. The judge is fitted to these values."""

    name: str
    least: float
    noise: float
    clear_leads: tuple[float, float]


_SCORE = _Scale("score", NO_RIVAL, 0.3, (2, 6))
_LIKENESS = _Scale("likeness", 0, 0.01, (0.08, 0.2))


class _Standing(NamedTuple):
    """For each pair, the three best values of its entity at one end, and its own lead there."""

    first: Floats
    second: Floats
    third: Floats
    lead: Floats


def background_features(
    sides: tuple[Side, Side],
    pairs: Pairs,
    groups: Pairs,
    scores: Floats,
    likeness: Floats,
    at: Ints,
) -> Features:
    """For the pairs at these positions, which are in rising order. Rivals share one of `groups`."""
    values = {_SCORE: scores.clip(NO_RIVAL), _LIKENESS: likeness}
    is_mutual = {
        x: is_best(groups.left, own) & is_best(groups.right, own) for x, own in values.items()
    }
    strata = stratum_pairs(sides, pairs)
    order = np.argsort(strata, kind="stable")
    is_wanted = np.isin(np.arange(pairs.size), at)
    sizes = [np.bincount(side.strata.of)[side.strata.of] for side in sides]
    features: Features = {}
    for members in np.split(order, np.flatnonzero(np.diff(strata[order])) + 1):
        if not len(wanted := np.flatnonzero(is_wanted[members])):
            continue
        size = min(own[ends[members[0]]] for own, ends in zip(sizes, pairs, strict=True))
        entities = [np.unique(ends[members], return_inverse=True)[1] for ends in groups]
        mutual = [own[members] for own in is_mutual.values()]
        found: dict[str, Floats | float] = {
            "run: size": np.log(size),
            "run: concord": ((mutual[0] & mutual[1]).sum() + 0.8) / (mutual[0].sum() + 1),
        }
        for scale, own in zip(values, mutual, strict=True):
            ends = [_standing(each, values[scale][members], scale.least) for each in entities]
            found |= _shares(scale, ends, own, wanted, size)
            found |= _against_decoys(scale, values[scale][members], ends, own, wanted, size)
            if scale is _SCORE:
                found |= _copies(scores[members], entities, ends, wanted)
        places = np.searchsorted(at, members[wanted])
        for name, value in found.items():
            if name not in features:
                features[name] = np.full(len(at), np.nan)
            features[name][places] = value
    return features


def _standing(entities: Ints, values: Floats, least: float) -> _Standing:
    left, tops = values.copy(), []
    for _ in range(3):
        tops.append(highest(entities, left, least)[entities])
        left[is_best(entities, left)] = least
    first, second, third = tops
    return _Standing(first, second, third, values - np.where(values == first, second, first))


def _shares(
    scale: _Scale, ends: list[_Standing], is_mutual: Mask, wanted: Ints, size: int
) -> Features:
    """Of the smaller stratum. No pair counts toward its own run."""
    near, far = np.sort([each.lead for each in ends], axis=0)
    counted = {f"run: mutual best by {scale.name}": is_mutual}
    for word, lead in zip(("clear", "very clear"), scale.clear_leads, strict=True):
        counted[f"run: {word} by {scale.name}"] = is_mutual & (far > lead) & (near > -scale.noise)
    return {name: (own.sum() - own[wanted] + 0.25) / size for name, own in counted.items()}


def _against_decoys(
    scale: _Scale, values: Floats, ends: list[_Standing], is_mutual: Mask, wanted: Ints, size: int
) -> dict[str, Floats | float]:
    """The runners-up at one end may be copies, so most features take the kinder end."""
    if not is_mutual.any():
        return {}
    own, best, name = values[wanted], np.sort(values[is_mutual]), scale.name
    by_value, by_lead, deviations, gaps, separations = [], [], [], [], []
    for end in ends:
        first, second, third = (each[is_mutual] for each in end[:3])
        spread, prior = second.std() + 3 * scale.noise, tuning.FEW_PAIRS * scale.noise
        by_value.append(_log_ratio_above(second, first, own))
        # By chance alone, the first gap of a ranking is about twice the second.
        by_lead.append(_log_ratio_above(2 * (second - third), first - second, end.lead[wanted]))
        gaps.append(np.log(((first - second).sum() + 2 * prior) / ((second - third).sum() + prior)))
        deviations.append((own - second.mean()) / spread)
        separations.append((first.mean() - second.mean()) / spread)
    return {
        f"decoys at this {name}, least": np.min(by_value, axis=0),
        f"decoys at this {name}, most": np.max(by_value, axis=0),
        f"decoys at this lead in {name}": np.min(by_lead, axis=0),
        f"deviations above decoys in {name}": np.min(deviations, axis=0),
        f"place by {name}": (len(best) - np.searchsorted(best, own + 1e-6) + 0.5) / size,
        f"{name} beside the median": own - np.median(best),
        f"run: first gap in {name}": max(gaps),
        f"run: separation in {name}": max(separations),
        f"run: top {name}": best[-max(tuning.LEAST_SUPPORT, size // 20) :].mean(),
        f"run: median {name}": np.median(best),
    }


def _log_ratio_above(decoys: Floats, targets: Floats, bars: Floats) -> Floats:
    above = [len(x) - np.searchsorted(np.sort(x), bars - 1e-9) + 1 for x in (decoys, targets)]
    return np.asarray(np.log(above[0] / above[1]))


def _copies(scores: Floats, entities: list[Ints], ends: list[_Standing], wanted: Ints) -> Features:
    """An entity is claimed by each of the other side's that clearly prefers it to all else."""
    rates, claims = [], []
    for own, other in zip(entities, ends[::-1], strict=True):
        is_claim = other.lead > _SCORE.clear_leads[0]
        good = own[is_claim & (scores > -_SCORE.clear_leads[0])]
        rates.append(np.log((len(good) + 3) / (len(np.unique(good)) + 3)))
        claims.append((totals(own, is_claim)[own] - is_claim)[wanted])
    is_left_near = (ends[0].lead <= ends[1].lead)[wanted]
    return {
        "run: copies, near": np.array(rates)[1 - is_left_near],
        "run: copies, far": np.array(rates)[1 * is_left_near],
        "other claims": np.where(is_left_near, claims[0], claims[1]),
    }
