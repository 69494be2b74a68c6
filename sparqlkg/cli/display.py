"""What people see: progress and notices on standard error, and tables on standard output."""

import logging
import re
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import TYPE_CHECKING

from sparqlkg import progress
from sparqlkg.cli.streams import tell

if TYPE_CHECKING:
    from rich.progress import Progress

_FIRST_LOG_SECONDS = 2.0
_NEXT_LOG_SECONDS = 15.0
UNTYPED = "(untyped)"
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Data must not be able to steer the terminal."""
    return _CONTROL.sub("\ufffd", text)


def say(text: str = "") -> None:
    print(printable(text))


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or f'{noun}s'}"


def say_more(left_out: int, where: str = "-o and --json give") -> None:
    if left_out > 0:
        say(f"… and {left_out:,} more. {where} them all.")


def print_section(
    header: Sequence[str],
    rows: Sequence[Sequence[object]],
    total: int = 0,
    where: str = "-o and --json give",
) -> None:
    """Print the first rows of `total`, if there are any, with an empty line below."""
    if rows:
        print_table(header, rows)
        say_more(total - len(rows), where)
        say()


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print aligned columns, and never cut a value. Numbers go right, and shares get 3 digits."""
    from rich.cells import cell_len

    body = [list(row) for row in rows]
    lines = [list(header), *([_cell(value) for value in row] for row in body)]
    columns = range(len(header))
    widths = [max(cell_len(line[column]) for line in lines) for column in columns]
    numeric = [any(isinstance(row[column], int | float) for row in body) for column in columns]
    lines.insert(1, ["-" * width for width in widths[:-1]] + ["-" * min(widths[-1], 40)])
    for line in lines:
        pads = (" " * (width - cell_len(text)) for text, width in zip(line, widths, strict=True))
        cells = zip(line, pads, numeric, strict=True)
        print("  ".join(pad + text if right else text + pad for text, pad, right in cells).rstrip())


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3f}"
    if isinstance(value, int):
        return f"{value:,}"
    return printable(re.sub(r"[\t\r\n]+", " ", str(value)))


@contextmanager
def reporting(*, live: bool) -> Iterator[None]:
    """Show notices and progress: as bars on a terminal if `live`, and else as occasional lines."""
    logger, handler = logging.getLogger("sparqlkg"), _Notices()
    logger.addHandler(handler)
    with ExitStack() as stack:
        stack.callback(logger.removeHandler, handler)
        on_terminal = live and sys.stderr.isatty()
        stack.enter_context(progress.shown_on(partial(_bar, _bars()) if on_terminal else _lines))
        yield


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(f"Note: {printable(record.getMessage())}")


def _bars() -> "Progress":
    from rich import progress as rich
    from rich.console import Console
    from rich.text import Text

    class TimeLeft(rich.ProgressColumn):
        def render(self, task: rich.Task) -> Text:
            return Text(time_left(task.completed, task.total, task.elapsed or 0))

    return rich.Progress(
        rich.SpinnerColumn(),
        rich.TextColumn("{task.description}", markup=False),
        rich.BarColumn(),
        rich.TaskProgressColumn(),
        rich.TimeElapsedColumn(),
        TimeLeft(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )


@contextmanager
def _bar(bars: "Progress", title: str, total: int | None) -> Iterator[progress.Advance]:
    task = bars.add_task(printable(title), total=total)
    bars.start()
    try:
        yield partial(bars.advance, task)
    finally:
        bars.remove_task(task)
        if not bars.tasks:
            bars.stop()


def time_left(done: float, total: float | None, seconds: float) -> str:
    """At the pace so far, once there is one to judge by."""
    if not (total and 0 < done < total and seconds >= _FIRST_LOG_SECONDS):
        return ""
    left = seconds * (total - done) / done
    if left < 90:
        return f"about {max(left, 1):.0f} s left"
    return f"about {left / 60:.0f} min left" if left < 5400 else f"about {left / 3600:.1f} h left"


@contextmanager
def _lines(title: str, total: int | None) -> Iterator[progress.Advance]:
    """A step that ends quickly prints nothing."""
    started, done, finished = time.monotonic(), 0, threading.Event()

    def advance(amount: int) -> None:
        nonlocal done
        done += amount

    def report() -> None:
        pause = _FIRST_LOG_SECONDS
        while not finished.wait(pause):
            seconds = time.monotonic() - started
            share = f"{done / total:.0%}" if total else ""
            figures = filter(None, (share, f"{seconds:.0f} s", time_left(done, total, seconds)))
            tell(f"{printable(title)} ({', '.join(figures)})")
            pause = _NEXT_LOG_SECONDS

    threading.Thread(target=report, daemon=True).start()
    try:
        yield advance
    finally:
        finished.set()
