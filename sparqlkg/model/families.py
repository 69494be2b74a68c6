"""Rules that differ only in their relations, constants and bounds, so that one query serves all."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparqlkg.model.rules import Atom, Rule
from sparqlkg.terms import Term

CONSTANT = "?constant"
"""Stands for the constant in a head. Rules that differ in it alone share their body's matches."""

Value = Term | float


class Member(NamedTuple):
    """One rule of a family."""

    body: tuple[Value, ...]
    """A value for each parameter of the shape."""
    constant: Term
    """The head's constant, or the empty string."""
    confidence: float
    coverage: float
    support: int = 0
    """Of a mined rule: the facts that were counted for it, which may be a sample."""


@dataclass(frozen=True)
class Shape:
    """A rule with variables, the `parameters`, where the members of its family differ."""

    rule: Rule
    parameters: tuple[Term, ...]

    @property
    def forbids_loops(self) -> bool:
        """Whether the head's variable must differ from the head's constant."""
        return any(CONSTANT in pair for pair in self.rule.unequal)

    @property
    def body_rule(self) -> Rule:
        """The rule without that inequality, so that its body is the same for any constant."""
        unequal = tuple(pair for pair in self.rule.unequal if CONSTANT not in pair)
        return replace(self.rule, unequal=unequal)

    def atoms(self) -> list[Atom]:
        """What has to match. A head variable that the body lacks needs a fact of the head."""
        return self.rule.joined([CONSTANT]) if self.rule.body else []

    def rule_of(self, member: Member) -> Rule:
        values: dict[Any, Any] = dict(zip(self.parameters, member.body, strict=True))
        rule = self.rule.substituted(values | {CONSTANT: member.constant})
        return replace(
            rule,
            body=tuple(atom._replace(relation=values[atom.relation]) for atom in rule.body),
            intervals=tuple(
                replace(each, low=values.get(each.low), high=values.get(each.high))
                for each in rule.intervals
            ),
        )


@dataclass(frozen=True, eq=False)
class Family:
    """The members of one shape as columns, since there may be millions."""

    shape: Shape
    bodies: list[tuple[Value, ...]]
    constants: list[Term]
    body: NDArray[np.int32]
    """For each member, its place in `bodies`."""
    constant: NDArray[np.int32]
    confidence: NDArray[np.float64]
    coverage: NDArray[np.float64]
    support: NDArray[np.int32]

    def __len__(self) -> int:
        return len(self.body)

    def member(self, at: int) -> Member:
        weights = float(self.confidence[at]), float(self.coverage[at]), int(self.support[at])
        return Member(self.bodies[self.body[at]], self.constants[self.constant[at]], *weights)

    def at_least(self, least: float) -> "Family":
        """The members that are this confident."""
        kept = self.confidence >= least
        if kept.all():
            return self
        used, body = np.unique(self.body[kept], return_inverse=True)
        columns = self.constant, self.confidence, self.coverage, self.support
        bodies = [self.bodies[at] for at in used.tolist()]
        kept_columns: list[Any] = [column[kept] for column in columns]
        return Family(self.shape, bodies, self.constants, body.astype(np.int32), *kept_columns)
