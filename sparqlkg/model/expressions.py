"""Referring expressions. Fields that end in `term` or `terms` are in SPARQL syntax."""

from dataclasses import dataclass
from typing import NamedTuple

from sparqlkg.model.tabular import Rows, Tabular
from sparqlkg.terms import Term, text_of


@dataclass(frozen=True, slots=True)
class Expression:
    entity_term: Term
    class_term: Term | None
    atom_terms: tuple[tuple[str, Term, Term], ...]
    is_key: bool
    """Whether the properties of `?x` form a key."""
    text: str
    """For people."""
    sparql: str
    """A `SELECT ?x` that returns exactly the entity."""

    @property
    def entity(self) -> str:
        return text_of(self.entity_term)

    @property
    def class_name(self) -> str | None:
        """The class within which it is unique, or None for the untyped subjects."""
        return self.class_term and text_of(self.class_term)

    @property
    def atoms(self) -> list[list[str]]:
        """Subject, property and object. `?x` is the entity, and its class is not among them."""
        return [[subject, text_of(name), text_of(end)] for subject, name, end in self.atom_terms]

    def to_json(self) -> dict[str, object]:
        return {
            "entity": self.entity,
            "class": self.class_name,
            "atoms": self.atoms,
            "key": self.is_key,
            "text": self.text,
            "sparql": self.sparql,
        }


@dataclass(frozen=True)
class ClassExpressions:
    name: str | None
    """None for the untyped subjects."""
    instances: int
    identified: int
    """The instances that have an expression."""
    sizes: dict[int, int]
    """The number of expressions with each number of atoms."""

    def to_json(self) -> dict[str, object]:
        return {
            "class": self.name,
            "instances": self.instances,
            "identified": self.identified,
            "count": sum(self.sizes.values()),
            "sizes": {str(size): count for size, count in self.sizes.items()},
        }


@dataclass(frozen=True)
class Referred(Tabular):
    classes: tuple[ClassExpressions, ...]
    expressions: tuple[Expression, ...]
    """Those that were kept in memory, which may be fewer than `count`."""

    @property
    def count(self) -> int:
        return sum(sum(each.sizes.values()) for each in self.classes)

    def to_json(self) -> dict[str, object]:
        return {
            "count": self.count,
            "classes": [each.to_json() for each in self.classes],
            "expressions": [each.to_json() for each in self.expressions],
        }

    def table_rows(self) -> Rows:
        yield "entity", "class", "text", "sparql"
        yield from ((it.entity, it.class_name, it.text, it.sparql) for it in self.expressions)


class TrackRecord(NamedTuple):
    confidence: float
    runs: int
    """The linking runs in which the expression matched something."""


Confidences = dict[tuple[Term, Term | None, tuple[tuple[str, Term, Term], ...]], TrackRecord]
"""By an expression's entity, class and atoms."""
