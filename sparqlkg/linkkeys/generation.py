"""The links that link keys generate, each with the values that it rests on."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TypeVar

from sparqlkg.errors import InputError
from sparqlkg.graph.run import Run
from sparqlkg.linkkeys.columns import half_of
from sparqlkg.linkkeys.joins import CHEAP_ROWS_PER_HOLDER, plan_join
from sparqlkg.linkkeys.workspace import Workspace, number_in
from sparqlkg.model.linkkeys import LinkKey
from sparqlkg.model.links import Evidence, Link, PropertyPath
from sparqlkg.progress import step
from sparqlkg.terms import Term, is_blank, text_of

_log = logging.getLogger(__name__)

Entity = TypeVar("Entity")
Values = Mapping[tuple[Entity, PropertyPath], Mapping[str, Term]]
"""For an entity and a path: each value as it is compared, and as the graph spells it."""
Reasons = Mapping[tuple[Term, Term], tuple[Evidence, ...]]


def generate_links(
    run: Run, space: Workspace, keys: Sequence[LinkKey], max_pairs: int
) -> tuple[list[Link], list[LinkKey]]:
    """The links of the keys' disjunction in a work graph, and the keys that give none. A link's
    evidence is that of the first key to make it."""
    left, right = space.left.facts, space.right.facts
    reasons: dict[tuple[Term, Term], tuple[Evidence, ...]] = {}
    idle = []
    with step("Generating links", len(keys)) as advance:
        answers = run.map(lambda key: _linked_pairs(space, key, max_pairs), keys)
        for key, pairs in zip(keys, answers, strict=True):
            for one, other in pairs:
                if (names := (left.entities[one], right.entities[other])) not in reasons:
                    reasons[names] = evidence_of(key, left.values, right.values, one, other)
            idle += [key] * (not pairs)
            advance(1)
    return links_from(reasons), idle


def links_from(reasons: Reasons) -> list[Link]:
    left_links, right_links = (Counter(pair[end] for pair in reasons) for end in (0, 1))
    # An entity has one partner, so of n rival links at most one is right.
    links = [
        Link(text_of(left), text_of(right), 1 / max(left_links[left], right_links[right]), evidence)
        for (left, right), evidence in reasons.items()
        if not (is_blank(left) or is_blank(right))
    ]
    if unnamed := len(reasons) - len(links):
        _log.warning(
            "%d links were left out, as they join a blank node, which has no name.", unnamed
        )
    return sorted(links, key=lambda link: (link.left, link.right))


def require_few_pairs(key: LinkKey, pairs: int, entities: int, max_pairs: int) -> None:
    if pairs > max(max_pairs, CHEAP_ROWS_PER_HOLDER * entities):
        raise InputError(
            f"The link key ({key}) would join {pairs:,} pairs of {key.classes}, as many "
            "entities share these values. Add a condition to it, or raise --max-pairs."
        )


def evidence_of(
    key: LinkKey, left: Values[Entity], right: Values[Entity], one: Entity, other: Entity
) -> tuple[Evidence, ...]:
    """A shared value for each condition, or nothing if one is not met. They weigh the same."""
    evidence = []
    for each in key.conditions:
        ours, theirs = left[one, each.left], right[other, each.right]
        shared = ours.keys() & theirs.keys()
        if not shared or (each.equal and ours.keys() != theirs.keys()):
            return ()
        values = text_of(ours[min(shared)]), text_of(theirs[min(shared)])
        evidence.append(Evidence(each.left, each.right, *values, 1.0, 1 / len(key.conditions)))
    return tuple(evidence)


def _linked_pairs(space: Workspace, key: LinkKey, max_pairs: int) -> list[tuple[int, int]]:
    for end, side in enumerate((space.left, space.right)):
        if not side.kinds_in(half_of(key, end).classes) or not set(half_of(key, end).paths) <= set(
            side.paths
        ):
            return []
    join = plan_join(space, key)
    entities = len(space.left.kind_of) + len(space.right.kind_of)
    require_few_pairs(key, join.rows, entities, max_pairs)
    rows = space.graph.iterate("linkkeys/links", **join.halves)
    return [(number_in(left), number_in(right)) for left, right in rows]
