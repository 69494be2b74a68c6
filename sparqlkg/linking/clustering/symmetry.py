"""A linker for pairs that have no left and right."""

import math
from dataclasses import replace

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Side
from sparqlkg.linking.learning.ranking import scaled
from sparqlkg.model.linker import BY_NEIGHBOURS, VERSION, Comparison, Linker


def symmetric(linker: Linker) -> Linker:
    """Two paths are compared both ways round, by the way that has more links behind it."""
    ways: dict[tuple[object, ...], list[Comparison]] = {}
    for each in linker.comparisons:
        if each.measure != BY_NEIGHBOURS:
            ways.setdefault((each.left, each.right), []).append(each)
    chosen: dict[tuple[object, ...], list[Comparison]] = {}
    for paths, own in ways.items():
        if paths not in chosen:
            opposite = [each.swapped() for each in ways.get(paths[::-1], ())]
            best = opposite if opposite and opposite[0].support > own[0].support else own
            chosen[paths[::-1]] = [each.swapped() for each in best]
            chosen[paths] = best
    weights = linker.class_weights
    return replace(
        linker,
        comparisons=tuple(each for own in chosen.values() for each in own),
        class_weights={
            pair: max(weight, weights[pair[::-1]])
            for pair, weight in weights.items()
            if pair[::-1] in weights
        },
        conflicts=tuple(
            sorted({x for a, b in linker.conflicts if a != b for x in ((a, b), (b, a))})
        ),
        duplicates=None,
        version=VERSION,
    )


def with_own_properties(linker: Linker, side: Side) -> Linker:
    """A property corresponds to itself, whatever the examples suggest.

    Without duplicates, the examples agree in one value by chance, and all else would be ignored.
    """
    learned = {path for each in linker.comparisons for path in (each.left, each.right)}
    own = [x for path, x in side.columns.items() if len(path) == 1 and path not in learned]
    own = sorted((x for x in own if len(x.entities) > 1), key=lambda x: -len(x.entities))
    added = []
    for column in own[: tuning.MOST_COMPARISONS]:
        frequency = float(column.frequencies.mean())
        prior = Comparison(column.path, column.path, "text", tuning.OWN_WEIGHTS, 0, frequency)
        # A value that nearly all entities have says nothing for a pair.
        added.append(scaled(prior, min(-math.log(frequency) / tuning.OWN_WEIGHTS[-1], 1), 1))
    return replace(linker, comparisons=(*linker.comparisons, *added))
