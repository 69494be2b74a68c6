"""Drops each numeric rule that makes nearly the same predictions as a better one."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from sparqlkg.model.rules import Atom, Rule
from sparqlkg.shared.arrays import Ints

LEAST_OVERLAP = Fraction(4, 5)


class Covering(NamedTuple):
    rule: Rule
    support: int
    predictions: Ints
    """The keys of those that the PCA can judge."""


def short_list(rules: Sequence[Covering]) -> list[Covering]:
    """Best first: by confidence, by support, and then the shorter. Ties keep their order."""

    def standing(each: Covering) -> tuple[Fraction, int, int]:
        return -Fraction(each.support, len(each.predictions)), -each.support, len(each.rule.body)

    kept: dict[Atom, list[Covering]] = defaultdict(list)
    for each in sorted(rules, key=standing):
        better = kept[each.rule.head]
        if not any(_overlap(each.predictions, other.predictions) for other in better):
            better.append(each)
    return [each for same_head in kept.values() for each in same_head]


def _overlap(one: Ints, other: Ints) -> bool:
    """Whether what both predict is most of what either does."""
    if min(len(one), len(other)) < LEAST_OVERLAP * max(len(one), len(other)):
        return False
    shared = len(np.intersect1d(one, other, assume_unique=True))
    return shared >= LEAST_OVERLAP * (len(one) + len(other) - shared)
