"""`describe`: the classes and properties of a graph, with their counts."""

from typing import Unpack

from sparqlkg.formats import registry
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.graph.vocabulary import class_sizes
from sparqlkg.model.inspection import Description, PropertyCounts
from sparqlkg.terms import text_of


def describe(
    *sources: Source,
    graph: str | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Description:
    """List the classes and properties of the sources' union, or of the named graph `graph`."""
    target = Output(output, registry.DESCRIPTION, sources)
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
