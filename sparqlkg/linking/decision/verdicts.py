"""Gives each ranked pair its confidence, and chooses the links."""

from dataclasses import dataclass

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.decision.assignment import choose
from sparqlkg.linking.decision.contenders import find_contenders
from sparqlkg.linking.decision.copies import choose_with_copies, share_out
from sparqlkg.linking.decision.judge import shipped_judge
from sparqlkg.linking.decision.ranking import Ranking
from sparqlkg.linking.scoring import Dataset
from sparqlkg.model.linker import Linker
from sparqlkg.shared.arrays import Floats, Ints, Mask
from sparqlkg.shared.logistic import expit

_IMPOSSIBLE = 1e-100


@dataclass(frozen=True)
class Verdicts:
    """An entry in each array for each pair of the ranking."""

    confidences: Floats
    adjustments: dict[str, Floats]
    """What the decision adds to the match weights, by name."""
    chosen: Ints
    """The positions of the links."""


def decide(dataset: Dataset, ranking: Ranking, threshold: float) -> Verdicts:
    """Even a threshold of 0 links no pair that a known verdict or a conflict rules out."""
    pairs, linker = ranking.pairs, ranking.linker
    is_known = pairs.among(dataset.known_same)
    if ranking.is_blind:
        chances, adjustments = np.zeros(pairs.size), {}
    elif linker.version == 1 or knows_better(dataset, linker):
        chances, adjustments = ranking.beliefs, {"share with a partner": ranking.priors}
    else:
        chances, adjustments = _judged(dataset, ranking, is_known)
    order = np.where(is_known, 2, np.where(chances > _IMPOSSIBLE, chances.round(4), -1))
    if linker.duplicates is None:
        is_link = choose_with_copies(pairs, order, threshold)
    else:
        is_link = choose(pairs, order, threshold, dataset.duplicated(linker))
    return Verdicts(order.clip(0, 1), adjustments, np.flatnonzero(is_link | is_known))


def knows_better(dataset: Dataset, linker: Linker) -> bool:
    """A few entities give the judge no background, but a linker from more data needs none."""
    sizes = [len(side) for side in dataset.sides]
    support = max((each.support for each in linker.comparisons), default=0)
    return min(sizes) < tuning.STRATUM_SIZE and support > max(sizes)


def _judged(dataset: Dataset, ranking: Ranking, is_known: Mask) -> tuple[Floats, dict[str, Floats]]:
    pairs, scores = ranking.pairs, ranking.totals
    at, contenders = find_contenders(dataset, ranking)
    final = np.minimum(scores, tuning.OUTCLASSED_LOG_ODDS)
    final[at] = shipped_judge().log_odds(contenders)
    if ranking.linker.duplicates is not None:
        final[at] = share_out(contenders.pairs, final[at], contenders.competes)
    # A known link has copies only if it would have been found itself.
    overruling = pairs.take(is_known & (final < 0))
    duplicated = dataset.duplicated(ranking.linker)
    chances = expit(final)
    for end in (0, 1):
        chances[np.isin(pairs[end], overruling[end]) & ~duplicated[1 - end][pairs[1 - end]]] = 0
    return chances, {"judge": (final - scores) * ~is_known}
