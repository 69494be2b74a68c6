"""One run of a command: its graphs, its threads and its trace."""

import itertools
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Self, TypedDict, TypeVar, Unpack

from sparqlkg.errors import InputError, require_choice, require_whole
from sparqlkg.formats.files.encodings import checked_encoding
from sparqlkg.formats.output import FilePath
from sparqlkg.formats.reading import reading
from sparqlkg.graph import profile
from sparqlkg.graph.cache import open_cache
from sparqlkg.graph.checks import (
    require_each_triple_once,
    require_equal_replicas,
    require_user_data,
)
from sparqlkg.graph.embedded import Deferred, Embedded
from sparqlkg.graph.fingerprint import fingerprint
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.remote.settings import ServerSettings
from sparqlkg.graph.sources import Source, open_backend, title_of
from sparqlkg.graph.trace import Tracer
from sparqlkg.graph.work import WorkGraph
from sparqlkg.parallel.executor import Executor, in_order
from sparqlkg.progress import step
from sparqlkg.terms import STANDARD_PREFIXES, iri, unbracketed

if TYPE_CHECKING:
    from sparqlkg.graph.remote.work_endpoint import WorkEndpoint

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_DEFAULT_WORKERS = 8


class RunOptions(TypedDict, total=False):
    """The keyword arguments that every public function takes."""

    strict: bool
    id_column: str | Sequence[str] | None
    encoding: str | None
    tables: str | None
    workers: int | None
    show_sparql: bool
    trace: FilePath | None
    cache: FilePath | None
    cache_tag: str | None
    engine: str | None
    timeout: float | None
    reasoning: bool
    work_endpoint: str | None


class Run:
    """Use it in a `with` block, which ends its threads and removes its work graphs.

    Read every input file within the block: that is how `strict` reaches the readers.
    """

    def __init__(self, **options: Unpack[RunOptions]) -> None:
        if unknown := options.keys() - RunOptions.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        workers, trace, cache = options.get("workers"), options.get("trace"), options.get("cache")
        require_whole("workers", workers, 1, 1024)
        require_choice("tables", options.get("tables"), ("triples", "records"))
        self.workers = workers or min(os.cpu_count() or 1, _MOST_DEFAULT_WORKERS)
        engine = options.get("engine")
        self._settings = ServerSettings(
            None if engine is None else profile.named(engine),
            options.get("timeout"),
            options.get("reasoning", False),
        )
        self._cache_tag = options.get("cache_tag")
        if self._cache_tag is not None and cache is None:
            raise InputError("--cache-tag needs --cache.")
        self._cache = None if cache is None else open_cache(Path(cache))
        self._tracer = Tracer(
            show=options.get("show_sparql", False), folder=None if trace is None else Path(trace)
        )
        self._work_endpoint: WorkEndpoint | None = None
        if (url := options.get("work_endpoint")) is not None:
            from sparqlkg.graph.remote import work_endpoint

            self._work_endpoint = work_endpoint.WorkEndpoint(url, self._settings)
        self._pool = ThreadPoolExecutor(self.workers, thread_name_prefix="sparqlkg")
        self.executor = Executor(self.map, self.workers)
        self.is_inspected = any(
            options.get(name) for name in ("show_sparql", "trace", "cache", "work_endpoint")
        )
        """Whether every query must pass through this process, to be shown, kept or sent on."""
        self._work_graphs = itertools.count(1)
        self._cleanup = ExitStack()
        ids = options.get("id_column") or ()
        self._reading = reading(
            strict=options.get("strict", False),
            encoding=checked_encoding(options.get("encoding")),
            id_columns=(ids,) if isinstance(ids, str) else tuple(map(str, ids)),
            tables=options.get("tables"),
        )

    def __enter__(self) -> Self:
        self._cleanup.enter_context(self._reading)
        self._cleanup.callback(self.executor.close)
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        self._settings.stopped.set()
        with self._cleanup:
            self._pool.shutdown(wait=error_type is not KeyboardInterrupt, cancel_futures=True)

    def open(
        self,
        source: Source,
        graph: str | None = None,
        label: str = "graph",
        *,
        as_it_is: bool = False,
    ) -> Graph:
        """Open a source, or its named graph `graph`. `label` stands for it in the trace.

        `as_it_is` accepts a default graph on which nothing could be counted.
        """
        name = None if graph is None else iri(unbracketed(graph))
        with step(f"Reading {title_of(source)}"):
            backend, prefixes = open_backend(source, self._settings, named=name is not None)
        opened = Graph(label, backend, self._tracer, name, STANDARD_PREFIXES | prefixes)
        if not (as_it_is and name is None):
            require_user_data(title_of(source), opened)
        if name is None and not as_it_is and not isinstance(backend, Embedded):
            require_each_triple_once(title_of(source), opened)
        require_equal_replicas(opened)
        if self._work_endpoint and name is None:
            self._work_endpoint.require_apart_from(backend)
        if self._cache:
            opened.cache = self._cache.about(*fingerprint(source, opened, self._cache_tag))
        return opened

    def open_later(self, path: Path, label: str) -> Graph:
        """A file that is loaded only if a query is asked. The caller has reported its faults."""
        return Graph(label, Deferred(path), self._tracer, prefixes=STANDARD_PREFIXES)

    def work_graph(self) -> WorkGraph:
        """A new, empty graph for derived data."""
        number = next(self._work_graphs)
        remote = self._work_endpoint.new_graph() if self._work_endpoint else None
        if remote:
            self._cleanup.callback(remote.remove)
        label = "work" if number == 1 else f"work-{number}"
        graph = WorkGraph(label, self._tracer, self._cache, remote)
        if self._tracer.folder is not None:
            self._cleanup.callback(graph.save, self._tracer.folder / f"{label}.nt")
        return graph

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Call a function that asks queries on each item, `workers` at a time.

        Results come in the order of the items, and only a few wait in memory. The function must
        not call `map` itself: it would wait for the threads that it occupies.
        """
        return in_order(lambda item: self._pool.submit(function, item), items, 4 * self.workers)
