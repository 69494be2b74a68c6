"""What `merge` gives."""

from dataclasses import dataclass, field

from sparqlkg.terms import Term


@dataclass(frozen=True)
class Conflict:
    """A property that has one value almost everywhere, and now has several."""

    entity: str
    property: str
    values: tuple[str, ...]

    def to_json(self) -> dict[str, object]:
        return {**vars(self), "values": [*self.values]}


@dataclass(frozen=True)
class Merged:
    names: dict[str, tuple[str, ...]]
    """For each name that stays, the other names of its cluster."""
    conflicts: tuple[Conflict, ...]
    triples: tuple[tuple[Term, ...], ...] = field(repr=False)
    """The merged graph, sorted, with its terms as Turtle writes them."""

    def to_json(self) -> dict[str, object]:
        return {
            "triples": len(self.triples),
            "merged": [{"entity": name, "old_names": [*old]} for name, old in self.names.items()],
            "conflicts": [each.to_json() for each in self.conflicts],
        }
