"""Which classes correspond, and which contradict each other."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Side
from sparqlkg.linking.describe.entities import DISJOINT_WITH, SUBCLASS_OF
from sparqlkg.shared.arrays import Floats, Ints, Mask, Pairs, ratio
from sparqlkg.terms import text_of

ClassPair = tuple[str, str]


def learn_class_weights(
    sides: tuple[Side, Side], pairs: Pairs, beliefs: Floats
) -> dict[ClassPair, float]:
    """The log of the share of a stratum's links that go to the other stratum, if that is low."""
    left, right = sides[0].strata, sides[1].strata
    links = np.zeros((len(left), len(right)))
    np.add.at(links, (left.of[pairs.left], right.of[pairs.right]), beliefs)
    rows, columns = links.sum(axis=1)[:, None], links.sum(axis=0)[None, :]
    # A stratum with few links of its own is a stranger to a stratum that is taken.
    most = np.minimum(rows, columns) + np.sqrt(np.maximum(rows, columns))
    weights = np.log(ratio(links + tuning.UNSEEN_LINKS, most + tuning.UNSEEN_LINKS)).round(1)
    return {
        (left.names[row], right.names[column]): float(weights[row, column])
        for row, column in np.argwhere(weights < -0.5)
    }


def class_scores(sides: tuple[Side, Side], weights: dict[ClassPair, float], pairs: Pairs) -> Floats:
    left, right = sides[0].strata, sides[1].strata
    table = np.array(
        [[weights.get((one, other), 0.0) for other in right.names] for one in left.names]
    )
    return np.asarray(table[left.of[pairs.left], right.of[pairs.right]])


class Taxonomy:
    """The classes of both sides' entities, with what either graph says about classes."""

    def __init__(self, sides: tuple[Side, Side]) -> None:
        self._parents: dict[str, set[str]] = defaultdict(set)
        self._disjoint: set[ClassPair] = set()
        self._profiles: list[list[frozenset[str]]] = []
        self._profile_of: list[Ints] = []
        for side in sides:
            for child, parent in side.entities.statements[SUBCLASS_OF]:
                self._parents[text_of(child)].add(text_of(parent))
            for one, other in side.entities.statements[DISJOINT_WITH]:
                self._disjoint |= {(text_of(one), text_of(other)), (text_of(other), text_of(one))}
        for side in sides:
            numbers = {own: at for at, own in enumerate(dict.fromkeys(side.entities.classes))}
            self._profile_of.append(np.array([numbers[own] for own in side.entities.classes]))
            self._profiles.append([self._with_ancestors(set(map(text_of, own))) for own in numbers])

    def _with_ancestors(self, classes: set[str]) -> frozenset[str]:
        while parents := {up for each in classes for up in self._parents.get(each, ())} - classes:
            classes |= parents
        return frozenset(classes)

    def _profile_pairs(
        self, pairs: Pairs
    ) -> tuple[list[tuple[frozenset[str], frozenset[str]]], Ints]:
        codes = Pairs(self._profile_of[0][pairs.left], self._profile_of[1][pairs.right]).codes
        distinct, inverse = np.unique(codes, return_inverse=True)
        left, right = self._profiles
        return [(left[code >> 32], right[code & 0xFFFFFFFF]) for code in distinct.tolist()], inverse

    def counterparts(self, links: Pairs) -> list[ClassPair]:
        """The pairs of classes that have most of their links with each other."""
        together: Counter[ClassPair] = Counter()
        linked: tuple[Counter[str], Counter[str]] = (Counter(), Counter())
        profiles, inverse = self._profile_pairs(links)
        for (left, right), count in zip(profiles, np.bincount(inverse).tolist(), strict=True):
            together.update(dict.fromkeys(product(left, right), count))
            linked[0].update(dict.fromkeys(left, count))
            linked[1].update(dict.fromkeys(right, count))
        return [
            (left, right)
            for (left, right), count in together.items()
            if count
            >= max(tuning.FEW_PAIRS, tuning.CLASS_MAJORITY * max(linked[0][left], linked[1][right]))
        ]

    def learn_conflicts(self, links: Pairs) -> tuple[ClassPair, ...]:
        """Two classes conflict if each has another counterpart, and both graphs keep those apart.

        A more general class has no counterpart of its own, so it conflicts with nothing.
        """
        counterparts = self.counterparts(links)
        overlap = [
            {pair for profile in side for pair in product(profile & names, repeat=2)}
            for side, names in zip(
                self._profiles, map(set, zip(*counterparts, strict=True)), strict=False
            )
        ]
        conflicts = {
            (left, other_right)
            for (left, right), (other_left, other_right) in product(counterparts, repeat=2)
            if (left, other_left) not in overlap[0] and (right, other_right) not in overlap[1]
        }
        return tuple(sorted(conflicts - set(counterparts)))

    def exclusions(
        self, conflicts: tuple[ClassPair, ...]
    ) -> Iterator[tuple[int, frozenset[str], frozenset[str]]]:
        """Each left entity that a conflict bears on, its classes, and those that they rule out."""
        others: dict[str, set[str]] = defaultdict(set)
        for one, other in self._disjoint.union(conflicts):
            others[one].add(other)
        profiles = self._profiles[0]
        excluded = [frozenset(x for each in own for x in others.get(each, ())) for own in profiles]
        for entity, profile in enumerate(self._profile_of[0].tolist() if others else ()):
            if excluded[profile]:
                yield entity, profiles[profile], excluded[profile]

    def in_conflict(self, conflicts: tuple[ClassPair, ...], pairs: Pairs) -> Mask:
        forbidden = self._disjoint.union(conflicts)
        profiles, inverse = self._profile_pairs(pairs)
        verdicts = [not forbidden.isdisjoint(product(left, right)) for left, right in profiles]
        return np.array(verdicts, bool)[inverse]
