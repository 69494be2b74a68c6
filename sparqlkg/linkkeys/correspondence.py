"""Which classes of two graphs describe the same things, judged by their most alike entities."""

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np

from sparqlkg.linkkeys.pairs import Pairs
from sparqlkg.linkkeys.workspace import Workspace
from sparqlkg.model.linkkeys import ClassExpression, ClassPair
from sparqlkg.shared.arrays import Floats
from sparqlkg.terms import is_blank

# A class has a second partner if this share of the smaller of the two is matched with the other.
_SECOND_PARTNER_SHARE = 0.15
# Paths of different lengths may join an entity to its partner's neighbour, as `address/street`
# and `street` join a person to an address.
_UNEVEN_PATHS_WEIGHT = 0.6


def corresponding_classes(space: Workspace, pairs: Pairs) -> list[ClassPair]:
    """Pairs of class expressions, no two of which share an instance."""
    votes = _votes(space, pairs)
    most_left, most_right = Counter[int](), Counter[int]()
    for (left, right), count in votes.items():
        most_left[left] = max(most_left[left], count)
        most_right[right] = max(most_right[right], count)
    left_sizes, right_sizes = space.kind_sizes(space.left), space.kind_sizes(space.right)
    partners = [
        class_pair(space, [left], [right])
        for (left, right), count in sorted(votes.items())
        if most_left[left] == count == most_right[right]
        or count >= _SECOND_PARTNER_SHARE * min(left_sizes[left], right_sizes[right])
    ]
    return _merged(space, partners)


def class_pair(space: Workspace, lefts: Iterable[int], rights: Iterable[int]) -> ClassPair:
    return ClassPair(
        ClassExpression.any_of(*(space.left.kinds[kind] for kind in lefts)),
        ClassExpression.any_of(*(space.right.kinds[kind] for kind in rights)),
    )


def _votes(space: Workspace, pairs: Pairs) -> Counter[tuple[int, int]]:
    """For each two kinds, the number of pairs in which each entity is most like the other."""
    likeness = _likeness(space, pairs)[pairs.description]
    # Blank nodes often hold the values of a named entity, and would outbid it.
    left_named, right_named = (
        np.array([not is_blank(term) for term in side.facts.entities], dtype=np.bool_)
        for side in (space.left, space.right)
    )
    named = left_named[pairs.left] & right_named[pairs.right]
    mutual = named if named.any() else ~named
    likeness, alone = likeness * mutual, mutual.copy()
    for side, ends in ((space.left, pairs.left), (space.right, pairs.right)):
        highest = np.zeros(len(side.kind_of))
        np.maximum.at(highest, ends, likeness)
        is_best = likeness == highest[ends]
        mutual &= is_best
        alone &= np.bincount(ends[is_best], minlength=len(highest))[ends] == 1
    voters = mutual & alone if (mutual & alone).any() else mutual
    chosen = (pairs.descriptions[at] for at in pairs.description[voters].tolist())
    return Counter((each.left_kind, each.right_kind) for each in chosen)


def _likeness(space: Workspace, pairs: Pairs) -> Floats:
    """Of each description. A condition counts for more the fewer pairs meet it."""
    all_pairs = len(space.left.kind_of) * len(space.right.kind_of)
    weights = {
        each: math.log1p(all_pairs / size)
        * (1 if len(each.left) == len(each.right) else _UNEVEN_PATHS_WEIGHT)
        * (not each.equal)  # its In condition has been counted
        for each, size in pairs.meeting().items()
    }
    return np.array([math.fsum(weights[c] for c in each.conditions) for each in pairs.descriptions])


def _merged(space: Workspace, partners: Iterable[ClassPair]) -> list[ClassPair]:
    groups: list[tuple[set[int], set[int]]] = []
    for each in partners:
        lefts, rights = set(space.left.kinds_in(each.left)), set(space.right.kinds_in(each.right))
        touched = [group for group in groups if group[0] & lefts or group[1] & rights]
        for group in touched:
            groups.remove(group)
            lefts |= group[0]
            rights |= group[1]
        groups.append((lefts, rights))
    return sorted(class_pair(space, *group) for group in groups)
