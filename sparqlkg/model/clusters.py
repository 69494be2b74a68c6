"""Clusters: groups of entities that are one thing."""

from collections.abc import Iterator
from dataclasses import dataclass

from sparqlkg.model.links import Evidence, Link
from sparqlkg.model.tabular import Rows, Tabular


@dataclass(frozen=True)
class Member:
    entity: str
    confidence: float
    """That it belongs to its cluster. For the centre, that it has a duplicate."""
    reason: str
    evidence: tuple[Evidence, ...] = ()
    """Its values, on the right, against those of the centre. The centre has none."""
    known: bool = False
    """Whether the user's links join it to the centre."""
    stated: bool = False
    """Whether the graphs' own links do, as with owl:sameAs."""

    def to_json(self) -> dict[str, object]:
        return {**vars(self), "evidence": [each.to_json() for each in self.evidence]}


@dataclass(frozen=True)
class Cluster:
    number: int
    """From 1, with the largest clusters first."""
    members: tuple[Member, ...]
    """First the centre, which is the most typical member, and then the surest."""

    @property
    def entities(self) -> tuple[str, ...]:
        return tuple(each.entity for each in self.members)

    def to_json(self) -> dict[str, object]:
        return {"cluster": self.number, "members": [each.to_json() for each in self.members]}


@dataclass(frozen=True)
class Clustering(Tabular):
    clusters: tuple[Cluster, ...]
    """Those of two entities or more."""
    entities: int
    """How many were looked at."""
    notices: tuple[str, ...] = ()
    why_none: str = ""
    """If there is no cluster, the cause."""

    def __iter__(self) -> Iterator[Cluster]:
        return iter(self.clusters)

    def __len__(self) -> int:
        return len(self.clusters)

    @property
    def things(self) -> int:
        """The entities that are left if each cluster counts as one."""
        return self.entities - sum(len(each.members) - 1 for each in self.clusters)

    def summary(self) -> dict[str, object]:
        return {
            "entities": self.entities,
            "things": self.things,
            "notices": [*self.notices],
            "why_none": self.why_none,
        }

    def to_json(self) -> dict[str, object]:
        return {"clusters": [each.to_json() for each in self.clusters], "summary": self.summary()}

    def table_rows(self) -> Rows:
        yield "cluster", "entity", "confidence", "reason"
        for cluster in self:
            yield from (
                (cluster.number, it.entity, it.confidence, it.reason) for it in cluster.members
            )


def links_of(clustering: Clustering) -> Iterator[Link]:
    """From each centre to its other members. The clusters are the closure of these links."""
    for centre, *others in (each.members for each in clustering):
        for each in others:
            yield Link(
                centre.entity,
                each.entity,
                each.confidence,
                each.evidence,
                known=each.known,
                stated=each.stated,
            )
