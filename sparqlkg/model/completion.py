"""What `complete` returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from sparqlkg.model.rules import Atom
from sparqlkg.model.tabular import Rows, Tabular

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Fact:
    subject: str
    relation: str
    object: str
    text: str
    """For people, with labels."""
    _terms: Atom = field(repr=False, compare=False)


@dataclass(frozen=True)
class Reason:
    rule: str
    """In AMIE's syntax."""
    text: str
    """For people, with labels and without inequalities."""
    confidence: float
    facts: tuple[Fact, ...]
    """One fact for each atom of the body. A blank node reads `[]`."""


@dataclass(frozen=True)
class NewFact(Fact):
    score: float
    """From 0 to 1. It is a probability if the `aggregation` is `learned`."""
    rule_count: int
    """How many rules predict it."""
    reasons: tuple[Reason, ...]
    """The most confident of those rules."""

    def to_json(self) -> dict[str, object]:
        reasons = [
            vars(reason) | {"facts": [[f.subject, f.relation, f.object] for f in reason.facts]}
            for reason in self.reasons
        ]
        plain = {name: value for name, value in vars(self).items() if name != "_terms"}
        return plain | {"reasons": reasons}


@dataclass(frozen=True)
class Level:
    """What a listing gives if it is cut at a score."""

    score: float
    """The lowest that is kept."""
    facts: int
    """How many new facts have at least that score."""
    recall: float
    """The share of the hidden facts that came back with at least that score."""
    precision: float | None
    """The share of those new facts that is true, if the graph lacks a tenth of its facts."""


@dataclass(frozen=True)
class Completion(Tabular):
    facts: tuple[NewFact, ...]
    """The best comes first."""
    predicted: int
    """How many new facts the rules predict, listed or not."""
    aggregation: str = "max-plus"
    """The one that gave the scores."""
    hidden: int = 0
    """How many facts of the graph were hidden to measure the `levels`."""
    levels: tuple[Level, ...] = ()
    """From the highest score down. Only a listing by the learned aggregation has them."""

    def __iter__(self) -> Iterator[NewFact]:
        return iter(self.facts)

    def __len__(self) -> int:
        return len(self.facts)

    def to_json(self) -> dict[str, object]:
        return {
            "format_version": FORMAT_VERSION,
            "predicted": self.predicted,
            "aggregation": self.aggregation,
            "hidden": self.hidden,
            "levels": [vars(level) for level in self.levels],
            "facts": [fact.to_json() for fact in self.facts],
        }

    def table_rows(self) -> Rows:
        yield "subject", "relation", "object", "score", "text", "rule_count", "rules", "because"
        for fact in self:
            rules = " | ".join(reason.rule for reason in fact.reasons)
            because = " | ".join(" & ".join(f.text for f in each.facts) for each in fact.reasons)
            ends = fact.subject, fact.relation, fact.object
            yield *ends, fact.score, fact.text, fact.rule_count, rules, because


@dataclass(frozen=True)
class Ranking:
    mrr: float
    """The mean reciprocal rank, after other true answers are filtered out."""
    hits_at_1: float
    hits_at_3: float
    hits_at_10: float
    questions: int
    """Two for each test fact."""
    unreached: int
    """The questions whose answer no rule gives."""

    def to_json(self) -> dict[str, object]:
        return {name.replace("_at_", "@"): value for name, value in vars(self).items()}
