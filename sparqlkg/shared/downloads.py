"""Says how much a run will fetch from an endpoint, before it does, if that is much."""

import logging
from collections.abc import Iterator
from weakref import WeakKeyDictionary

from sparqlkg.errors import QueryError
from sparqlkg.graph.backend import TooHeavyError
from sparqlkg.graph.gateway import Graph, Row
from sparqlkg.graph.trace import Tracer

LARGE_ROWS = 20_000

_log = logging.getLogger(__name__)
# A run has one tracer, and says each thing once.
_said = WeakKeyDictionary[Tracer, set[str]]()


def announce(graph: Graph, rows: float, advice: str) -> None:
    """`advice` is a sentence that names the option which would bound the download."""
    if graph.is_remote and rows >= LARGE_ROWS:
        place = "the endpoint" if graph.label == "graph" else f"the {graph.label} graph's endpoint"
        notice = f"Downloading about {rows:,.0f} rows from {place}. {advice}"
        if notice not in (said := _said.setdefault(graph.tracer, set())):
            said.add(notice)
            _log.warning("%s", notice)


def announce_query(graph: Graph, advice: str, template: str, /, **parameters: object) -> None:
    """Have an endpoint count a query's rows. If that is too much for it, the run still goes on."""
    try:
        announce(graph, graph.size(template, **parameters) if graph.is_remote else 0, advice)
    except QueryError as error:
        if not isinstance(error.__cause__, TooHeavyError):
            raise
        _log.warning(
            "The endpoint could not count the rows to download, so they may be many. %s", advice
        )


def download(graph: Graph, advice: str, template: str, /, **parameters: object) -> Iterator[Row]:
    announce_query(graph, advice, template, **parameters)
    return graph.iterate(template, **parameters)


def class_advice(graph: Graph, *, has_classes: bool) -> str:
    flag = "--class" if graph.label == "graph" else f"--{graph.label}-class"
    return f"{'A narrower ' * has_classes}{flag} would bound that."
