"""What the comparisons of a pair's values say, taken together."""

import numpy as np

from sparqlkg.linking.blocking.leaders import stratum_pairs
from sparqlkg.linking.decision.features import TIE, Features
from sparqlkg.linking.measures.base import ALMOST
from sparqlkg.linking.measures.comparer import NEAR
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.linking.scoring import Scorer, weights_of
from sparqlkg.model.linker import LEVELS, Linker
from sparqlkg.shared.arrays import Floats, Mask, ratio, totals


def value_features(scorer: Scorer, linker: Linker, beliefs: Floats) -> tuple[Features, Mask, Mask]:
    """Also whether all values that both have agree, and whether neither has more."""
    size, sides = scorer.pairs.size, scorer.dataset.sides
    in_favour, against, worst, count, equal, sums, worth, broken, lone, missing = np.zeros(
        (10, size)
    )
    least, first = np.ones(size), np.full(size, np.nan)
    first_worth, siblings, surprises, greatest = np.zeros((4, size))
    whole = np.zeros(size)
    aspects: Features = {}
    for comparison, agreement in scorer.parts(linker):
        at, similarity = agreement.pairs, agreement.similarity
        weights = weights_of(comparison, agreement)
        in_favour[at] += weights.clip(0)
        against[at] += weights.clip(max=0)
        worst[at] = np.minimum(worst[at], weights)
        measure = MEASURES[comparison.measure]
        if measure.can_contradict:
            siblings[at] = np.maximum(siblings[at], whole[at] * (similarity == 0))
        if measure.is_additional:
            for word, pick in (("least", np.fmin), ("most", np.fmax)):
                own = aspects.setdefault(f"{measure.name}, {word}", np.full(size, np.nan))
                own[at] = pick(own[at], similarity)
            continue
        whole[at] = similarity
        # How seldom the likely links of this run agree as little.
        seen = np.cumsum(totals(agreement.levels, beliefs[at], len(LEVELS)))
        others = seen[agreement.levels] - beliefs[at]
        surprise = np.log((seen[-1] - beliefs[at] + 0.5) / (others + 0.5))
        surprises[at] += surprise
        greatest[at] = np.maximum(greatest[at], surprise)
        most = max(comparison.weights[-1], TIE)
        is_equal = similarity >= (ALMOST if measure.is_in_pieces else 1)
        count[at] += 1
        equal[at] += is_equal
        sums[at] += most * similarity
        worth[at] += most
        least[at] = np.minimum(least[at], similarity)
        broken[at] = np.maximum(broken[at], comparison.agreement * (similarity < NEAR))
        first[at] = np.where(most > first_worth[at], similarity, first[at])
        first_worth[at] = np.maximum(first_worth[at], most)
        has = [
            side.columns[path].spans(ends)[1] > 0
            for side, path, ends in zip(
                sides, (comparison.left, comparison.right), scorer.pairs, strict=True
            )
        ]
        lone += has[0] != has[1]
        missing += most * (has[0] != has[1])
    compared = [{(each.left, each.right)[end] for each in linker.comparisons} for end in (0, 1)]
    has_more = [np.zeros(size, bool), np.zeros(size, bool)]
    for end, side in enumerate(sides):
        for path, column in side.columns.items():
            if len(path) == 1 and path not in compared[end]:
                has_more[end] |= column.spans(scorer.pairs[end])[1] > 0
    agrees = (equal == count) & (count > 0)
    strata = np.unique(stratum_pairs(sides, scorer.pairs), return_inverse=True)[1]

    def among_links(amounts: Floats | Mask) -> Floats:
        """Their mean over the other likely links of the pair's strata."""
        above, below = (totals(strata, x)[strata] - x for x in (beliefs * amounts, beliefs))
        return np.where(below > 0.5, ratio(above, below), np.nan)

    features = {
        "siblings": siblings,
        "surprise": surprises,
        "greatest surprise": greatest,
        "surprise beside links": surprises - among_links(surprises),
        "values unequal": count - equal,
        "run: links that agree fully": among_links(agrees),
        "run: values compared": among_links(count),
        "weight for": in_favour,
        "weight against": against,
        "worst weight": worst,
        "values compared": count,
        "share equal": ratio(equal, count),
        "mean similarity": ratio(sums, worth),
        "least similarity": np.where(count > 0, least, np.nan),
        "main similarity": first,
        "broken agreement": broken,
        "share missing": ratio(missing, missing + worth),
        "both have more": (has_more[0] & has_more[1]).astype(np.float64),
        **aspects,
    }
    return features, agrees, (lone == 0) & ~(has_more[0] & has_more[1])
