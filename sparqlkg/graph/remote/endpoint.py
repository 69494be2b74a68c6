"""A SPARQL endpoint, or several replicas of one. It is only ever read."""

import logging
import math
import time
import urllib.request
from dataclasses import replace
from functools import partial
from urllib.parse import urlsplit

from SPARQLWrapper import JSON, POST, TURTLE, SPARQLWrapper

from sparqlkg.errors import InputError, SparqlkgError
from sparqlkg.graph import profile as profiles
from sparqlkg.graph.backend import (
    Backend,
    Cut,
    Reply,
    StoreError,
    TooHeavyError,
    UnavailableError,
    row_count,
)
from sparqlkg.graph.body import Body
from sparqlkg.graph.query_text import within_graph, without_comments
from sparqlkg.graph.remote.answers import read_answer
from sparqlkg.graph.remote.connection import (
    BrokenError,
    Connection,
    DeniedError,
    Response,
    TransientError,
)
from sparqlkg.graph.remote.integers import has_typed_integers, with_plain_integers
from sparqlkg.graph.remote.replicas import Replicas
from sparqlkg.graph.remote.settings import ServerSettings
from sparqlkg.graph.remote.urls import replica_urls, shown, with_path
from sparqlkg.graph.templates import render

_PROBE_SECONDS = 30
# A server that was told the time limit gets this long to report that it was reached.
_GRACE_SECONDS = 5
_UNUSED_GRAPH = "<urn:sparqlkg:unused>"
_HINT = (
    "Check that the server runs, and that the URL is its query address, which often ends in "
    "/query or /sparql."
)


class Endpoint(Backend):
    is_remote = True

    def __init__(
        self, connections: list[Connection], profile: profiles.Profile, settings: ServerSettings
    ) -> None:
        self.connections, self._settings = connections, settings
        # Each replica has labels of its own.
        self.profile = replace(profile, stable_blanks=False) if len(connections) > 1 else profile
        self._replicas = Replicas(connections, settings.stopped)
        self._most_rows = 0
        places = sorted((each.url, each.login.user) for each in connections)
        self.identity = repr((places, profile.name, settings.reasoning))

    def replicas(self) -> dict[str, Backend]:
        several = self.connections if len(self.connections) > 1 else []
        return {shown(each.url): Endpoint([each], self.profile, self._settings) for each in several}

    def run(self, query: str, form: str) -> Reply:
        return self._replicas.attempt(partial(self._ask, query, form, self._settings.timeout))

    def probe(self) -> profiles.Profile:
        """The profile that suits its one server."""
        ask = partial(self._exchange, render("graph/probe"), "SELECT", _PROBE_SECONDS)
        response, table = self._replicas.attempt(ask, first=True)
        [connection] = self.connections
        signature = " ".join([*connection.hints, bytes(response.body).decode(errors="replace")])
        found = self._settings.engine or profiles.detect(signature, urlsplit(connection.url).path)
        return replace(found, retypes_integers=has_typed_integers(table))

    def reads_graph_names(self, *, by_pattern: bool) -> bool:
        """Only reads. A graph that nobody has written must be empty."""
        question = within_graph(render("graph/any_triple"), _UNUSED_GRAPH, by_pattern=by_pattern)
        return bytes(self.run(question, "ASK").body) != b"true"

    def _ask(self, query: str, form: str, timeout: float | None, connection: Connection) -> Reply:
        response, body = self._exchange(query, form, timeout, connection)
        if form == "SELECT":
            body = with_plain_integers(body, query, everywhere=self.profile.retypes_integers)
        is_announced = form != "ASK" and "X-SPARQL-MaxRows" in response.headers
        cut = Cut.ANNOUNCED if is_announced else self._suspicion(body, form)
        return Reply(body, len(response.body), cut)

    def _exchange(
        self, query: str, form: str, timeout: float | None, connection: Connection
    ) -> tuple[Response, Body]:
        deadline = math.inf
        if timeout and self.profile.timeout:
            deadline = time.monotonic() + math.ceil(timeout)
            timeout = math.ceil(timeout) + _GRACE_SECONDS
        try:
            response = connection.send(self._request(connection.url, query, form), timeout)
            is_late = time.monotonic() >= deadline
            try:
                body = read_answer(response, form)
            except StoreError as error:
                raise type(error)(connection.login.redact(str(error))) from None
        except BrokenError:
            # A server that runs out of time after the status has no way to say so but to hang up.
            if time.monotonic() >= deadline:
                raise TooHeavyError("the answer broke off at the time limit.") from None
            raise
        if is_late and self.profile.stops_silently:
            raise TooHeavyError("the answer ended at the time limit, so rows may be missing.")
        return response, body

    def _request(self, url: str, query: str, form: str) -> urllib.request.Request:
        # SPARQLWrapper only writes the request: its own sending would hide the status, and take
        # credentials along a redirect. A client holds one query's state, so threads cannot share.
        wanted = TURTLE if form in ("CONSTRUCT", "DESCRIBE") else JSON
        client = SPARQLWrapper(url, returnFormat=wanted)
        client.setMethod(POST)
        client.setOnlyConneg(True)
        client.queryString = without_comments(query)
        client.queryType = form  # its own guess can take a query for an update
        timeout, reasoning = self._settings.timeout, self.profile.reasoning
        if timeout and self.profile.timeout:
            client.addParameter("timeout", self.profile.timeout.format(math.ceil(timeout)))
        if reasoning and f"{reasoning}=" not in url:
            client.addParameter(reasoning, str(self._settings.reasoning).lower())
        return client._createRequest()

    def _suspicion(self, body: Body, form: str) -> Cut:
        """Some servers cut silently. A limit is a round number that no answer has exceeded."""
        rows = row_count(body, form)
        is_round = rows >= 100 and (rows % 50 == 0 or rows.bit_count() == 1)
        is_suspect = form == "SELECT" and is_round and rows >= self._most_rows
        self._most_rows = max(self._most_rows, rows if form == "SELECT" else 0)
        return Cut.SUSPECTED if is_suspect else Cut.NO


def connect(source: str, settings: ServerSettings) -> Endpoint:
    """Make sure that the source's URLs answer SPARQL. A replica that is down is left out."""
    assumed = settings.engine or profiles.STANDARD
    connections = [Connection(with_path(url, assumed.query_path)) for url in replica_urls(source)]
    present: dict[Connection, profiles.Profile] = {}
    absent: dict[Connection, str] = {}
    for connection in connections:
        try:
            present[connection] = Endpoint([connection], assumed, settings).probe()
        except StoreError as error:
            message = f"{shown(connection.url)} cannot be used as a SPARQL endpoint: {error}"
            absent[connection] = message
            if isinstance(error, DeniedError):
                raise InputError(message) from None
            is_down = isinstance(error.__cause__ or error, TransientError)
            if not is_down or len(absent) == len(connections):
                raise InputError("\n".join([*absent.values(), _HINT])) from None
    for message in absent.values():
        logging.getLogger(__name__).warning("%s Using the other replicas.", message)
    return Endpoint(list(present), _common_profile(present, settings), settings)


def require_graph_names(endpoint: Endpoint, source: str) -> None:
    """The protocol lets a request's parameters override the graph that its query names."""
    try:
        is_read = endpoint.reads_graph_names(by_pattern=False)
    except (UnavailableError, TooHeavyError) as error:
        raise SparqlkgError(f"{shown(source)} did not answer: {error}") from None
    except StoreError:
        return  # it refuses an unknown graph, so it has read the name
    if not is_read:
        raise InputError(
            f"{shown(source)} ignores which graph a query names. Take default-graph-uri or "
            "union-default-graph out of its URL or its settings, or name no graph."
        )


def _common_profile(
    servers: dict[Connection, profiles.Profile], settings: ServerSettings
) -> profiles.Profile:
    found = set(servers.values())
    if len(found) > 1:
        names = " and ".join(sorted(profile.name for profile in found))
        raise InputError(f"Replicas must run one engine, and these run {names}. Use --engine.")
    [profile] = found
    if settings.reasoning and not profile.reasoning:
        url = shown(next(iter(servers)).url)
        raise InputError(
            f"--reasoning is for Stardog, GraphDB and RDF4J, and {url} has the "
            f"profile {profile.name}. If that is wrong, name the engine with --engine."
        )
    return profile
