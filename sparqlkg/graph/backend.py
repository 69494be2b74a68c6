"""What the gateway needs from a store, whether embedded or remote."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Protocol

from sparqlkg.graph.body import Body
from sparqlkg.graph.profile import Profile


class StoreError(Exception):
    """The store's own message about a query that failed."""


class MalformedError(StoreError):
    """The store could not parse the query."""


class TooHeavyError(StoreError):
    """The query took too long or was too large. A smaller one may pass."""


class UnavailableError(StoreError):
    """No server gave an answer, however often it was asked. That says nothing about the query."""


class Cut(Enum):
    """Whether a server's limit on rows may have shortened an answer."""

    NO = auto()
    SUSPECTED = auto()
    ANNOUNCED = auto()


@dataclass(frozen=True)
class Reply:
    body: Body
    """SPARQL TSV for SELECT and ASK, and N-Triples for the other forms."""
    size: int
    """The bytes that the store sent."""
    cut: Cut = Cut.NO


class Backend(Protocol):
    profile: Profile
    identity: str
    """What, besides the data, decides its answers."""
    is_remote: bool = False

    def run(self, query: str, form: str) -> Reply: ...

    def replicas(self) -> "Mapping[str, Backend]":
        """Each of several servers by itself, under its URL."""
        return {}


def row_count(body: Body, form: str) -> int:
    return 1 if form == "ASK" else body.line_count - (form == "SELECT")
