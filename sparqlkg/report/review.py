"""What the review page shows: a linking, and the facts of the entities that it links."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from sparqlkg.model.linking import Linking
from sparqlkg.model.links import Link, Verdict
from sparqlkg.report.steps import MadeUp


@dataclass(frozen=True, slots=True)
class Named:
    """A value that is an IRI, or a name from a table."""

    name: str


class Fact(NamedTuple):
    step: str
    """A property. `^` before it means backwards."""
    values: "tuple[str | Named | Facts, ...]"
    """A literal is its text, and a blank node is its facts."""
    left_out: int = 0
    """How many further values there are."""


Facts = tuple[Fact, ...]


@dataclass(frozen=True)
class Excerpt:
    """The part of a graph around the entities on the page."""

    title: str
    facts: Mapping[str, Facts]
    made_up: MadeUp = field(default_factory=dict)


@dataclass(frozen=True)
class Review:
    linking: Linking
    method: str
    left: Excerpt
    right: Excerpt
    known: tuple[Verdict, ...] = ()
    """The verdicts that the run was given, whether or not they are among its links."""
    near_misses: tuple[Link, ...] = ()
    """Scored pairs of two entities that have no link. Best first."""
    rivals: tuple[Link, ...] = ()
    """Scored pairs that were not linked, and share an entity with a link. Best first."""
