"""Linked neighbours as evidence: two entities agree if their neighbours are linked."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import connected_components

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column, Columns, Side
from sparqlkg.linking.learning.correspondence import Matcher
from sparqlkg.linking.learning.ranking import scaled
from sparqlkg.linking.scoring import Dataset
from sparqlkg.model.linker import BY_NEIGHBOURS, LEVELS, Comparison, Linker
from sparqlkg.model.links import PropertyPath
from sparqlkg.shared.arrays import Ints, Pairs, incidence, ranks

# Nine in ten links are assumed to agree. A neighbour's rarity is added to the last weight.
_ASSUMED_WEIGHTS = (-2.3,) * (len(LEVELS) - 1) + (-0.1,)


def neighbour_columns(sides: tuple[Side, Side], links: Pairs) -> tuple[Columns, Columns]:
    """A column for each path to other entities. Linked neighbours have the same value in it."""
    split = len(sides[0])
    size = split + len(sides[1])
    _, things = connected_components(incidence(links.left, split + links.right, (size, size)))
    things = np.where(np.bincount(things)[things] > 1, things, -1).astype(np.int64)
    left, right = (
        {path: column for path in side.neighbours if (column := _column(side, path, own))}
        for side, own in zip(sides, (things[:split], things[split:]), strict=True)
    )
    return left, right


def _column(side: Side, path: PropertyPath, things: Ints) -> Column | None:
    entities, neighbours = side.neighbours[path]
    keep = np.flatnonzero(things[neighbours] >= 0)
    keep = keep[
        ranks(entities[keep], -things[neighbours[keep]].astype(np.float64)) < tuning.MOST_VALUES
    ]
    if not len(keep):
        return None
    closeness = 1.0 if len(path) == 1 else tuning.FADE_TO_OTHER
    terms = side.terms[neighbours[keep]]
    population = int(np.count_nonzero(np.diff(entities))) + 1
    return Column(path, closeness, entities[keep], things[neighbours[keep]], terms, population)


def learn_neighbours(dataset: Dataset, linker: Linker, links: Pairs) -> tuple[Comparison, ...]:
    """The relations that correspond, as links between neighbours show or as values imply."""
    columns = neighbour_columns(dataset.sides, links)
    comparisons = []
    for each in Matcher(columns, dataset.comparer, linked=True).match(links):
        agreement = dataset.comparer.compare(each.left, each.right, BY_NEIGHBOURS, links)
        everyone = np.ones(len(agreement.pairs), bool)
        comparison = each.weigh(agreement, everyone, everyone)
        comparisons.append(scaled(comparison, 1, 1))
    for left, right in _implied(dataset.sides, linker):
        if not any(each.left == left or each.right == right for each in comparisons):
            comparisons.append(Comparison(left, right, BY_NEIGHBOURS, _ASSUMED_WEIGHTS, rarity=1.0))
    return tuple(comparisons)


def _implied(
    sides: tuple[Side, Side], linker: Linker
) -> Iterator[tuple[PropertyPath, PropertyPath]]:
    """If the values one step away agree, the steps correspond, and so do their inverses.

    This starts the spread from a few named entities, of which no two are neighbours.
    """
    direct = {(each.left, each.right) for each in linker.comparisons}
    for each in linker.comparisons:
        if (
            each.agreement >= tuning.RELIABLE
            and len(each.left) == 2
            and (each.left[1:], each.right[1:]) in direct
        ):
            steps = each.left[0], each.right[0]
            inverses = [step[1:] if step.startswith("^") else f"^{step}" for step in steps]
            for left, right in (steps, inverses):
                if (left,) in sides[0].neighbours and (right,) in sides[1].neighbours:
                    yield (left,), (right,)
