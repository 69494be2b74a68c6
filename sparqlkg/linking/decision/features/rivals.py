"""How a pair stands against the other candidates of its two entities."""

import numpy as np

from sparqlkg.linking.decision.features import NO_RIVAL, TIE, Features
from sparqlkg.linking.scoring import Dataset
from sparqlkg.shared.arrays import (
    Floats,
    Ints,
    Pairs,
    Resemblance,
    best_other,
    highest,
    is_top,
    ranks,
    ratio,
    totals,
)


def rival_features(
    dataset: Dataset,
    pairs: Pairs,
    groups: Pairs,
    scores: Floats,
    likeness: Floats,
    cosines: Floats,
    at: Ints,
) -> Features:
    """The near end is the one with the closer rival. The other is the far end."""
    by_end = [
        _at_one_end(dataset, pairs, end, groups[end], scores, likeness, cosines, at)
        for end in (0, 1)
    ]
    leads = [each["lead"] + each["lead in likeness"] for each in by_end]
    is_left_near = leads[0] <= leads[1]
    features = {}
    for name in by_end[0]:
        left, right = by_end[0][name], by_end[1][name]
        features[f"{name}, near"] = np.where(is_left_near, left, right)
        features[f"{name}, far"] = np.where(is_left_near, right, left)
    return features


def _at_one_end(
    dataset: Dataset,
    pairs: Pairs,
    end: int,
    groups: Ints,
    scores: Floats,
    likeness: Floats,
    cosines: Floats,
    at: Ints,
) -> Features:
    rival_score = best_other(groups, scores, NO_RIVAL)
    rival_likeness = best_other(groups, likeness)
    top = highest(groups, scores, -np.inf)[groups]
    leads = scores >= top - TIE
    untied = highest(groups, np.where(leads, NO_RIVAL, scores), NO_RIVAL)[groups]
    places = ranks(groups, scores + TIE * likeness)
    fourth = highest(groups, likeness * ~is_top(groups, likeness, 3), 0)[groups]
    # The rival is the best pair, or for that one the runner-up.
    holder = np.full((2, groups.max(initial=0) + 1), -1)
    for place in (0, 1):
        holder[place, groups[places == place]] = np.flatnonzero(places == place)
    rival = holder[(places[at] == 0).astype(np.int64), groups[at]]
    others = pairs[1 - end]
    words = dataset.likeness.words[1 - end]
    alike = Resemblance(words, words).of(Pairs(others[at], others[rival]))
    elsewhere = best_other(others, scores, NO_RIVAL) - scores
    own, other = (len(dataset.sides[each]) for each in (end, 1 - end))
    return {
        "lead": (scores - rival_score)[at],
        "lead over untied": (scores - np.where(leads, untied, top))[at],
        "ties": (totals(groups, leads)[groups] - 1)[at] * leads[at],
        "lead in likeness": (likeness - rival_likeness)[at],
        "lead in cosine": (cosines - best_other(groups, cosines))[at],
        "relative lead": ratio(likeness - rival_likeness, 1.02 - rival_likeness)[at],
        "lead over fourth": (likeness - fourth)[at],
        "likeness to rival": np.where(rival >= 0, alike, np.nan),
        "rival's better offer": np.where(rival >= 0, elsewhere[rival], np.nan),
        "size ratio": np.full(len(at), np.log(own / other)),
    }
