"""The errors that sparqlkg raises on purpose. Each message names a cause and, if it can, a cure."""

import errno
import math
import os
from collections.abc import Collection
from numbers import Integral, Real

# More than any count needs, and little enough for a LIMIT or an index.
_LARGEST_WHOLE = 10**15


class SparqlkgError(Exception):
    """A failure that has a message for the user. The command exits with status 1."""


class InputError(SparqlkgError):
    """Bad usage or bad input. The command exits with status 2."""


class QueryError(SparqlkgError):
    """A store refused a query, or failed while it answered."""

    def __init__(self, template: str, query: str, message: str) -> None:
        super().__init__(template, query, message)
        self.template = template
        self.query = query
        self.message = message

    def __str__(self) -> str:
        return f"The query {self.template} failed: {self.message}\n\n{self.query}"


def file_error(path: str | os.PathLike[str], cause: str, line: int | None = None) -> InputError:
    """The error for a fault in a file, in the one form that all readers use."""
    name = "standard input" if str(path) == "-" else path
    place = f"{name}, line {line}" if line else name
    return InputError(f"{place}: {cause}")


def write_error(what: object, error: OSError) -> SparqlkgError:
    """The error for a failed write, in the one form that all writers use."""
    cause = (error.strerror or str(error)).rstrip(".")
    # A store's errors have a text but no number.
    is_full = any(os.strerror(number) in cause for number in (errno.ENOSPC, errno.EDQUOT))
    if is_full:
        cause = "the disk is full. Free some space, or write elsewhere"
    return SparqlkgError(f"{what} could not be written: {cause}.")


def require_between(flag: str, value: float | None, low: float, high: float | None = None) -> None:
    """Refuse what is not a finite number in the range. None stands for a default, and passes."""
    _require_number(flag, value, Real, low, high)


def require_whole(flag: str, value: int | None, least: int = 0, most: int | None = None) -> None:
    _require_number(flag, value, Integral, least, most)


def require_choice(flag: str, value: str | None, choices: Collection[str]) -> None:
    if value is not None and value not in choices:
        raise InputError(f"--{flag} must be one of {', '.join(choices)}, not {value!r}.")


def _require_number(
    flag: str, value: float | None, kind: type, low: float, high: float | None
) -> None:
    if value is None:
        return
    is_number = isinstance(value, kind) and not isinstance(value, bool)
    if not (is_number and low <= value < math.inf and (high is None or value <= high)):
        noun = "a whole number" if kind is Integral else "a number"
        span = f"of at least {low:,}" if high is None else f"from {low:,} to {high:,}"
        shown = value if isinstance(value, Real) else repr(value)
        raise InputError(f"--{flag} must be {noun} {span}, not {shown}.")
    if kind is Integral and value > _LARGEST_WHOLE:
        raise InputError(f"--{flag} must be at most {_LARGEST_WHOLE:,}, not {value}.")
