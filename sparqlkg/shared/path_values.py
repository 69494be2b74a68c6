"""Fetches the values that entities reach along paths."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import TypeVar

from sparqlkg.graph.gateway import Graph
from sparqlkg.shared.downloads import announce_query
from sparqlkg.terms import Term

Path = TypeVar("Path")


def path_values(
    graph: Graph,
    template: str,
    questions: Iterable[Mapping[str, object]],
    path_of: Callable[..., Path],
    *,
    advice: str | None = None,
    entity_column: int = 0,
) -> Iterator[tuple[list[Term], list[Path], list[Term]]]:
    """The entities, paths and values of some rows at a time, for each set of parameters.

    The template selects the value last, and before it the entity and the cells that `path_of`
    turns into a path. Each caller has its own, since it decides which entities count and what must
    share one answer. With `advice`, a large download is announced first.
    """
    known_path = cache(path_of)
    for parameters in questions:
        if advice is not None:
            announce_query(graph, advice, template, **parameters)
        for *cells, values in graph.iterate_columns(template, **parameters):
            entities = cells.pop(entity_column)
            yield entities, list(map(known_path, *cells)), values
