"""The work graph: derived data that an algorithm builds, and then queries like any other graph."""

from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import pyoxigraph
from pyoxigraph import RdfFormat

from sparqlkg.graph.cache import Cache
from sparqlkg.graph.embedded import Embedded
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.trace import Tracer, writing_trace
from sparqlkg.terms import Term

if TYPE_CHECKING:
    from sparqlkg.graph.remote.own_graph import OwnGraph

_BATCH = 100_000


class WorkGraph(Graph):
    """A trace saves its last state, so add nothing that would change an earlier query's answer."""

    def __init__(
        self, label: str, tracer: Tracer, cache: Cache | None, remote: "OwnGraph | None"
    ) -> None:
        self._store, self._remote = pyoxigraph.Store(), remote
        backend = remote or Embedded(self._store)
        super().__init__(label, backend, tracer, cache=cache and cache.about(backend.identity))

    @classmethod
    def unseen(cls) -> "WorkGraph":
        """An embedded one that belongs to no run, for a part that may be in another process."""
        return cls("work", Tracer(show=False, folder=None), None, None)

    def add(self, triples: Iterable[tuple[Term, Term, Term]]) -> None:
        """Add triples of IRIs and literals. Short IRIs, such as `<e:7>`, keep the graph small."""
        remaining = iter(triples)
        while batch := list(islice(remaining, _BATCH)):
            if self._remote:
                self._remote.add(batch)
            text = "".join([f"{subject} {prop} {value} .\n" for subject, prop, value in batch])
            if not self._remote or self.tracer.folder is not None:
                self._store.load(text, RdfFormat.TURTLE, lenient=True)
            if self.cache:
                self.cache = self.cache.about(text)

    def save(self, path: Path) -> None:
        with writing_trace(path.parent):
            self._store.dump(path, RdfFormat.N_TRIPLES, from_graph=pyoxigraph.DefaultGraph())
