"""The pairs that the judge sees: those that are best, or nearly so, at one of their ends."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.decision.features import TIE, Features
from sparqlkg.linking.decision.features.background import background_features
from sparqlkg.linking.decision.features.known import known_features
from sparqlkg.linking.decision.features.rivals import rival_features
from sparqlkg.linking.decision.features.values import value_features
from sparqlkg.linking.decision.features.words import word_features
from sparqlkg.linking.decision.ranking import Ranking
from sparqlkg.linking.scoring import DECISIVE, Dataset, Scorer
from sparqlkg.model.linker import Linker
from sparqlkg.shared.arrays import (
    Floats,
    Ints,
    Mask,
    Pairs,
    highest,
    is_best,
    is_top,
    totals,
)
from sparqlkg.shared.logistic import logit

_AGREES, _IS_COMPLETE = "all values agree", "neither has more"


@dataclass(frozen=True)
class Contenders:
    pairs: Pairs
    features: Features
    competes: tuple[Mask, Mask]
    """At each end, whether the pair has rivals: not if the other end is declared a copy."""
    is_beyond_doubt: Mask
    """Whether its records agree on everything, and no rival agrees on as much."""


class _Field(NamedTuple):
    """All pairs that are possible. The contenders are those `at` some positions."""

    dataset: Dataset
    linker: Linker
    pairs: Pairs
    groups: Pairs
    scores: Floats
    likeness: Floats
    at: Ints


def find_contenders(dataset: Dataset, ranking: Ranking) -> tuple[Ints, Contenders]:
    """Their positions among the ranking's pairs, and the contenders."""
    linker = ranking.linker
    scores = ranking.totals - DECISIVE * ranking.pairs.among(dataset.known_same)
    possible = np.flatnonzero(scores > -DECISIVE / 2)
    pairs, scores = ranking.pairs.take(possible), scores[possible]
    likeness, beliefs = dataset.likeness.of(pairs), ranking.beliefs[possible]
    duplicated = dataset.duplicated(linker)
    competes = [~duplicated[1 - end][pairs[1 - end]] for end in (0, 1)]
    # Declared copies are no rivals, so each but the best stands alone at that end.
    groups = Pairs(
        *(
            np.where(
                ~own & (beliefs > 0.5) & ~is_best(ends, scores),
                len(side) + np.arange(pairs.size),
                ends,
            )
            for side, ends, own in zip(dataset.sides, pairs, competes, strict=True)
        )
    )
    is_known = pairs.among(dataset.known_same)
    at = np.flatnonzero(_is_contender(pairs, scores, likeness, beliefs, ranking.floor))
    chosen, field = pairs.take(at), _Field(dataset, linker, pairs, groups, scores, likeness, at)
    features = {
        "score": scores[at],
        "belief": logit(beliefs[at].clip(1e-6, 1 - 1e-6)),
        "likeness": likeness[at],
        "neighbours": ranking.from_neighbours[possible][at],
        **ranking.structure.features(possible[at]),
        **known_features(is_known, scores, likeness, at),
    }
    parts: list[Callable[[_Field], Features]] = [
        _of_words_and_rivals,
        partial(_of_values, beliefs[at]),
        _of_background,
    ]
    for found in dataset.executor.map(_apply, field, parts, "Describing the best pairs"):
        features |= found
    agrees, is_complete = features.pop(_AGREES) > 0, features.pop(_IS_COMPLETE) > 0
    whole = features["likeness without pieces"]
    has_rivals = competes[0][at], competes[1][at]
    is_beyond_doubt = agrees & (is_complete | (whole > 1 - TIE))
    counts = features["values compared"] * agrees
    for ends, own in zip(chosen, has_rivals, strict=True):
        leads = agrees & (counts == highest(ends, counts, 0)[ends])
        is_beyond_doubt &= ~own | (leads & (totals(ends, leads)[ends] == 1))
    return possible[at], Contenders(chosen, features, has_rivals, is_beyond_doubt)


def _apply(field: _Field, describe: Callable[[_Field], Features]) -> Features:
    return describe(field)


def _of_values(beliefs: Floats, field: _Field) -> Features:
    scorer = Scorer(field.dataset, field.pairs.take(field.at))
    features, agrees, is_complete = value_features(scorer, field.linker, beliefs)
    return features | {
        _AGREES: agrees.astype(np.float64),
        _IS_COMPLETE: is_complete.astype(np.float64),
    }


def _of_words_and_rivals(field: _Field) -> Features:
    dataset, linker, pairs, groups, scores, likeness, at = field
    words = word_features(dataset, linker, pairs.take(at))
    cosines = np.zeros(pairs.size)
    cosines[at] = words["cosine"]
    return {
        "likeness without pieces": dataset.likeness.by_words.of(pairs.take(at)),
        **words,
        **rival_features(dataset, pairs, groups, scores, likeness, cosines, at),
    }


def _of_background(field: _Field) -> Features:
    dataset, _, pairs, groups, scores, likeness, at = field
    return background_features(dataset.sides, pairs, groups, scores, likeness, at)


def _is_contender(
    pairs: Pairs, scores: Floats, likeness: Floats, beliefs: Floats, floor: float
) -> Mask:
    # What is under the floor is ahead of no other pair, so the places are the same without it.
    at = np.flatnonzero(scores >= floor)
    found, own = np.zeros(pairs.size, bool), scores[at]
    wanted: Mask = beliefs[at] > tuning.LEAST_OFFERED
    for ends in pairs:
        wanted |= is_top(ends[at], own, tuning.CONTENDERS) | is_best(ends, likeness)[at]
        wanted |= own >= highest(ends[at], own, -np.inf)[ends[at]] - TIE
    for ends in pairs:
        is_close = likeness[at] >= tuning.OUTCLASSED * highest(ends, likeness, 0)[ends[at]]
        wanted &= is_close | is_top(ends[at], own, tuning.CONTENDERS + 1)
    found[at] = wanted
    return found
