"""Link keys, and what is known about them. Classes and properties are full IRIs, or table names."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

from sparqlkg.model.links import PropertyPath, path_text
from sparqlkg.model.tabular import Rows, Tabular
from sparqlkg.terms import local_name

FORMAT_VERSION = 1
"""Of the JSON and EDOAL files that hold link keys."""

Kind = tuple[str, ...]
"""A conjunction of named classes, sorted. The empty one stands for the untyped subjects."""

Partition = tuple[tuple[tuple[str, ...], tuple[str, ...]], ...]
"""The owl:sameAs classes of a link set, each as its left and its right entities."""


@dataclass(frozen=True, order=True)
class ClassExpression:
    """A disjunction of conjunctions of named classes."""

    kinds: tuple[Kind, ...]

    @classmethod
    def any_of(cls, *kinds: Kind) -> "ClassExpression":
        """The shortest form: `A or (A and B)` is `A`."""
        distinct = sorted({tuple(sorted(set(kind))) for kind in kinds})
        return cls(
            tuple(
                kind
                for kind in distinct
                if not any(other != kind and _covers(other, kind) for other in distinct)
            )
        )

    def covers(self, kind: Kind) -> bool:
        """Whether an entity that has just these classes is an instance."""
        return any(_covers(own, kind) for own in self.kinds)

    def __str__(self) -> str:
        return self.text(local_name)

    def text(self, name_text: Callable[[str], str]) -> str:
        texts = (" and ".join(map(name_text, kind)) or "untyped" for kind in self.kinds)
        return " or ".join(
            f"({text})" if len(kind) > 1 < len(self.kinds) else text
            for kind, text in zip(self.kinds, texts, strict=True)
        )


def _covers(general: Kind, special: Kind) -> bool:
    return all(name in special for name in general) if general else not special


@dataclass(frozen=True, order=True)
class ClassPair:
    left: ClassExpression
    right: ClassExpression

    def __str__(self) -> str:
        return f"{self.left} ↔ {self.right}"

    def to_json(self) -> dict[str, object]:
        return {side: [[*kind] for kind in each.kinds] for side, each in vars(self).items()}


@dataclass(frozen=True, order=True)
class Condition:
    left: PropertyPath
    right: PropertyPath
    equal: bool
    """Eq, which needs equal sets of values. Otherwise In, which needs one shared value."""

    def __str__(self) -> str:
        return self.text(path_text)

    def text(self, text_of: Callable[[PropertyPath], str]) -> str:
        return f"{text_of(self.left)} {'=' if self.equal else '∩'} {text_of(self.right)}"


def full_path_text(path: PropertyPath) -> str:
    return " / ".join(path)


@dataclass(frozen=True, order=True)
class LinkKey:
    classes: ClassPair
    conditions: tuple[Condition, ...]

    def __str__(self) -> str:
        return ", ".join(map(str, self.conditions))

    def to_json(self) -> dict[str, object]:
        """The form in which a key is saved, to be edited and applied again."""
        conditions = [
            {"left": [*each.left], "right": [*each.right], "match": "eq" if each.equal else "in"}
            for each in self.conditions
        ]
        return {"classes": self.classes.to_json(), "conditions": conditions}


@dataclass(frozen=True)
class SavedKeys:
    """A disjunction of link keys, as a file holds it."""

    keys: tuple[LinkKey, ...]
    normalise: bool | None
    """Whether they were found on normalised values. None if the file does not say."""


@dataclass(frozen=True)
class Quality:
    """The measures of a link set. Unless `exact`, the first four are lower bounds."""

    links: int
    coverage: float
    """The share of the classes' instances that are linked."""
    discriminability: float
    """The linked entities on the side that has fewer, divided by the number of links."""
    hmean: float
    """The harmonic mean of those two."""
    exact: bool
    precision: float | None = None
    """Against `reference`. Without one it is None, as are the next two."""
    recall: float | None = None
    f1: float | None = None

    def to_json(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class Candidate:
    key: LinkKey
    quality: Quality
    rank: int
    """Its place among the candidates of its pair of classes, from 1."""
    partition: Partition | None = None
    """None unless `partitions` was asked for."""

    def to_json(self) -> dict[str, object]:
        pairs = {
            each: [full_path_text(each.left), full_path_text(each.right)]
            for each in self.key.conditions
        }
        document = {
            "eq": [pair for each, pair in pairs.items() if each.equal],
            "in": [*pairs.values()],
            "classes": self.key.classes.to_json(),
            "rank": self.rank,
            **self.quality.to_json(),
        }
        if self.partition is not None:
            document["partition"] = [
                {"left": [*left], "right": [*right]} for left, right in self.partition
            ]
        return document


@dataclass(frozen=True)
class Disjunction:
    classes: ClassPair
    members: tuple[int, ...]
    """Places in the list of candidates."""
    quality: Quality
    antichains: int
    """How many disjunctions the search measured."""
    maximal_antichains: int
    """How many of those no other candidate can join."""

    def to_json(self) -> dict[str, object]:
        return {
            "members": [*self.members],
            "classes": self.classes.to_json(),
            **self.quality.to_json(),
            "antichains": self.antichains,
            "maximal_antichains": self.maximal_antichains,
        }


@dataclass(frozen=True)
class Group:
    """Candidates with equal or similar partitions. The first one is the best, and represents it."""

    members: tuple[int, ...]
    similarities: tuple[float, ...]
    """Of each member's partition to that of the representative."""

    def to_json(self) -> dict[str, object]:
        return {
            "representative": self.members[0],
            "members": [*self.members],
            "similarities": [*self.similarities],
        }


@dataclass(frozen=True)
class LinkKeyReport(Tabular):
    candidates: tuple[Candidate, ...]
    """Those of one pair of classes stand together, best first."""
    disjunctions: tuple[Disjunction, ...]
    """The best one for each pair of classes that correspond, best first."""
    equal_groups: tuple[Group, ...]
    similar_groups: tuple[Group, ...]
    normalise: bool
    inexact: tuple[str, ...]
    """What each bound that was reached has left out."""

    @property
    def link_keys(self) -> tuple[LinkKey, ...]:
        """The members of the best disjunctions: the keys to save and apply."""
        return tuple(self.candidates[at].key for each in self.disjunctions for at in each.members)

    def to_json(self) -> dict[str, object]:
        disjunctions = [each.to_json() for each in self.disjunctions]
        pairs = (pair for group in self.equal_groups for pair in combinations(group.members, 2))
        return {
            "version": FORMAT_VERSION,
            "normalise": self.normalise,
            "link_keys": [key.to_json() for key in self.link_keys],
            "inexact": [*self.inexact],
            "best": disjunctions[0] if disjunctions else {"members": [], "hmean": 0.0},
            "disjunctions": disjunctions,
            "candidates": [each.to_json() for each in self.candidates],
            "redundant": sorted(sorted(pair) for pair in pairs),
            "equal_groups": [each.to_json() for each in self.equal_groups],
            "similar_groups": [each.to_json() for each in self.similar_groups],
        }

    def table_rows(self) -> Rows:
        best = {at for each in self.disjunctions for at in each.members}
        figures = self.candidates[0].quality.to_json() if self.candidates else {}
        yield "candidate", "left_classes", "right_classes", "rank", "conditions", "best", *figures
        for at, each in enumerate(self.candidates):
            classes = each.key.classes.left.text(str), each.key.classes.right.text(str)
            conditions = ", ".join(one.text(full_path_text) for one in each.key.conditions)
            yield at, *classes, each.rank, conditions, at in best, *each.quality.to_json().values()
