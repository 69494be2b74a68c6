"""Workers on this machine."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

# Unlike the standard library's, its workers do not run the user's script again.
from loky import ProcessPoolExecutor

from sparqlkg.errors import SparqlkgError
from sparqlkg.parallel.worker import run_part

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000  # a part makes very many, and hardly any cycle
_ENVIRONMENT = {
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e18",  # it would take the mapped files for a leak
    "MALLOC_ARENA_MAX": "1",  # so that NumPy can use the memory that a query has given back
}


def may_start_processes() -> bool:
    """Not within a worker of the user's own pool."""
    return not multiprocessing.current_process().daemon


class Processes:
    def __init__(self, size: int, modules: Sequence[str]) -> None:
        self.size = size
        self._pool = ProcessPoolExecutor(size, initializer=_start, env=_ENVIRONMENT)
        # They start while the input is being read.
        with _without_ctrl_c():
            for _ in range(size):
                self._pool.submit(_import, modules)

    def submit(self, function: Callable[..., Any], shared: Path, part: object) -> Future[Any]:
        future: Future[Any] = self._pool.submit(run_part, function, shared, part)
        return future

    def failure(self, error: BaseException) -> BaseException:
        if isinstance(error, BrokenExecutor):
            return SparqlkgError(
                "A worker process was killed, most likely for lack of memory. Lower --workers."
            )
        return error

    def close(self) -> None:
        self._pool.shutdown(kill_workers=True)


@contextmanager
def _without_ctrl_c() -> Iterator[None]:
    """Processes that start meanwhile stay deaf to it. Their parent ends them."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()


def _import(modules: Sequence[str]) -> None:
    for name in modules:
        import_module(name)


def _end_with(parent: int) -> None:
    """A parent that is killed cannot end its workers."""
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)
