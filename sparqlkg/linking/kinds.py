"""Sorts entities into kinds: by their class, or by their properties if they have no class."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from sparqlkg.linking.paths import Description
from sparqlkg.shared.arrays import Ints
from sparqlkg.terms import Term, local_name, text_of

_ENOUGH_INSTANCES = 20
_MOST_CLASSES = 200
_MOST_UNTYPED_KINDS = 20
_SAME_SHAPE = 0.4
_UNTYPED = "(no class)"
_OTHER = "(other classes)"


@dataclass(frozen=True)
class Kinds:
    of: Ints
    """Each entity's kind, as a position in the lists below."""
    names: list[str]
    traits: list[frozenset[str]]
    """The class's local name and the kind's usual properties, which another graph may share."""

    def __len__(self) -> int:
        return len(self.names)


def find_kinds(description: Description) -> Kinds:
    classes = description.entities.classes
    shapes: list[tuple[str, ...]] = [()] * len(classes)
    for prop, holders in sorted(description.holders.items()):
        for entity in holders:
            shapes[entity] += (prop,)
    by_classes = class_kinds(Counter(classes))
    by_shape = _shape_kinds(
        Counter(shape for shape, own in zip(shapes, classes, strict=True) if not own)
    )
    chosen = [
        by_classes[own] if own else by_shape[shape]
        for shape, own in zip(shapes, classes, strict=True)
    ]
    sizes = Counter(chosen)
    uses: dict[str, Counter[str]] = defaultdict(Counter)
    for (kind, shape), count in Counter(zip(chosen, shapes, strict=True)).items():
        uses[kind].update(dict.fromkeys(shape, count))
    names = sorted(sizes)
    traits = [
        frozenset(prop for prop, count in uses[name].items() if 4 * count >= sizes[name])
        | {local_name(name).lower()} & {local_name(each).lower() for each in by_classes.values()}
        for name in names
    ]
    positions = {name: position for position, name in enumerate(names)}
    return Kinds(np.array([positions[kind] for kind in chosen], np.int64), names, traits)


def class_kinds(profiles: Counter[tuple[Term, ...]]) -> dict[tuple[Term, ...], str]:
    """The most specific class that has enough instances to learn from, or else the largest."""
    sizes: Counter[Term] = Counter()
    for profile, count in sorted(profiles.items()):
        sizes.update(dict.fromkeys(profile, count))
    largest = {name for name, _ in sizes.most_common(_MOST_CLASSES)}

    def kind(profile: tuple[Term, ...]) -> str:
        known = sorted((sizes[name], name) for name in profile if name in largest)
        enough = [each for each in known if each[0] >= _ENOUGH_INSTANCES]
        return text_of((enough or known[::-1])[0][1]) if known else _OTHER

    return {profile: kind(profile) for profile in profiles if profile}


def _shape_kinds(shapes: Counter[tuple[str, ...]]) -> dict[tuple[str, ...], str]:
    """The most common sets of properties lead the kinds, and each other set joins the nearest."""
    leaders: list[tuple[str, ...]] = []
    kinds = {}
    for shape in sorted(shapes, key=lambda each: (-shapes[each], each)):
        own = set(shape)
        nearness = [len(own.intersection(each)) / len(own.union(each) or "-") for each in leaders]
        if max(nearness, default=0) < _SAME_SHAPE and len(leaders) < _MOST_UNTYPED_KINDS:
            leaders.append(shape)
            nearness.append(1)
        leader = leaders[nearness.index(max(nearness))]
        kinds[shape] = (
            _UNTYPED
            if leader == leaders[0]
            else f"(no class, with {', '.join(map(local_name, leader))})"
        )
    return kinds
