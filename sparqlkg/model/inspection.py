"""The results of `describe` and `load`."""

from dataclasses import asdict, dataclass

from sparqlkg.model.tabular import Rows, Tabular


@dataclass(frozen=True)
class PropertyCounts:
    triples: int
    subjects: int
    values: int
    """How many distinct values it has."""


@dataclass(frozen=True)
class Description(Tabular):
    triples: int
    subjects: int
    untyped_subjects: int
    classes: dict[str, int]
    """The number of instances of each class, largest first."""
    properties: dict[str, PropertyCounts]
    """Most used first."""

    def to_json(self) -> dict[str, object]:
        return {
            "triples": self.triples,
            "subjects": self.subjects,
            "untyped_subjects": self.untyped_subjects,
            "classes": [{"class": name, "instances": size} for name, size in self.classes.items()],
            "properties": [
                {"property": name, **vars(counts)} for name, counts in self.properties.items()
            ],
        }

    def table_rows(self) -> Rows:
        yield "kind", "name", "count", "subjects", "values"
        yield from (("class", name, size, None, None) for name, size in self.classes.items())
        for name, counts in self.properties.items():
            yield "property", name, counts.triples, counts.subjects, counts.values


@dataclass(frozen=True)
class Loaded:
    store: str
    triples: int
    """All that the store now holds."""
    loaded: tuple[str, ...]
    skipped: tuple[str, ...]
    """The files whose text the store had already read."""

    def to_json(self) -> dict[str, object]:
        return asdict(self)
