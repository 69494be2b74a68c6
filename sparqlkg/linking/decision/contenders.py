"""The pairs that the judge sees: those that are best, or nearly so, at one of their ends."""

from dataclasses import dataclass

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
from sparqlkg.shared.arrays import (
    Floats,
    Ints,
    Mask,
    Pairs,
    highest,
    is_best,
    ranks,
    resemblances,
    totals,
)
from sparqlkg.shared.logistic import logit


@dataclass(frozen=True)
class Contenders:
    pairs: Pairs
    features: Features
    competes: tuple[Mask, Mask]
    """At each end, whether the pair has rivals: not if the other end is declared a copy."""
    is_beyond_doubt: Mask
    """Whether its records agree on everything, and no rival agrees on as much."""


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
    at = np.flatnonzero(_is_contender(pairs, scores, likeness, beliefs))
    chosen = pairs.take(at)
    values, agrees, is_complete = value_features(Scorer(dataset, chosen), linker, beliefs[at])
    words = word_features(dataset, linker, chosen)
    whole = resemblances(*dataset.likeness.words, chosen)
    cosines = np.zeros(pairs.size)
    cosines[at] = words["cosine"]
    features = {
        "score": scores[at],
        "belief": logit(beliefs[at].clip(1e-6, 1 - 1e-6)),
        "likeness": likeness[at],
        "likeness without pieces": whole,
        "neighbours": ranking.from_neighbours[possible][at],
        **ranking.structure.features(possible[at]),
        **known_features(pairs.among(dataset.known_same), scores, likeness, at),
        **values,
        **words,
        **rival_features(dataset, pairs, groups, scores, likeness, cosines, at),
        **background_features(dataset.sides, pairs, groups, scores, likeness, at),
    }
    has_rivals = competes[0][at], competes[1][at]
    is_beyond_doubt = agrees & (is_complete | (whole > 1 - TIE))
    counts = values["values compared"] * agrees
    for ends, own in zip(chosen, has_rivals, strict=True):
        is_top = agrees & (counts == highest(ends, counts, 0)[ends])
        is_beyond_doubt &= ~own | (is_top & (totals(ends, is_top)[ends] == 1))
    return possible[at], Contenders(chosen, features, has_rivals, is_beyond_doubt)


def _is_contender(pairs: Pairs, scores: Floats, likeness: Floats, beliefs: Floats) -> Mask:
    wanted: Mask = beliefs > tuning.LEAST_OFFERED
    for ends in pairs:
        wanted |= (ranks(ends, scores) < tuning.CONTENDERS) | is_best(ends, likeness)
        wanted |= scores >= highest(ends, scores, -np.inf)[ends] - TIE
    for ends in pairs:
        is_close = likeness >= tuning.OUTCLASSED * highest(ends, likeness, 0)[ends]
        wanted &= is_close | (ranks(ends, scores) <= tuning.CONTENDERS)
    return wanted
