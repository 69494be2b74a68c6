"""One side of a link key, in the terms of the graph that it is applied to."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from sparqlkg.linkkeys.facts import step_readings
from sparqlkg.model.linkkeys import ClassExpression, LinkKey
from sparqlkg.model.links import PropertyPath
from sparqlkg.shared.meeting import Column
from sparqlkg.terms import Term, spellings


class Half(NamedTuple):
    classes: ClassExpression
    paths: list[PropertyPath]
    """One for each condition."""


def half_of(key: LinkKey, end: int) -> Half:
    """The left half for 0, and the right for 1."""
    classes = key.classes.right if end else key.classes.left
    return Half(classes, [each.right if end else each.left for each in key.conditions])


def column_of(
    classes: ClassExpression, chosen: Sequence[Term] | None, path: PropertyPath
) -> Column:
    """The values of a path, for the instances that are also in one of the `chosen` classes."""
    routes = [
        tuple((name, backwards) for backwards, name in steps)
        for steps in product(*map(step_readings, path))
    ]
    return Column(kinds_of(classes, chosen), routes, named_classes=True)


def kinds_of(classes: ClassExpression, chosen: Sequence[Term] | None) -> list[tuple[Term, ...]]:
    kinds = {terms for kind in classes.kinds for terms in product(*map(spellings, kind))}
    if chosen:
        kinds = {
            kind if set(kind) & set(chosen) else (*kind, name)
            for kind in kinds
            for name in chosen
            if kind
        }
    return sorted(kinds)
