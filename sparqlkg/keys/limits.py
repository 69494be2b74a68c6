"""Stops a search that would not end in reasonable time, before it spends that time."""

import logging
from collections.abc import Iterable

from sparqlkg.errors import InputError
from sparqlkg.keys.census import Census
from sparqlkg.keys.sets import PropertySet

_log = logging.getLogger(__name__)

_WARNING_SHARE = 0.05
_MOST_SETS = 200_000
_MOST_ROWS = 200_000_000


class SearchTooLargeError(InputError):
    """`size` is a bound under which the search would not have stopped here."""

    def __init__(self, cause: str, size: int) -> None:
        super().__init__(cause, size)
        self.cause, self.size = cause, max(size, 1)

    def __str__(self) -> str:
        return (
            f"{self.cause} Bound the search with --max-size {self.size}. "
            "A larger --max-size is obeyed too, however long it takes."
        )


class Budget:
    """The work that a search has planned. A search with a `max_size` may take what it needs."""

    def __init__(self, census: Census, goal: str, max_size: int | None) -> None:
        self._census, self._goal, self._bounded = census, goal, max_size is not None
        self._sets, self._rows, self._has_warned = 0, 0.0, False

    def plan(self, queried: Iterable[PropertySet]) -> None:
        for properties in queried:
            self.add(self._census.expected_rows(properties), properties.bit_count())

    def add(self, rows: float, size: int) -> None:
        """Plan to query one set of that size."""
        self._sets += 1
        self._rows += rows
        self.check(self._sets, size)

    def check(self, sets: int, size: int) -> None:
        """Stop if that many sets, or the rows planned so far, are too many. Warn well before."""
        share = max(sets / _MOST_SETS, self._rows / _MOST_ROWS)
        if self._bounded or size == 1 or share <= (1 if self._has_warned else _WARNING_SHARE):
            return
        search = f"The search for {self._goal} of {self._census.scope}"
        if share > 1:
            work = f"{_MOST_SETS:,} sets" if sets > _MOST_SETS else f"{_MOST_ROWS:,} rows"
            cause = f"{search} would explode: by size {size} it has over {work} to go through."
            raise SearchTooLargeError(cause, size - 1)
        self._has_warned = True
        _log.warning(
            "%s is large at size %d, and may explode. --max-size %d bounds it.",
            search,
            size,
            size - 1,
        )
