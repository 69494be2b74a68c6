"""What a text model knows about a graph, and the triples that are put to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

TASKS = ("relations", "triples")


class Relation(NamedTuple):
    name: str
    reverse: bool = False
    """Read from the object to the subject."""


class Fact(NamedTuple):
    """Entities and values go by their plain text, as in every result."""

    head: str
    relation: Relation
    tail: str

    @property
    def backwards(self) -> "Fact":
        return Fact(self.tail, Relation(self.relation.name, not self.relation.reverse), self.head)


@dataclass(frozen=True)
class FactBook:
    facts: Sequence[Fact]
    words: Mapping[str, str]
    """What the encoder reads for each entity, value and relation."""
    prefixes: Mapping[str, str]


class Thresholds(NamedTuple):
    """For each strategy, tuned on facts that training left out."""

    by_head: Mapping[str, float]
    by_both_ends: Mapping[str, float] | None = None
    """None if the model judges a triple by its head alone."""


class Claim(NamedTuple):
    """A triple of a user's file."""

    subject: str
    relation: str
    object: str
    truth: bool | None = None
    """What a test or validation file says of it."""
    rule_score: float | None = None
    """What `complete` said of it."""

    @property
    def fact(self) -> Fact:
        return Fact(self.subject, Relation(self.relation), self.object)


@dataclass(frozen=True)
class Claims:
    claims: Sequence[Claim]
    are_predictions: bool = False
    """They come from `complete`, so nobody has said that they are true."""
