"""Servers that hold the same data: they share the requests, which are retried a few times."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from sparqlkg.graph.backend import StoreError, UnavailableError
from sparqlkg.graph.remote.connection import Connection, TransientError, UnreachableError
from sparqlkg.graph.remote.urls import shown

Result = TypeVar("Result")

PAUSES = (0.5, 1.0, 2.0, 4.0, 8.0)
"""Seconds before each further try of one request on one server."""
_LONGEST_RETRY_AFTER = 300
_SHUNNED_SECONDS = 30


@dataclass(eq=False)
class _Replica:
    connection: Connection
    in_flight: int = 0
    requests: int = 0
    rests_until: float = 0.0
    shunned_until: float = 0.0
    """After a failure it is asked only if no other replica can be."""


class Replicas:
    def __init__(self, connections: Sequence[Connection], stopped: threading.Event) -> None:
        self._replicas = [_Replica(connection) for connection in connections]
        self._stopped = stopped
        self._lock = threading.Lock()

    def attempt(self, request: Callable[[Connection], Result], *, first: bool = False) -> Result:
        """Make a request that is safe to repeat. The `first` one waits for no absent server."""
        failures, usable = Counter[_Replica](), list(self._replicas)
        while True:
            replica = self._choose(usable)
            try:
                if self._stopped.wait(max(replica.rests_until - time.monotonic(), 0)):
                    raise StoreError("the run was stopped.")
                return request(replica.connection)
            except TransientError as error:
                if first and isinstance(error, UnreachableError):
                    raise
                failures[replica] += 1
                if reason := self._rest(replica, error, failures[replica]):
                    usable.remove(replica)
                    if not usable:
                        raise UnavailableError(f"{error}\n{reason}") from error
            finally:
                with self._lock:
                    replica.in_flight -= 1

    def _choose(self, usable: Sequence[_Replica]) -> _Replica:
        now = time.monotonic()
        with self._lock:
            replica = min(
                usable,
                key=lambda each: (
                    max(each.rests_until, now),
                    each.shunned_until > now,
                    each.in_flight,
                    each.requests,
                ),
            )
            replica.in_flight += 1
            replica.requests += 1
        return replica

    def _rest(self, replica: _Replica, error: TransientError, failures: int) -> str | None:
        """Keep requests away from a replica for a while, or say why this one gives up on it."""
        url, asked = shown(replica.connection.url), error.retry_after or 0
        now = time.monotonic()
        with self._lock:
            is_news = not replica.shunned_until
            replica.shunned_until = now + max(_SHUNNED_SECONDS, asked)
            if asked > _LONGEST_RETRY_AFTER:
                return f"{url} asks for a pause of {asked:.0f} s. Run again after that."
            if failures > len(PAUSES):
                return f"{url} was tried {failures} times."
            replica.rests_until = max(replica.rests_until, now + max(asked, PAUSES[failures - 1]))
        if is_news:
            cure = "Using the other replicas." if len(self._replicas) > 1 else "Trying again."
            logging.getLogger(__name__).warning("%s: %s %s", url, error, cure)
        return None
