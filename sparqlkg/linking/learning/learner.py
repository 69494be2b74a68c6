"""Learns a linker without labels, by improving in turn the examples and the weights."""

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.decision.assignment import assign
from sparqlkg.linking.learning.classes import learn_class_weights
from sparqlkg.linking.learning.correspondence import Correspondence, Matcher
from sparqlkg.linking.learning.ranking import fit_ranking, scaled
from sparqlkg.linking.learning.seeds import find_seeds
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.linking.scoring import Scorer
from sparqlkg.model.linker import Comparison, Duplicates, Linker
from sparqlkg.progress import step
from sparqlkg.shared.arrays import Mask, is_best


def learn(
    scorer: Scorer,
    duplicates: Duplicates | None,
    seeds: Mask | None = None,
    *,
    is_sample: bool = False,
) -> Linker:
    """Without seeds, or without paths that agree in them, the linker has no comparisons."""
    dataset, pairs = scorer.dataset, scorer.pairs
    sides = dataset.sides
    if seeds is None:
        seeds = find_seeds(scorer, with_ties=bool(duplicates and all(duplicates)))
    examples = seeds
    base = -float(np.log((len(sides[0]) + len(sides[1])) / 2))
    linker = Linker(base=round(base, 2), duplicates=duplicates)
    matcher = Matcher((sides[0].columns, sides[1].columns), dataset.comparer)
    with step("Learning which properties correspond", tuning.LEARNING_ROUNDS) as advance:
        for turn in range(tuning.LEARNING_ROUNDS):
            if turn:
                examples = _next_examples(scorer, linker, int(seeds.sum()), is_sample)
            links = pairs.take(examples)
            comparisons = _weighed(scorer, matcher.match(links), examples)
            if not comparisons:
                break
            unscaled = Linker(
                comparisons=comparisons,
                base=base,
                class_weights=learn_class_weights(sides, pairs, examples.astype(np.float64)),
                conflicts=linker.conflicts if turn > 1 else dataset.taxonomy.learn_conflicts(links),
                duplicates=duplicates,
            )
            linker = fit_ranking(scorer, unscaled, examples)
            advance(1)
    return linker


def _weighed(
    scorer: Scorer, correspondences: list[Correspondence], examples: Mask
) -> tuple[Comparison, ...]:
    """Each comparison is measured on the examples that the other comparisons vouch for.

    Siblings among the examples differ in several ways at once, and would excuse each difference.
    """
    agreements = scorer.agreements([(x.left, x.right, x.measure) for x in correspondences])
    at = np.flatnonzero(examples)
    flaws = np.zeros((len(agreements), len(at)))
    for row, agreement in zip(flaws, agreements, strict=True):
        is_link = examples[agreement.pairs]
        row[np.searchsorted(at, agreement.pairs[is_link])] = 1 - agreement.similarity[is_link]
    comparisons, news = [], 1.0
    for each, agreement, own in zip(correspondences, agreements, flaws, strict=True):
        is_other = [x.left is not each.left and x.right is not each.right for x in correspondences]
        elsewhere, is_trusted = flaws[is_other].sum(axis=0), np.zeros_like(examples)
        is_trusted[at] = elsewhere <= np.quantile(elsewhere, tuning.VOUCHED)
        found = each.weigh(agreement, examples[agreement.pairs], is_trusted[agreement.pairs])
        if not MEASURES[each.measure].is_additional:
            comparisons.append(found)
            # Where whole values are equal, it is no news that some aspect of them is.
            news = int(np.count_nonzero(own)) / max(found.support, 1)
        elif len(agreement.pairs):
            comparisons.append(scaled(found, news, 1))
    return tuple(comparisons)


def _next_examples(scorer: Scorer, linker: Linker, fewest: int, is_sample: bool) -> Mask:
    """The likely links. They are never fewer than the seeds, so the rounds cannot starve."""
    pairs, scores = scorer.pairs, scorer.scores(linker)
    strata = [[side.strata.of] for side in scorer.dataset.sides]
    for own, ends in zip(strata, pairs, strict=True) if is_sample else ():
        # The share with a partner is that among the entities whose best pair is in the sample.
        is_drawn = np.zeros(len(own[0]), bool)
        is_drawn[ends[is_best(pairs.left, scores) & is_best(pairs.right, scores)]] = True
        own[0] = 2 * own[0] + is_drawn
    beliefs, _ = assign(strata, pairs, scores, scorer.dataset.duplicated(linker))
    examples: Mask = beliefs > 0.5
    mutual = np.flatnonzero(is_best(pairs.left, scores) & is_best(pairs.right, scores))
    examples[mutual[np.argsort(-scores[mutual], kind="stable")[:fewest]]] = True
    return examples
