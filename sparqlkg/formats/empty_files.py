"""A file that states nothing is an error alone, and a notice among others that do."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sparqlkg.errors import InputError, file_error

_log = logging.getLogger(__name__)


class _EmptyFileError(InputError):
    pass


def empty_file(path: Path, cause: str = "the file holds no triples.") -> InputError:
    return _EmptyFileError(str(file_error(path, cause)))


class EmptyFiles:
    """Those among the files that are read together."""

    def __init__(self) -> None:
        self._errors: list[InputError] = []
        self._has_others = False

    @contextmanager
    def allowed(self) -> Iterator[None]:
        """Read one file within this block."""
        try:
            yield
            self._has_others = True
        except _EmptyFileError as error:
            self._errors.append(error)

    def report(self) -> None:
        if self._errors and not self._has_others:
            raise self._errors[0]
        if self._errors:
            others = len(self._errors) - 1
            more = f" So were {others:,} more such file(s)." if others else ""
            _log.warning("%s It was left out.%s", self._errors[0], more)
