"""Learns a linker without labels, by improving in turn the links and the weights."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from sparqlkg.linking.assignment import assign
from sparqlkg.linking.classes import learn_class_weights
from sparqlkg.linking.correspondence import Correspondence, Matcher
from sparqlkg.linking.duplicates import find_duplicates
from sparqlkg.linking.regression import fit_scales
from sparqlkg.linking.scoring import Scorer, rarity_of
from sparqlkg.linking.seeds import find_seeds
from sparqlkg.model.linker import Comparison, Linker
from sparqlkg.progress import step
from sparqlkg.shared.arrays import Floats, Mask, Matrix, totals

Duplicates = tuple[tuple[str, ...], tuple[str, ...]]

_ROUNDS = 6
_LEAST_SUPPORT = 3
_SETTLED = 0.005
# The seeds are the easiest links, so paths are matched again once harder ones have joined them.
_MATCHING_ROUNDS = 2
_PAIRS_TO_FIT = 100_000


def learn(scorer: Scorer, duplicates: Duplicates | None) -> Linker:
    """`duplicates` is detected if it is not given. Without seeds, the linker is empty."""
    space, pairs = scorer.space, scorer.pairs
    sides = space.sides
    kinds = [[side.kinds.of] for side in sides]
    likeness = scorer.likeness * space.likeness.ownership(pairs) * space.likeness.kinship(pairs)
    seeds = find_seeds(sides, pairs, likeness, with_ties=duplicates is not None and all(duplicates))
    seeds = (seeds & ~pairs.among(space.known_different)) | pairs.among(space.known_same)
    beliefs = seeds.astype(np.float64)
    linker = Linker(duplicates=duplicates or ((), ()))
    matcher = Matcher((sides[0].columns, sides[1].columns), space.comparer)
    correspondences: list[Correspondence] = []
    with step("Learning which properties correspond", _ROUNDS) as advance:
        for turn in range(_ROUNDS):
            links = pairs.take(beliefs > 0.5)
            if turn < _MATCHING_ROUNDS:
                correspondences = matcher.match(links)
            weighed = (_weigh(scorer, each, beliefs) for each in correspondences)
            # A correspondence may have rested on seeds that have since proved wrong.
            least = min(_LEAST_SUPPORT, links.size // 5)
            comparisons = tuple(each for each in weighed if each.support >= least)
            if not (links.size and comparisons):
                return Linker()
            linker = Linker(
                comparisons=comparisons,
                base=-float(np.log((len(sides[0]) + len(sides[1])) / 2)),
                class_weights=learn_class_weights(sides, pairs, beliefs),
                conflicts=linker.conflicts if turn > 1 else space.taxonomy.learn_conflicts(links),
                duplicates=linker.duplicates,
            )
            if duplicates is None and turn < _MATCHING_ROUNDS:
                linker = replace(linker, duplicates=find_duplicates(scorer, linker))
            duplicated = space.duplicated(linker)
            linker = _calibrate(scorer, linker, beliefs, duplicated)
            before, (beliefs, _) = beliefs, assign(kinds, pairs, scorer.scores(linker), duplicated)
            advance(1)
            if turn and np.abs(beliefs - before).sum() < _SETTLED * beliefs.sum():
                break
    return linker


def _weigh(scorer: Scorer, correspondence: Correspondence, beliefs: Floats) -> Comparison:
    agreement = scorer.agreement(correspondence.left, correspondence.right, correspondence.measure)
    return correspondence.weigh(agreement, beliefs[agreement.pairs])


def _calibrate(
    scorer: Scorer, linker: Linker, beliefs: Floats, duplicated: tuple[Mask, Mask]
) -> Linker:
    """Rescale the weights so that they tell links from their rivals.

    A linked entity's rivals are what it would be left with if it had no partner. So the fitted
    odds also tell a true link from the best match of an entity without one.
    """
    pairs = scorer.pairs
    wrong = _wrongness(scorer, beliefs, duplicated)
    others = scorer.other_parts(linker)
    usable = (beliefs + wrong > 0.01) & (others["conflicting classes"] == 0)
    usable &= pairs.left % (usable.sum() // _PAIRS_TO_FIT + 1) == 0
    scales, likeness, base = fit_scales(
        _weight_columns(scorer, linker, usable),
        scorer.likeness[usable],
        others["classes"][usable],
        beliefs[usable],
        wrong[usable],
        linker.base,
    )
    comparisons = (
        scaled(each, *scale)
        for each, scale in zip(linker.comparisons, scales.reshape(-1, 2).tolist(), strict=True)
    )
    return replace(
        linker, comparisons=tuple(comparisons), likeness=round(likeness, 2), base=round(base, 2)
    )


def _wrongness(scorer: Scorer, beliefs: Floats, duplicated: tuple[Mask, Mask]) -> Floats:
    """How surely each pair is no link, as its entities have their partners elsewhere."""
    pairs = scorer.pairs
    exclusive = (~duplicated[1][pairs.right], ~duplicated[0][pairs.left])
    elsewhere = [
        (np.minimum(totals(ends, beliefs), 1)[ends] - beliefs).clip(0) * is_exclusive
        for ends, is_exclusive in zip(pairs, exclusive, strict=True)
    ]
    wrong = (elsewhere[0] + elsewhere[1]) / np.maximum(np.sum(exclusive, axis=0), 1)
    wrong[pairs.among(scorer.space.known_different)] = 1
    return np.asarray(wrong)


def _weight_columns(scorer: Scorer, linker: Linker, usable: Mask) -> Matrix:
    """A row for each usable pair, with what each comparison says for a link, and against it."""
    rows, columns, cells = [], [], []
    for number, (comparison, agreement) in enumerate(scorer.parts(linker)):
        by_level = np.array(comparison.weights)[agreement.levels]
        for column, part in enumerate(
            (by_level.clip(0) + rarity_of(comparison, agreement), by_level.clip(max=0))
        ):
            at = np.flatnonzero((part != 0) & usable[agreement.pairs])
            rows.append(agreement.pairs[at])
            columns.append(np.full(len(at), 2 * number + column))
            cells.append(part[at])
    shape = (scorer.pairs.size, 2 * len(linker.comparisons))
    parts = sparse.csr_array(
        (np.concatenate(cells), (np.concatenate(rows), np.concatenate(columns))), shape
    )
    return parts[usable]


def scaled(comparison: Comparison, in_favour: float, against: float) -> Comparison:
    """Rounded, so that a saved linker is easy to read and gives the very same links."""
    return replace(
        comparison,
        weights=tuple(
            round(each * (in_favour if each > 0 else against), 2) + 0.0
            for each in comparison.weights
        ),
        rarity=round(in_favour, 2),
        frequency=float(f"{comparison.frequency:.3g}"),
        agreement=round(comparison.agreement, 3),
    )
