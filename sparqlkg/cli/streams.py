"""Standard output and standard error, which may be full, closed or a terminal."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from sparqlkg.errors import write_error


def prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # the shell closed it
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Data is UTF-8, whatever the locale. A file's name need not be.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")


@contextmanager
def printing() -> Iterator[None]:
    """For all that goes to standard output. Typer ends quietly on a closed pipe."""
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise write_error("Standard output", error) from None


def print_data(write: Callable[[TextIO], None]) -> None:
    """Print JSON or N-Triples. For a terminal, control characters are spelled as escapes."""
    from sparqlkg.formats.output import escape_controls

    if sys.stdout.isatty():
        write(text := io.StringIO())
        sys.stdout.write(escape_controls(text.getvalue()))
    else:
        write(sys.stdout)


def tell(line: str) -> None:
    """Print on standard error. If nobody can hear it, that is no reason to stop."""
    with suppress(OSError):
        print(line, file=sys.stderr, flush=True)


def drop_unwritten() -> None:
    """Python would try again as it exits, print a traceback and change the exit status."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
