"""Workers of a Dask cluster. Dask places the parts, and runs again those of a worker that died."""

import pickle
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from pathlib import Path
from typing import Any

from sparqlkg.errors import InputError, SparqlkgError
from sparqlkg.parallel.worker import forget, release, run_sent_part, survey

CONNECT_SECONDS = 10
WORKER_SECONDS = 60


class Cluster:
    def __init__(self, address: str, scratch: Path) -> None:
        self._address, self._client = address, _connect(address)
        try:
            self.size = self._require_fit_workers(scratch)
        except BaseException:
            self._client.close()
            raise
        self._executor = self._client.get_executor(pure=False)

    def _require_fit_workers(self, scratch: Path) -> int:
        """Returns the number of their threads."""
        try:
            self._client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise SparqlkgError(
                f"No worker joined the Dask scheduler at {self._address} in {WORKER_SECONDS} s. "
                f"Start one with `dask worker {self._address} --nthreads 1`."
            ) from None
        for worker, found in sorted(self._client.run(survey, scratch, on_error="return").items()):
            if isinstance(found, BaseException) or found.release != release():
                theirs = (
                    f"none that works ({found!r})"
                    if isinstance(found, BaseException)
                    else found.release
                )
                raise SparqlkgError(
                    f"The Dask worker {worker} has another version of sparqlkg. This machine has "
                    f"{release()}, and the worker has {theirs}. Install the same on all of them."
                )
            if not found.sees_scratch:
                raise SparqlkgError(
                    f"The Dask worker {worker} cannot see {scratch}. Set TMPDIR to a folder that "
                    "all machines have under the same path."
                )
        return int(sum(self._client.nthreads().values()))

    def submit(self, function: Callable[..., Any], shared: Path, part: object) -> Future[Any]:
        # As bytes, so that Dask takes no tuple in them for a task of its own.
        sent = pickle.dumps((function, shared, part), pickle.HIGHEST_PROTOCOL)
        future: Future[Any] = self._executor.submit(run_sent_part, release(), sent)
        return future

    def failure(self, error: BaseException) -> BaseException:
        from distributed import KilledWorker

        if isinstance(error, KilledWorker):
            return SparqlkgError(
                "Several Dask workers died on the same part, most likely for lack of memory. "
                "Raise their --memory-limit."
            )
        if isinstance(error, CancelledError) or self._client.status != "running":
            return SparqlkgError(f"The Dask scheduler at {self._address} went away in mid-run.")
        return error

    def close(self) -> None:
        if self._client.status == "running":
            with suppress(OSError):
                self._client.run(forget, on_error="ignore")
        self._client.close()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise SparqlkgError("--scheduler needs Dask: pip install 'sparqlkg[cluster]'") from None
    if not address.strip():
        raise InputError("--scheduler needs an address, such as tcp://scheduler:8786.")
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False, name="sparqlkg")
    except (OSError, TimeoutError):
        raise SparqlkgError(
            f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, or leave "
            "out --scheduler to run on this machine."
        ) from None
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"--scheduler {address} cannot be used: {error}. "
            "An address looks like tcp://scheduler:8786."
        ) from None
