"""One side of a command that takes two graphs."""

from pathlib import Path
from typing import NamedTuple

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.graph.sources import Source
from sparqlkg.graph.vocabulary import resolve_classes
from sparqlkg.shared.arguments import Names
from sparqlkg.terms import Term


class Selection(NamedTuple):
    graph: Graph
    classes: list[Term] | None
    """Those to look at. None stands for all entities."""
    table: Path | None = None
    """A table of records that is read directly. A query on `graph` would load all of it."""


def open_selection(
    run: Run, label: str, source: Source, graph: str | None, classes: Names
) -> Selection:
    opened = run.open(source, graph, label)
    return Selection(opened, resolve_classes(opened, classes))
