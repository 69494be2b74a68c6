"""A named graph of our own on a server. This is the only code that changes a server's data.

Every change is a SPARQL update whose text names the graph. A wrong URL or engine can make it fail,
but cannot widen it, as it could a request whose target is only a parameter or a path.
"""

import logging
import threading
import urllib.request
import uuid
from collections.abc import Sequence
from functools import partial
from urllib.parse import urlencode

from sparqlkg.errors import SparqlkgError
from sparqlkg.graph.backend import Backend, Reply, StoreError, TooHeavyError
from sparqlkg.graph.query_text import within_graph, without_comments
from sparqlkg.graph.remote.answers import require_finished
from sparqlkg.graph.remote.connection import Connection
from sparqlkg.graph.remote.endpoint import Endpoint
from sparqlkg.graph.remote.replicas import Replicas
from sparqlkg.graph.remote.urls import shown, with_path
from sparqlkg.graph.templates import render
from sparqlkg.graph.waiting import interruptible
from sparqlkg.terms import RDF_TYPE, Term

Triple = tuple[Term, Term, Term]

_REQUEST_SECONDS = 600
_MARK = "<urn:sparqlkg:WorkGraph>"


class OwnGraph(Backend):
    """Its name is new and random, and no caller can choose another."""

    def __init__(self, endpoint: Endpoint, *, may_drop: bool = False) -> None:
        """`may_drop` says that the server has been seen to keep its named graphs apart."""
        self._endpoint, self.profile, self.identity = endpoint, endpoint.profile, endpoint.identity
        self.name = f"<urn:sparqlkg:work:{uuid.uuid4().hex}>"
        self.may_drop = may_drop
        [connection] = endpoint.connections
        self._url = with_path(connection.url, self.profile.update_path)
        # Its own event, as the graph is removed after the run has stopped.
        self._server = Replicas([connection], threading.Event())
        self._writing = threading.Lock()
        self._was_written = self._is_removed = False

    def run(self, query: str, form: str) -> Reply:
        scoped = within_graph(query, self.name, by_pattern=self.profile.prefers_graph)
        return self._endpoint.run(scoped, form)

    def mark(self) -> None:
        """Write the one triple that can be taken back without DROP."""
        self.add([(self.name, RDF_TYPE, _MARK)])

    def add(self, triples: Sequence[Triple]) -> None:
        size = self.profile.values_rows
        try:
            for start in range(0, len(triples), size):
                # Ctrl-C leaves the request running, and the lock makes the removal wait for it.
                interruptible(partial(self._insert, triples[start : start + size]))
        except StoreError as error:
            raise SparqlkgError(
                f"The work graph could not be written to {shown(self._url)}: {error}\n"
                "The work endpoint must allow writes by SPARQL Update. If it takes them at "
                "another address, name its engine with --engine."
            ) from None

    def remove(self) -> None:
        with self._writing:
            self._is_removed = True
            try:
                if self.may_drop:
                    self._update("graph/drop_graph")
                else:
                    self._update("graph/delete_marker", property=RDF_TYPE, value=_MARK)
            except StoreError as error:
                # A server that refused the write refuses this too, and then nothing is left.
                if error.__cause__ is not None or self._was_written:
                    message = "The work graph %s could not be removed from %s: %s"
                    logging.getLogger(__name__).warning(message, self.name, shown(self._url), error)

    def _insert(self, triples: Sequence[Triple]) -> None:
        try:
            with self._writing:
                if not self._is_removed:  # after Ctrl-C the removal may get the lock first
                    self._update("graph/insert_triples", triples=triples)
                    self._was_written = True
        except TooHeavyError:
            if len(triples) == 1:
                raise
            self._insert(triples[: len(triples) // 2])
            self._insert(triples[len(triples) // 2 :])

    def _update(self, template: str, **parameters: object) -> None:
        text = without_comments(render(template, graph=self.name, **parameters)).strip()
        # As a form it is RDF in no syntax, so no server can load it into a graph of its choice.
        form = urlencode({"update": text}).encode()

        def send(connection: Connection) -> None:
            headers = {"Content-Type": "application/x-www-form-urlencoded"}
            request = urllib.request.Request(self._url, form, headers, method="POST")
            require_finished(connection.send(request, _REQUEST_SECONDS))

        self._server.attempt(send)
