"""What all benchmarks share: the data folder, measured commands and Markdown tables."""

import os
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

ROOT = Path(__file__).parent.parent.parent


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    """Peak resident memory."""
    output: str
    cpu_seconds: float
    main_seconds: float = 0
    """The CPU time of the first process alone, if `measure_together` has watched it."""


def data_folder(name: str) -> Path:
    folder = Path(os.environ.get("SPARQLKG_DATA", ROOT.parent / "shared" / "data")) / name
    if not folder.is_dir():
        sys.exit(f"Skipped: {folder} is absent. Set SPARQLKG_DATA to the benchmarks' folder.")
    return folder


def peer_command(text: str) -> list[str]:
    """A peer writes into its working folder, so it runs in a scratch one, and needs full paths."""
    return [
        str(Path(word).absolute()) if Path(word).is_file() else word for word in shlex.split(text)
    ]


def measure(command: Sequence[object], cwd: Path | None = None) -> Measured:
    """Run a command in a process of its own, and stop the benchmark if it fails."""
    arguments = [str(argument) for argument in command]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        process = subprocess.Popen(arguments, stdout=output, stderr=errors, cwd=cwd)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(arguments)} failed:\n{errors.read().decode(errors='replace')}")
        unit = 1 if sys.platform == "darwin" else 1024
        text = output.read().decode(errors="replace")
        return Measured(
            seconds, usage.ru_maxrss * unit / 1e6, text, usage.ru_utime + usage.ru_stime
        )


def measure_together(command: Sequence[object]) -> Measured:
    """As `measure`, but its memory is the most that all its processes had at one time.

    A page that several of them map counts once. Systems that cannot tell count it for each.
    """
    import psutil

    peak, main, finished = 0, 0.0, threading.Event()

    def watch() -> None:
        nonlocal peak, main
        pause = 0.0
        while not finished.wait(max(pause, 0.2)):
            started = time.thread_time()
            with suppress(psutil.Error):
                every = psutil.Process().children(recursive=True)
                sizes = [each.memory_full_info() for each in every]
                peak = max(peak, sum(getattr(each, "pss", each.rss) for each in sizes))
                own = (sum(x.cpu_times()[:2]) for x in every if x.ppid() == os.getpid())
                main = max([main, *own])
            pause = 30 * (time.thread_time() - started)  # a look at gigabytes takes a while

    threading.Thread(target=watch, daemon=True).start()
    try:
        measured = measure(command)
    finally:
        finished.set()
    return replace(measured, megabytes=peak / 1e6, main_seconds=main)


def measure_sparqlkg(*arguments: object) -> Measured:
    return measure([sys.executable, "-m", "sparqlkg", *arguments])


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as soon as it is measured."""
    print(f"| {' | '.join(header)} |")
    print(f"|---|{'--:|' * (len(header) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
