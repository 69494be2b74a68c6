"""Links and their evidence. Entities and properties are full IRIs, or names from a table."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from sparqlkg.terms import Term, local_name, text_of

_SHOWN_CHARACTERS = 40
_SHOWN_EVIDENCE = 2

PropertyPath = tuple[str, ...]
"""The properties that lead from an entity to a value. `^` before one means backwards."""


class Step(NamedTuple):
    """One step of a path, as a template takes it."""

    property: Term
    backwards: bool


def property_path(steps: Iterable[tuple[Term, bool]]) -> PropertyPath:
    return tuple("^" * backwards + text_of(term) for term, backwards in steps)


@dataclass(frozen=True, slots=True)
class Evidence:
    """Two values that were compared, and what that counted for."""

    left_path: PropertyPath
    right_path: PropertyPath
    left_value: str
    right_value: str
    similarity: float
    weight: float
    """Positive if it speaks for the link, and negative if against."""
    singles_out: bool = False
    """Whether it is part of the shortest evidence that no other entity has."""

    def __str__(self) -> str:
        left, right = path_text(self.left_path), path_text(self.right_path)
        if self.left_value == self.right_value:
            paths = left if left == right else f"{left} = {right}"
            return f"{paths}: {_shorten(self.left_value)}"
        sign = "=" if self.similarity == 1 else "~" if self.weight > 0 else "≠"
        return f"{left}: {_shorten(self.left_value)} {sign} {right}: {_shorten(self.right_value)}"

    def swapped(self) -> "Evidence":
        return Evidence(
            self.right_path,
            self.left_path,
            self.right_value,
            self.left_value,
            self.similarity,
            self.weight,
            self.singles_out,
        )

    def to_json(self) -> dict[str, object]:
        fields = {name: getattr(self, name) for name in self.__slots__}
        return fields | {"left_path": [*self.left_path], "right_path": [*self.right_path]}


@dataclass(frozen=True)
class Link:
    left: str
    right: str
    confidence: float
    evidence: tuple[Evidence, ...] = ()
    """What singles out the pair, and then the rest, strongest first."""
    left_sparql: str = ""
    """A query that finds the left entity by the evidence that singles it out, if any does."""
    right_sparql: str = ""
    known: bool = False
    """Whether the user gave this link."""

    @property
    def reason(self) -> str:
        """The main evidence, on one line."""
        clauses = ["known to be right"] if self.known else []
        leading = [str(each) for each in self.evidence if each.singles_out]
        if leading:
            clauses.append(f"only pair with {' and '.join(leading)}")
        rest = [each for each in self.evidence if each.weight > 0 and not each.singles_out]
        room = _SHOWN_EVIDENCE - len(leading) if leading else _SHOWN_EVIDENCE + 1
        return "; ".join([*clauses, *map(str, rest[: max(room, 0)])])

    def swapped(self) -> "Link":
        return replace(
            self,
            left=self.right,
            right=self.left,
            evidence=tuple(each.swapped() for each in self.evidence),
            left_sparql=self.right_sparql,
            right_sparql=self.left_sparql,
        )

    def to_json(self) -> dict[str, object]:
        evidence = [each.to_json() for each in self.evidence]
        return {**vars(self), "reason": self.reason, "evidence": evidence}


@dataclass(frozen=True)
class Part:
    """One term of a pair's score."""

    name: str
    weight: float
    evidence: Evidence | None = None

    def to_json(self) -> dict[str, object]:
        return {**vars(self), "evidence": self.evidence and self.evidence.to_json()}


@dataclass(frozen=True)
class Verdict:
    """What a file says about a pair: that it is the same thing, or that it is not."""

    left: str
    right: str
    same: bool = True
    confidence: float = 1.0


@cache
def path_text(path: PropertyPath) -> str:
    """A path by its local names, such as `address/^locatedAt`."""
    return "/".join(
        f"^{local_name(step[1:])}" if step.startswith("^") else local_name(step) for step in path
    )


def _shorten(value: str) -> str:
    text = " ".join(value.split())
    if len(text) > _SHOWN_CHARACTERS and text.startswith(("http://", "https://")):
        text = f"…{local_name(text)}"
    return f"“{text}”" if len(text) <= _SHOWN_CHARACTERS else f"“{text[:_SHOWN_CHARACTERS]}…”"
