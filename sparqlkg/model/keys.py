"""Keys. Fields that end in `term` or `terms` are in SPARQL syntax, and all else is plain text."""

from dataclasses import dataclass

from sparqlkg.model.tabular import Rows, Tabular
from sparqlkg.terms import Term, text_of


@dataclass(frozen=True)
class Key:
    terms: tuple[Term, ...]
    support: int
    """The number of entities that have all the properties."""
    clashes: tuple[tuple[str, ...], ...] = ()
    """For an almost-key, the groups of entities that share their values: likely duplicates."""

    @property
    def properties(self) -> tuple[str, ...]:
        return tuple(map(text_of, self.terms))

    @property
    def exceptions(self) -> tuple[str, ...]:
        """The entities that break an almost-key."""
        return tuple(sorted({entity for group in self.clashes for entity in group}))

    def to_json(self) -> dict[str, object]:
        return {
            "properties": [*self.properties],
            "support": self.support,
            "exceptions": [*self.exceptions],
            "clashes": [[*group] for group in self.clashes],
        }


@dataclass(frozen=True)
class ConditionalKey:
    condition_terms: tuple[tuple[Term, Term], ...]
    terms: tuple[Term, ...]
    support: int
    """The number of entities that meet the conditions and have all the properties."""

    @property
    def conditions(self) -> dict[str, str]:
        """The value that each property of a condition must have."""
        return {text_of(name): text_of(value) for name, value in self.condition_terms}

    @property
    def properties(self) -> tuple[str, ...]:
        return tuple(map(text_of, self.terms))

    def to_json(self) -> dict[str, object]:
        return {
            "conditions": [[*condition] for condition in self.conditions.items()],
            "properties": [*self.properties],
            "support": self.support,
        }


@dataclass(frozen=True)
class ClassKeys:
    term: Term | None
    instances: int
    keys: tuple[Key, ...]
    """Widest support first."""
    non_keys: tuple[tuple[str, ...], ...]
    """The maximal sets of properties that are no key."""
    conditional_keys: tuple[ConditionalKey, ...] | None
    """None unless they were asked for."""

    @property
    def name(self) -> str | None:
        """The class, or None for the untyped subjects."""
        return self.term and text_of(self.term)

    def to_json(self) -> dict[str, object]:
        document: dict[str, object] = {
            "class": self.name,
            "instances": self.instances,
            "keys": [key.to_json() for key in self.keys],
            "non_keys": [[*non_key] for non_key in self.non_keys],
        }
        if self.conditional_keys is not None:
            document["conditional_keys"] = [key.to_json() for key in self.conditional_keys]
        return document


@dataclass(frozen=True)
class Keys(Tabular):
    classes: tuple[ClassKeys, ...]

    def to_json(self) -> dict[str, object]:
        return {"classes": [each.to_json() for each in self.classes]}

    def table_rows(self) -> Rows:
        yield "class", "kind", "properties", "support", "conditions", "exceptions"
        for each in self.classes:
            for key in each.keys:
                kind, exceptions = (
                    "almost-key" if key.clashes else "key",
                    " | ".join(key.exceptions),
                )
                yield (
                    each.name,
                    kind,
                    " | ".join(key.properties),
                    key.support,
                    None,
                    exceptions or None,
                )
            for partial in each.conditional_keys or ():
                properties = " | ".join(partial.properties)
                conditions = " | ".join(" = ".join(pair) for pair in partial.conditions.items())
                yield each.name, "conditional key", properties, partial.support, conditions, None
            for non_key in each.non_keys:
                yield each.name, "non-key", " | ".join(non_key), None, None, None


@dataclass(frozen=True)
class OwlView:
    """What decides whether OWL can state a key, and how."""

    data_properties: frozenset[Term]
    object_properties: frozenset[Term]
    """A property with both kinds of values is in neither set."""
    annotation_properties: frozenset[Term]
    """Those that the graph declares."""
    wider_classes: frozenset[Term]
    """Those that have more instances for a reasoner than the graph states."""
    inexact: frozenset[tuple[Term | None, ConditionalKey]]
    """The conditional keys that have exceptions, with their classes."""
