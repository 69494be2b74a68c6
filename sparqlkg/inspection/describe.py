"""`describe`: the classes and properties of a graph, with their counts."""

from dataclasses import dataclass
from typing import TextIO, Unpack

from sparqlkg.formats.output import FilePath, Output, Writer, write_result, write_table
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.graph.vocabulary import class_sizes
from sparqlkg.terms import text_of


@dataclass(frozen=True)
class PropertyCounts:
    triples: int
    subjects: int
    values: int
    """How many distinct values it has."""


@dataclass(frozen=True)
class Description:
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


def describe(
    *sources: Source,
    graph: str | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Description:
    """List the classes and properties of the sources' union, or of the named graph `graph`."""
    target = Output(output, _WRITERS, sources)
    with Run(**options) as run:
        opened = run.open(sources, graph)
        classes = class_sizes(opened)
        properties = opened.select("inspection/properties")
        subjects, untyped = run.map(
            lambda untyped: opened.count("inspection/subjects", untyped=untyped), (False, True)
        )
    properties.sort(key=lambda row: (-int(row[1]), row[0]))
    description = Description(
        triples=sum(int(row[1]) for row in properties),
        subjects=subjects,
        untyped_subjects=untyped,
        classes={
            text_of(name): classes[name] for name in sorted(classes, key=lambda c: -classes[c])
        },
        properties={text_of(row[0]): PropertyCounts(*map(int, row[1:])) for row in properties},
    )
    target.write(description)
    return description


def _write_tsv(description: Description, stream: TextIO) -> None:
    rows: list[tuple[object, ...]] = [("kind", "name", "count", "subjects", "values")]
    rows += [("class", name, size, "", "") for name, size in description.classes.items()]
    rows += [
        ("property", name, counts.triples, counts.subjects, counts.values)
        for name, counts in description.properties.items()
    ]
    write_table(rows, stream)


_WRITERS: dict[str, Writer[Description]] = {
    ".json": write_result,
    ".tsv": _write_tsv,
}
