"""The results of `link` and `explain`."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass

from sparqlkg.model.linker import Comparison
from sparqlkg.model.links import Link, Part, PropertyPath
from sparqlkg.model.packed_links import PackedLinks, UnpackedOnUse
from sparqlkg.model.tabular import Rows, Tabular


@dataclass(frozen=True)
class ClassLinks:
    left: str | None
    """None for entities without a class."""
    right: str | None
    links: int


@dataclass(frozen=True)
class LearnedKey:
    """Pairs of paths whose values together single out some of the links."""

    pairs: tuple[tuple[PropertyPath, PropertyPath], ...]
    links: int


@dataclass(frozen=True)
class SideCounts:
    entities: int
    unlinked: int
    duplicates: tuple[str, ...] = ()
    """The classes in which several entities have the same partner, or were allowed to."""


@dataclass(frozen=True)
class Linking(Tabular):
    """Iterating over it gives its links."""

    links: tuple[Link, ...]
    left: SideCounts
    right: SideCounts
    classes: tuple[ClassLinks, ...] = ()
    """The number of links for each pair of classes."""
    properties: tuple[Comparison, ...] = ()
    """The correspondences that the linker compared."""
    keys: tuple[LearnedKey, ...] = ()
    conflicts: tuple[tuple[str, str], ...] = ()
    """Pairs of a left and a right class whose instances are never linked."""
    why_none: str = ""
    """Why there are no links, if there are none."""
    notices: tuple[str, ...] = ()
    """Sentences about the run, such as that a column was ignored."""
    suggested_predicate: str | None = None
    """What suits the links better than owl:sameAs, if they join classes or concepts."""

    def __iter__(self) -> Iterator[Link]:
        return iter(self._held)

    def __len__(self) -> int:
        return len(self._held)

    @property
    def _held(self) -> PackedLinks | tuple[Link, ...]:
        held: PackedLinks | tuple[Link, ...] = vars(self)["links"]
        return held

    def summary(self) -> dict[str, object]:
        held = self._held
        stating = held.batches if isinstance(held, PackedLinks) else held
        return {
            "links": len(self),
            "stated": sum(each.stated for each in stating),
            "left": asdict(self.left),
            "right": asdict(self.right),
            "classes": [asdict(each) for each in self.classes],
            "properties": [asdict(each) for each in self.properties],
            "keys": [asdict(each) for each in self.keys],
            "conflicts": self.conflicts,
            "why_none": self.why_none or None,
            "notices": self.notices,
            "suggested_predicate": self.suggested_predicate,
        }

    def to_json(self) -> dict[str, object]:
        return {"links": [link.to_json() for link in self], "summary": self.summary()}

    def table_rows(self) -> Rows:
        yield "left", "right", "confidence", "reason"
        if isinstance(held := self._held, PackedLinks):
            yield from held.rows()
        else:
            yield from ((each.left, each.right, each.confidence, each.reason) for each in held)


# As objects, a million links with their evidence would take gigabytes.
Linking.links = UnpackedOnUse()  # type: ignore[assignment]


@dataclass(frozen=True)
class ScoredPair:
    left: str
    right: str
    linked: bool
    confidence: float
    parts: tuple[Part, ...]

    @property
    def score(self) -> float:
        """The log-odds of the pair: the sum of its parts."""
        return round(sum(part.weight for part in self.parts), 2)

    def to_json(self) -> dict[str, object]:
        return {**vars(self), "score": self.score, "parts": [each.to_json() for each in self.parts]}


@dataclass(frozen=True)
class Explanation:
    pair: ScoredPair
    verdict: str
    """Why the pair is a link or is none, in words."""
    runners_up: tuple[ScoredPair, ...]
    """The best other candidate of each of the two entities, where it has one. Best first."""
    link: Link | None
    """The link, with its reason and its queries, if the pair is one."""

    def to_json(self) -> dict[str, object]:
        return {
            **self.pair.to_json(),
            "verdict": self.verdict,
            "runners_up": [each.to_json() for each in self.runners_up],
            "link": self.link and self.link.to_json(),
        }
