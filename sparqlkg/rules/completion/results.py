"""What `complete` returns, and the files that it writes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TextIO

from sparqlkg.formats.output import (
    Writer,
    write_figures,
    write_json_lines,
    write_result,
    write_table,
)
from sparqlkg.model.rules import Atom
from sparqlkg.terms import RDF, literal

FORMAT_VERSION = 1

_VOCABULARY = "urn:sparqlkg:completion:"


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
    """From 0 to 1, by `aggregation`. It is no probability."""
    rule_count: int
    """How many rules predict it."""
    reasons: tuple[Reason, ...]
    """The most confident of those rules."""


@dataclass(frozen=True)
class Completion:
    facts: tuple[NewFact, ...]
    """The best comes first."""
    predicted: int
    """How many new facts the rules predict, listed or not."""

    def __iter__(self) -> Iterator[NewFact]:
        return iter(self.facts)

    def __len__(self) -> int:
        return len(self.facts)

    def to_json(self) -> dict[str, object]:
        return {
            "format_version": FORMAT_VERSION,
            "predicted": self.predicted,
            "facts": [_record(fact) for fact in self.facts],
        }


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


def _record(fact: NewFact) -> dict[str, object]:
    reasons = [
        vars(reason) | {"facts": [[f.subject, f.relation, f.object] for f in reason.facts]}
        for reason in fact.reasons
    ]
    plain = {name: value for name, value in vars(fact).items() if name != "_terms"}
    return plain | {"reasons": reasons}


def _write_json_lines(completion: Completion, stream: TextIO) -> None:
    records = (_record(fact) | {"format_version": FORMAT_VERSION} for fact in completion)
    write_json_lines(records, stream)


def _write_tsv(completion: Completion, stream: TextIO) -> None:
    header = ("subject", "relation", "object", "score", "text", "rule_count", "rules", "because")
    write_table([header], stream)
    write_table(map(_row, completion), stream)


def _row(fact: NewFact) -> tuple[object, ...]:
    rules = " | ".join(reason.rule for reason in fact.reasons)
    because = " | ".join(" & ".join(f.text for f in reason.facts) for reason in fact.reasons)
    ends = fact.subject, fact.relation, fact.object
    return *ends, f"{fact.score:.6g}", fact.text, fact.rule_count, rules, because


def _write_triples(completion: Completion, stream: TextIO) -> None:
    stream.writelines(f"{' '.join(fact._terms)} .\n" for fact in completion)


def _write_turtle(completion: Completion, stream: TextIO) -> None:
    stream.write(f"# sparqlkg predictions, format version {FORMAT_VERSION}\n")
    stream.write(f"@prefix rdf: <{RDF}> .\n@prefix c: <{_VOCABULARY}> .\n")
    for fact in completion:
        stream.write(f"\n{' '.join(fact._terms)} .\n[] a rdf:Statement ; {_reified(fact)} ;\n")
        stream.write(f"  c:score {fact.score:.12e} ; c:ruleCount {fact.rule_count}")
        for reason in fact.reasons:
            stream.write(f" ;\n  c:reason [ c:rule {literal(reason.rule)} ;")
            stream.write(f" c:confidence {reason.confidence:.12e}")
            stream.writelines(f" ;\n    c:firedBy [ {_reified(each)} ]" for each in reason.facts)
            stream.write(" ]")
        stream.write(" .\n")


def _reified(fact: Fact) -> str:
    return "rdf:subject {} ; rdf:predicate {} ; rdf:object {}".format(*fact._terms)


COMPLETION_WRITERS: dict[str, Writer[Completion]] = {
    ".tsv": _write_tsv,
    ".ttl": _write_turtle,
    ".nt": _write_triples,
    ".jsonl": _write_json_lines,
    ".json": write_result,
}

RANKING_WRITERS: dict[str, Writer[Ranking]] = {
    ".json": write_result,
    ".tsv": write_figures,
}
