"""Links and their evidence. Entities and properties are full IRIs, or names from a table."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from sparqlkg.terms import Term, local_name, text_of

_SHOWN_CHARACTERS = 40
_SHOWN_EVIDENCE = 2

JOINED = " + "
"""Stands between two properties whose values are read as one, such as latitude and longitude."""

LINKED = "link"
"""The aspect of evidence whose two values are neighbours that are themselves linked."""

PropertyPath = tuple[str, ...]
"""The properties that lead from an entity to a value. `^` before one means backwards."""


class Step(NamedTuple):
    """One step of a path, as a template takes it."""

    property: Term
    backwards: bool


def property_path(steps: Iterable[tuple[Term, bool]]) -> PropertyPath:
    return tuple("^" * backwards + text_of(term) for term, backwards in steps)


class Clue(NamedTuple):
    """The fields of `Evidence`. Millions of these are made and stored several times faster."""

    left_path: PropertyPath
    right_path: PropertyPath
    left_value: str
    right_value: str
    similarity: float
    weight: float
    singles_out: bool = False
    aspect: str = ""
    left_label: str = ""
    right_label: str = ""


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
    aspect: str = ""
    """What was compared, such as `numerals` or `code`, if not the values as a whole."""
    left_label: str = ""
    """What the graph calls a value that is a linked neighbour."""
    right_label: str = ""

    def __str__(self) -> str:
        return _text(self)

    def swapped(self) -> "Evidence":
        return Evidence(
            self.right_path,
            self.left_path,
            self.right_value,
            self.left_value,
            self.similarity,
            self.weight,
            self.singles_out,
            self.aspect,
            self.right_label,
            self.left_label,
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
    """A query that finds the left entity by the evidence that singles it out. If none does, it
    names the entity and checks its edges to linked neighbours, or is empty."""
    right_sparql: str = ""
    known: bool = False
    """Whether the user gave this link."""
    stated: bool = False
    """Whether the graphs already state it, as with owl:sameAs."""

    @property
    def reason(self) -> str:
        """The main evidence, and the strongest against, on one line."""
        return reason_of(self.evidence, known=self.known, stated=self.stated)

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
    in_cluster: bool = False
    """Whether the file has clusters, so that the pair has no left and right."""


@cache
def path_text(path: PropertyPath) -> str:
    """A path by its local names, such as `address/^locatedAt`."""
    return "/".join(JOINED.join(map(_step_text, step.split(JOINED))) for step in path)


def _step_text(step: str) -> str:
    return f"^{local_name(step[1:])}" if step.startswith("^") else local_name(step)


def reason_of(evidence: Sequence[Clue | Evidence], *, known: bool, stated: bool) -> str:
    clauses = ["known to be right"] if known else []
    clauses += ["stated in the graphs"] if stated else []
    groups = _by_whole([each for each in evidence if each.weight > 0 or each.singles_out])
    leading = [_group_text(each) for each in groups if each[0].singles_out]
    if leading:
        clauses.append(f"only pair with {' and '.join(leading)}")
    rest = [each for each in groups if not each[0].singles_out]
    room = _SHOWN_EVIDENCE - len(leading) if leading else _SHOWN_EVIDENCE + 1
    clauses += map(_group_text, rest[: max(room, 0)])
    if against := [each for each in evidence if each.weight < 0 and each.similarity < 1]:
        clauses.append(f"against: {_text(min(against, key=lambda each: each.weight))}")
    return "; ".join(clauses)


def _text(each: Clue | Evidence) -> str:
    left, right = path_text(each.left_path), path_text(each.right_path)
    sign = "=" if each.similarity == 1 else "~" if each.weight > 0 else "≠"
    if each.aspect == LINKED:
        sign = "linked to"
    elif each.aspect:
        left = f"{each.aspect} in {left}"
    elif each.left_value == each.right_value:
        paths = left if left == right else f"{left} = {right}"
        return f"{paths}: {_shorten(each.left_value)}"
    one, other = each.left_label or each.left_value, each.right_label or each.right_value
    return f"{left}: {_shorten(one)} {sign} {right}: {_shorten(other)}"


def _by_whole(evidence: list[Clue | Evidence]) -> list[list[Clue | Evidence]]:
    """The parts of one value, such as a forename and a surname of a full name, stand together."""
    groups: list[list[Clue | Evidence]] = []
    for each in evidence:
        group = None
        if each.similarity < 1:
            group = next((x for x in groups if _whole_end(x[0], each) is not None), None)
        if group and _whole_end(group[0], group[-1]) in (None, _whole_end(group[0], each)):
            group.append(each)
        else:
            groups.append([each])
    return groups


def _whole_end(one: Clue | Evidence, other: Clue | Evidence) -> int | None:
    """The side on which both have the same value, if only one does and they are not equal to it."""
    left = one.left_path == other.left_path and one.left_value == other.left_value
    right = one.right_path == other.right_path and one.right_value == other.right_value
    return (
        None if left == right or one.similarity == 1 or one.aspect or other.aspect else int(right)
    )


def _group_text(group: list[Clue | Evidence]) -> str:
    if len(group) == 1:
        return _text(group[0])
    left = dict.fromkeys(f"{path_text(x.left_path)}: {_shorten(x.left_value)}" for x in group)
    right = dict.fromkeys(f"{path_text(x.right_path)}: {_shorten(x.right_value)}" for x in group)
    return f"{' + '.join(left)} ~ {' + '.join(right)}"


def _shorten(value: str) -> str:
    text = " ".join(value.split())
    if len(text) > _SHOWN_CHARACTERS and text.startswith(("http://", "https://")):
        text = f"…{local_name(text)}"
    return f"“{text}”" if len(text) <= _SHOWN_CHARACTERS else f"“{text[:_SHOWN_CHARACTERS]}…”"
