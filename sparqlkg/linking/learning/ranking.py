"""Scales the match weights so that they rank each link above its rivals.

This is a conditional logit: a softmax over one entity's candidates. It has no intercept and no
share of entities with a partner, so it cannot talk itself out of its links.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from sparqlkg.linking import tuning
from sparqlkg.linking.learning.minimum import minimise
from sparqlkg.linking.scoring import Scorer, rarity_of
from sparqlkg.model.linker import Comparison, Linker
from sparqlkg.shared.arrays import Floats, Ints, Mask, Matrix, evenly, highest, totals
from sparqlkg.shared.logistic import expit

_MOST_DEVIATIONS = 12


def fit_ranking(scorer: Scorer, linker: Linker, is_link: Mask) -> Linker:
    """Evidence that repeats other evidence, or that a link's rivals share, comes to count less."""
    others = scorer.other_parts(linker)
    links = np.flatnonzero(is_link)
    links = links[evenly(len(links), tuning.LINKS_TO_MATCH)]
    is_rival = ~is_link & (others["conflicting classes"] == 0)
    contests = [_contests(ends, links, is_rival) for ends in scorer.pairs]
    rows = np.concatenate([own for own, _ in contests])
    groups = np.concatenate([group + end * len(links) for end, (_, group) in enumerate(contests)])
    parts, likeness = _weight_columns(scorer, linker)[rows], scorer.likeness[rows]
    weight = min(tuning.TRUSTED_LINKS / len(links), 1) / 2
    offset = others["classes"][rows]
    scales, by_likeness = fit_scales(parts, likeness, offset, groups, is_link[rows], weight)
    scores = parts @ scales + by_likeness * likeness + offset
    # The rivals at one end may be copies, so the end with the weaker rivals is trusted.
    split = len(contests[0][0])
    base = max(
        fit_base(scores[end], is_link[rows][end], linker.base)
        for end in (slice(split), slice(split, None))
    )
    comparisons = (
        scaled(each, *scale)
        for each, scale in zip(linker.comparisons, scales.reshape(-1, 2).tolist(), strict=True)
    )
    return replace(
        linker, comparisons=tuple(comparisons), likeness=round(by_likeness, 2), base=round(base, 2)
    )


def _contests(ends: Ints, links: Ints, is_rival: Mask) -> tuple[Ints, Ints]:
    """The links and their rivals at one end, each with the number of its link."""
    link_of = np.full(ends.max() + 1, -1)
    link_of[ends[links]] = np.arange(len(links))
    rivals = np.flatnonzero(is_rival & (link_of[ends] >= 0))
    return np.append(links, rivals), np.append(np.arange(len(links)), link_of[ends[rivals]])


def fit_scales(
    parts: Matrix, likeness: Floats, offset: Floats, groups: Ints, wins: Mask, weight: float
) -> tuple[Floats, float]:
    """A scale for each column of `parts`, and the weight of likeness.

    Each group has one row that `wins`, and counts `weight` times against the prior.
    """
    count = parts.shape[1]
    transposed = parts.T.tocsr()
    common, by_likeness = tuning.COMMON_SCALE, tuning.LIKENESS_WEIGHT
    means = np.append(np.zeros(count), [common[0], by_likeness[0]])
    spreads = np.append(np.full(count, tuning.OWN_SCALE_SPREAD), [common[1], by_likeness[1]])

    def parameters(deviations: Floats) -> tuple[Floats, float]:
        values = means + spreads * deviations
        return np.exp(values[:count] + values[count]), float(values[-1])

    def loss(deviations: Floats) -> tuple[float, Floats]:
        scales, likeness_weight = parameters(deviations)
        scores = parts @ scales + likeness_weight * likeness + offset
        scores -= highest(groups, scores, -np.inf)[groups]
        sums = totals(groups, np.exp(scores))
        misfit = weight * (np.exp(scores) / sums[groups] - wins)
        value = weight * (np.log(sums).sum() - scores[wins].sum())
        pulls = (transposed @ misfit) * scales
        slope = np.append(pulls, [pulls.sum(), (misfit * likeness).sum()])
        return value + deviations @ deviations / 2, slope * spreads + deviations

    high = np.full(len(means), float(_MOST_DEVIATIONS))
    low = np.append(-high[1:], -by_likeness[0] / by_likeness[1])  # likeness never counts against
    return parameters(minimise(loss, low, high, most_steps=60, least_gain=1e-5))


def fit_base(scores: Floats, is_link: Mask, prior: float) -> float:
    """The intercept that tells links from rivals: what an entity without a partner is left with."""

    def loss(shift: Floats) -> tuple[float, Floats]:
        log_odds, pull = scores + prior + shift, shift / tuning.BASE_SPREAD**2
        value = np.logaddexp(0, log_odds).sum() - log_odds[is_link].sum() + pull @ shift / 2
        return value, (expit(log_odds) - is_link).sum() + pull

    reach = len(scores) * tuning.BASE_SPREAD**2 + 1
    low, high = np.array([[-tuning.BASE_REACH], [reach]], np.float64)
    return prior + float(minimise(loss, low, high)[0])


def _weight_columns(scorer: Scorer, linker: Linker) -> Matrix:
    """A row for each pair, with what each comparison says for a link, and against it."""
    rows, columns, cells = [], [], []
    for number, (comparison, agreement) in enumerate(scorer.parts(linker)):
        by_level = np.array(comparison.weights)[agreement.levels]
        by_rarity = comparison.rarity * rarity_of(comparison, agreement)
        for column, part in enumerate((by_level.clip(0) + by_rarity, by_level.clip(max=0))):
            at = np.flatnonzero(part)
            rows.append(agreement.pairs[at])
            columns.append(np.full(len(at), 2 * number + column))
            cells.append(part[at])
    shape = (scorer.pairs.size, 2 * len(linker.comparisons))
    return sparse.csr_array(
        (np.concatenate(cells), (np.concatenate(rows), np.concatenate(columns))), shape
    )


def scaled(comparison: Comparison, in_favour: float, against: float) -> Comparison:
    """Rounded, so that a saved linker is easy to read and gives the very same links."""
    return replace(
        comparison,
        weights=tuple(
            round(each * (in_favour if each > 0 else against), 2) + 0.0
            for each in comparison.weights
        ),
        rarity=round(comparison.rarity * in_favour, 2),
        frequency=float(f"{comparison.frequency:.3g}"),
        agreement=round(comparison.agreement, 3),
    )
