"""What the miners share."""

from typing import NamedTuple

from sparqlkg.graph.gateway import Graph
from sparqlkg.model.families import CONSTANT, Shape
from sparqlkg.model.rules import Rule
from sparqlkg.terms import Term

MIN_SUPPORT = 2
MIN_CONFIDENCE = 0.02
"""The least for a rule with a body."""
# Without a constant, a body averages over entities that have little in common.
_MIN_GENERAL_CONFIDENCE = 0.5
_UNSEEN = 2


class CountedRule(NamedTuple):
    rule: Rule
    confidence: float
    support: int
    body_size: int
    """Like the support, it may be scaled up from a sample."""
    counted: int
    """The support within that sample."""


class RelationSize(NamedTuple):
    facts: int
    subjects: int
    objects: int


def relation_sizes(graph: Graph) -> dict[Term, RelationSize]:
    rows = sorted(graph.select("inspection/properties"))
    return {relation: RelationSize(*map(int, counts)) for relation, *counts in rows}


def confidence(support: int, predictions: int) -> float:
    """Standard confidence with a few wrong predictions added, so that 2 of 2 is not 200 of 200."""
    return support / (predictions + _UNSEEN)


def least_confidence(shape: Shape) -> float:
    """The least that a mined rule of this shape has."""
    if not shape.rule.body:
        return 0
    is_general = CONSTANT in shape.rule.head and len(shape.parameters) == 1
    return _MIN_GENERAL_CONFIDENCE if is_general else MIN_CONFIDENCE


def hash_limit(share: float) -> Term | None:
    """The text that this share of all MD5 hashes sorts below, or None for all of them."""
    return None if share >= 1 else f'"{int(share * 16**8):08x}"'
