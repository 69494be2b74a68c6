"""What the `embed` commands return."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from sparqlkg.model.tabular import Rows, Tabular

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Training:
    model: str
    """The model's folder."""
    task: str
    encoder: str
    facts: int
    """The facts in the index, with the reversed ones."""
    examples: int
    """The triplets of anchor, positive and negative that it was trained on."""
    margin: float | None
    """The margin of the loss, or None if nothing was trained."""

    def to_json(self) -> dict[str, object]:
        return asdict(self)


@dataclass(frozen=True)
class NearFact:
    subject: str
    relation: str
    object: str
    text: str
    """For people, in the words that the encoder read."""
    distance: float


@dataclass(frozen=True)
class CheckedTriple:
    subject: str
    relation: str
    object: str
    verdict: str
    """`true`, `false`, or `unknown` if the model has no fact to compare it with."""
    distance: float | None
    """To the head's facts, or the mean over both ends. Lower is more plausible."""
    nearest: NearFact | None
    """The head's fact that is most like it, or the object's if the head has none."""
    truth: bool | None
    """What the test file says."""
    rule_score: float | None
    """What `complete` said."""


@dataclass(frozen=True)
class Classification(Tabular):
    triples: tuple[CheckedTriple, ...]
    """In the order in which they were given."""
    strategy: str
    threshold: float
    """A triple at this distance or less is called true."""
    unknown: int
    """How many triples have the verdict `unknown`."""
    accuracy: float | None
    """The share of a test's triples that are called rightly. An unknown one is a miss."""

    def __iter__(self) -> Iterator[CheckedTriple]:
        return iter(self.triples)

    def __len__(self) -> int:
        return len(self.triples)

    def to_json(self) -> dict[str, object]:
        summary = {"threshold": self.threshold, "strategy": self.strategy, "unknown": self.unknown}
        if self.accuracy is not None:
            return {"accuracy": self.accuracy, **summary, "tested": len(self)}
        return {"format_version": FORMAT_VERSION, **summary, "triples": list(map(asdict, self))}

    def table_rows(self) -> Rows:
        yield [*CheckedTriple.__dataclass_fields__]
        for triple in self:
            yield [*(vars(triple) | {"nearest": triple.nearest and triple.nearest.text}).values()]


@dataclass(frozen=True)
class RankedRelation:
    relation: str
    reverse: bool
    """It would hold from the second entity to the first."""
    known: bool
    """The graph already says so."""
    votes: int
    """How many of the k nearest facts have it."""
    distance: float
    """To its nearest fact."""
    reasons: tuple[NearFact, ...]
    """Its nearest training facts."""


@dataclass(frozen=True)
class RelationRanking(Tabular):
    subject: str
    object: str
    strategy: str
    relations: tuple[RankedRelation, ...]
    """The best comes first."""

    def __iter__(self) -> Iterator[RankedRelation]:
        return iter(self.relations)

    def __len__(self) -> int:
        return len(self.relations)

    def to_json(self) -> dict[str, Any]:
        return {"format_version": FORMAT_VERSION, **asdict(self)}

    def table_rows(self) -> Rows:
        yield [*RankedRelation.__dataclass_fields__]
        for ranked in self:
            reasons = " | ".join(fact.text for fact in ranked.reasons)
            yield [*(vars(ranked) | {"reasons": reasons}).values()]


@dataclass(frozen=True)
class RelationScores:
    mean_rank: float
    hits_at_1: float
    strategy: str
    tested: int
    unknown: int
    """The test facts whose relation the model has never seen. They rank last."""

    def to_json(self) -> dict[str, object]:
        return {name.replace("_at_", "@"): value for name, value in vars(self).items()}
