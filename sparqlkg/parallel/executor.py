"""Calls a function on each part of a job: in threads, in processes, or on a cluster."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from sparqlkg.progress import step

if TYPE_CHECKING:
    from sparqlkg.parallel.scratch import Scratch

Shared = TypeVar("Shared")
Part = TypeVar("Part")
Result = TypeVar("Result")

LARGE = 400_000
"""With fewer facts, other processes take longer to start than they save."""


class Workers(Protocol):
    size: int

    def submit(self, function: Callable[..., Any], shared: Path, part: object) -> Future[Any]: ...

    def failure(self, error: BaseException) -> BaseException:
        """What to tell the user about an error that a part ended with."""

    def close(self) -> None: ...


class Executor:
    """Without arguments, it does all in the calling thread. So does a copy in another process."""

    def __init__(self, in_threads: Callable[..., Iterator[Any]] = map, processes: int = 1) -> None:
        self._in_threads, self._processes = in_threads, processes
        self._scratch: Scratch | None = None
        self._workers: Workers | None = None
        self._cleanup = ExitStack()

    def __reduce__(self) -> tuple[Any, ...]:
        return Executor, ()

    def close(self) -> None:
        self._scratch, self._workers, self._in_threads = None, None, map
        self._cleanup.close()

    def connect(self, scheduler: str | None) -> None:
        """From now on, the parts run on that Dask cluster, if one is named."""
        if scheduler is not None:
            from sparqlkg.parallel.cluster import Cluster

            self._use(Cluster(scheduler, self._new_scratch().path))

    def expect(self, facts: int, *modules: str) -> None:
        """Say how large the job is, and what code it needs.

        A large one goes to disk, and to a process for each core.
        """
        if facts >= LARGE and not self._scratch:
            from sparqlkg.parallel.processes import Processes, may_start_processes

            self._new_scratch()
            if self._processes > 1 and may_start_processes():
                self._use(Processes(self._processes, modules))

    def _new_scratch(self) -> "Scratch":
        from sparqlkg.parallel.scratch import Scratch

        self._scratch = Scratch()
        self._cleanup.callback(self._scratch.remove)
        return self._scratch

    def _use(self, workers: Workers) -> None:
        self._workers = workers
        self._cleanup.callback(workers.close)

    def spill(self, thing: Shared) -> Shared:
        """In a large job, a copy whose arrays are on disk. They cannot be changed."""
        return self._scratch.spill(thing) if self._scratch else thing

    def map(
        self,
        function: Callable[[Shared, Part], Result],
        shared: Shared,
        parts: Sequence[Part],
        title: str,
    ) -> Iterator[Result]:
        """In the order of the parts. The function changes neither argument, and calls no `map`."""
        if self._workers and self._scratch and parts:
            results = self._apart(self._workers, self._scratch.save(shared), function, parts)
            self._scratch.rest()
        else:
            each_of = self._in_threads if len(parts) > 1 else map
            results = each_of(partial(function, shared), parts)
        if len(parts) < 2:
            yield from results
            return
        with step(title, len(parts)) as advance:
            for result in results:
                advance(1)
                yield result

    @staticmethod
    def _apart(
        workers: Workers, shared: Path, function: Callable[..., Result], parts: Iterable[object]
    ) -> Iterator[Result]:
        submit = partial(workers.submit, function, shared)
        try:
            # After a failure the workers are closed, which loky cannot do with cancelled parts.
            yield from in_order(submit, parts, 4 * workers.size, cancels=False)
        except Exception as error:
            raise workers.failure(error) from error.__cause__
        shared.unlink()


def in_order(
    submit: Callable[[Part], Future[Result]],
    parts: Iterable[Part],
    most_waiting: int,
    *,
    cancels: bool = True,
) -> Iterator[Result]:
    """The results of the parts, of which only a few wait in memory."""
    pending: deque[Future[Result]] = deque()
    try:
        for part in parts:
            pending.append(submit(part))
            if len(pending) > most_waiting:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending if cancels else ():
            future.cancel()


def slices(size: int, most: int) -> list[slice]:
    """Parts of about equal size. There is one even if there is nothing to do."""
    count = max(-(-size // most), 1)
    return [slice(at * size // count, (at + 1) * size // count) for at in range(count)]
