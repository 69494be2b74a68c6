"""The server that holds the work graphs, and the trial that it must pass first."""

from dataclasses import replace
from urllib.parse import urlsplit

from sparqlkg.errors import InputError, SparqlkgError
from sparqlkg.graph.backend import Backend, StoreError
from sparqlkg.graph.remote.endpoint import Endpoint, connect
from sparqlkg.graph.remote.own_graph import OwnGraph
from sparqlkg.graph.remote.settings import ServerSettings
from sparqlkg.graph.remote.urls import replica_urls, shown
from sparqlkg.graph.templates import render


class WorkEndpoint:
    def __init__(self, url: str, settings: ServerSettings) -> None:
        """Make sure that it can be written to safely, before any work is done."""
        if len(replica_urls(url)) > 1:
            raise InputError("--work-endpoint takes one URL, as replicas would not share a write.")
        self._endpoint = connect(url, replace(settings, reasoning=False))
        try:
            _require_named_graphs(self._endpoint)
            self._is_union = _try_out(self._endpoint)
        except StoreError as error:
            raise SparqlkgError(
                f"{shown(url)} cannot be used as a work endpoint: {error}"
            ) from None

    def new_graph(self) -> OwnGraph:
        return OwnGraph(self._endpoint, may_drop=True)

    def require_apart_from(self, source: Backend) -> None:
        """A source that reads a default graph must not see the work graph in it."""
        if (
            self._is_union
            and isinstance(source, Endpoint)
            and _servers(source) & _servers(self._endpoint)
        ):
            raise InputError(
                "The work endpoint's default graph is the union of its graphs, so the source would "
                "take in the work graph. Pick the source's named graph, or another work endpoint."
            )


def _servers(endpoint: Endpoint) -> set[str]:
    return {urlsplit(each.url).netloc for each in endpoint.connections}


def _holds(backend: Backend, question: str) -> bool:
    return bytes(backend.run(question, "ASK").body) == b"true"


def _require_named_graphs(endpoint: Endpoint) -> None:
    """Only reads. It must keep them apart however a query names one."""
    for by_pattern in (True, False):
        try:
            is_apart = endpoint.reads_graph_names(by_pattern=by_pattern)
        except StoreError as error:
            raise StoreError(
                f"it must have named graphs, and a query on one failed: {error}"
            ) from None
        if not is_apart:
            raise StoreError(
                "it does not keep named graphs apart, so the work graph would mix with its data."
            )


def _try_out(endpoint: Endpoint) -> bool:
    """Write one triple and remove it. Say whether the default graph includes the named ones."""
    graph = OwnGraph(endpoint)
    question = render("graph/has_subject", subject=graph.name)
    try:
        graph.mark()
        if not _holds(graph, question):
            raise StoreError("a triple that was written cannot be read back.")
        _require_named_graphs(endpoint)  # an empty store passed this whatever it does with names
        graph.may_drop = True
        is_union = _holds(endpoint, question)
    finally:
        graph.remove()
    if _holds(graph, question):
        raise StoreError(f"it does not remove a graph, and still has the trial's {graph.name}.")
    return is_union
