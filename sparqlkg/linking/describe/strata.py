"""Strata: the groups of entities for which shares are estimated apart.

An entity's stratum is its class, or its set of properties if it has no class.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.paths import Description
from sparqlkg.shared.arrays import Ints
from sparqlkg.terms import Term, local_name, text_of

_UNTYPED = "(no class)"
_OTHER = "(other classes)"


@dataclass(frozen=True)
class Strata:
    of: Ints
    """Each entity's stratum, as a position in the lists below."""
    names: list[str]
    traits: list[frozenset[str]]
    """The class's local name and the stratum's usual properties, which another graph may share."""

    def __len__(self) -> int:
        return len(self.names)


def find_strata(description: Description) -> Strata:
    numbers, sorts = _sorts(description)
    counts = np.bincount(numbers, minlength=len(sorts)).tolist()
    profiles, shapes = Counter[tuple[Term, ...]](), Counter[tuple[str, ...]]()
    for (own, shape), count in zip(sorts, counts, strict=True):
        profiles[own] += count
        if not own:
            shapes[shape] += count
    by_classes, by_shape = class_strata(profiles), _shape_strata(shapes)
    chosen = [by_classes[own] if own else by_shape[shape] for own, shape in sorts]
    sizes = Counter[str]()
    uses: dict[str, Counter[str]] = defaultdict(Counter)
    for stratum, (_, shape), count in zip(chosen, sorts, counts, strict=True):
        sizes[stratum] += count
        uses[stratum].update(dict.fromkeys(shape, count))
    names = sorted(sizes)
    traits = [
        frozenset(prop for prop, count in uses[name].items() if 4 * count >= sizes[name])
        | {local_name(name).lower()} & {local_name(each).lower() for each in by_classes.values()}
        for name in names
    ]
    positions = {name: position for position, name in enumerate(names)}
    return Strata(np.array([positions[each] for each in chosen], np.int64)[numbers], names, traits)


def _sorts(description: Description) -> tuple[Ints, list[tuple[tuple[Term, ...], tuple[str, ...]]]]:
    """Each entity's position among the distinct pairs of classes and properties, and those."""
    classes = description.entities.classes
    positions = {own: at for at, own in enumerate(dict.fromkeys(classes))}
    numbers = np.fromiter(map(positions.__getitem__, classes), np.int64, len(classes))
    sorts = [(own, tuple[str, ...]()) for own in positions]
    for prop, holders in sorted(description.holders.items()):
        before, inverse = np.unique(numbers[holders], return_inverse=True)
        numbers[holders] = len(sorts) + inverse
        sorts += [(sorts[at][0], (*sorts[at][1], prop)) for at in before.tolist()]
    used, numbers = np.unique(numbers, return_inverse=True)
    return numbers, [sorts[at] for at in used.tolist()]


def class_strata(profiles: Counter[tuple[Term, ...]]) -> dict[tuple[Term, ...], str]:
    """The most specific class that has enough instances to learn from, or else the largest."""
    sizes: Counter[Term] = Counter()
    for profile, count in sorted(profiles.items()):
        sizes.update(dict.fromkeys(profile, count))
    largest = {name for name, _ in sizes.most_common(tuning.MOST_CLASSES)}

    def stratum(profile: tuple[Term, ...]) -> str:
        known = sorted((sizes[name], name) for name in profile if name in largest)
        enough = [each for each in known if each[0] >= tuning.STRATUM_SIZE]
        return text_of((enough or known[::-1])[0][1]) if known else _OTHER

    return {profile: stratum(profile) for profile in profiles if profile}


def _shape_strata(shapes: Counter[tuple[str, ...]]) -> dict[tuple[str, ...], str]:
    """The most common sets of properties lead the strata, and each other set joins the nearest."""
    leaders: list[tuple[str, ...]] = []
    strata = {}
    for shape in sorted(shapes, key=lambda each: (-shapes[each], each)):
        own = set(shape)
        nearness = [len(own.intersection(each)) / len(own.union(each) or "-") for each in leaders]
        if max(nearness, default=0) < tuning.SAME_SHAPE and len(leaders) < tuning.MOST_SHAPES:
            leaders.append(shape)
            nearness.append(1)
        leader = leaders[nearness.index(max(nearness))]
        strata[shape] = (
            _UNTYPED
            if leader == leaders[0]
            else f"(no class, with {', '.join(map(local_name, leader))})"
        )
    return strata
