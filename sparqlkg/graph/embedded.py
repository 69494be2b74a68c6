"""Oxigraph, in this process."""

import contextvars
import re
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pyoxigraph
from pyoxigraph import QueryResultsFormat, RdfFormat

from sparqlkg.errors import file_error
from sparqlkg.formats.graph_files import read_graph_files
from sparqlkg.formats.reading import unreported
from sparqlkg.graph.backend import Backend, MalformedError, Reply, StoreError
from sparqlkg.graph.body import Body
from sparqlkg.graph.profile import OXIGRAPH, Profile
from sparqlkg.graph.templates import render
from sparqlkg.graph.waiting import interruptible

GraphName = pyoxigraph.NamedNode | pyoxigraph.BlankNode | pyoxigraph.DefaultGraph

_SERVICE = re.compile(r"(servic)e(\s*silent)?", re.IGNORECASE)


@dataclass
class Embedded(Backend):
    store: pyoxigraph.Store
    default_graph: GraphName | None = None
    profile: Profile = OXIGRAPH
    identity: str = "embedded"

    def run(self, query: str, form: str) -> Reply:
        # Serialising releases the GIL. It also keeps the result iterator in this thread, and
        # touching one from another thread aborts the process.
        try:
            result = self.store.query(query, default_graph=self.default_graph)
            if isinstance(result, pyoxigraph.QueryTriples):
                body = result.serialize(format=RdfFormat.N_TRIPLES) or b""
            else:
                body = result.serialize(format=QueryResultsFormat.TSV) or b""
            return Reply(Body(body), len(body))
        except SyntaxError as error:
            failure: StoreError = MalformedError(error.msg)
        except (OSError, RuntimeError, ValueError) as error:
            failure = StoreError(str(error))
        result = None  # type: ignore[assignment]  # a traceback must not carry it to another thread
        raise failure


class Deferred(Backend):
    """Loads its file at the first query, in the way that the run which made it reads files."""

    profile, identity = OXIGRAPH, Embedded.identity

    def __init__(self, path: Path) -> None:
        self._path, self._lock = path, threading.Lock()
        self._loaded: Embedded | None = None
        with unreported():
            self._context = contextvars.copy_context()

    def run(self, query: str, form: str) -> Reply:
        with self._lock:
            if self._loaded is None:
                store = pyoxigraph.Store()
                self._context.run(add_files, store, [self._path], {})
                self._loaded = Embedded(store)
        return self._loaded.run(query, form)


def require_no_service(query: str, path: Path) -> None:
    """Refuse the query from the file `path` if it would make Oxigraph call a URL.

    Only its parser knows a keyword from a name or a text, so it is given the word misspelled.
    """
    if _SERVICE.search(query) and _syntax_error(_SERVICE.sub(r"\1q\2", query)):
        if fault := _syntax_error(_SERVICE.sub("graph", query)):
            raise file_error(path, f"the query is malformed: {fault}")
        cause = "a file may not call a server with SERVICE. To mean it, give the query as text."
        raise file_error(path, cause)


def _syntax_error(query: str) -> str | None:
    try:
        pyoxigraph.Store().query(query)
    except SyntaxError as error:
        return error.msg
    except (OSError, RuntimeError, ValueError):
        pass  # it parsed, and the real run will report this
    return None


def add_files(store: pyoxigraph.Store, paths: Sequence[Path], prefixes: dict[str, str]) -> None:
    store.bulk_extend(read_graph_files(paths, prefixes))
    merge_named_graphs(store)


def merge_named_graphs(store: pyoxigraph.Store) -> None:
    # Oxigraph's own union would count a triple once for each graph that holds it.
    if next(store.named_graphs(), None) is not None:
        interruptible(lambda: store.update(render("graph/merge_named_graphs")))
