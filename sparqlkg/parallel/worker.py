"""What runs in a worker."""

import pickle
from collections.abc import Callable
from functools import cache, lru_cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from sparqlkg.errors import SparqlkgError
from sparqlkg.parallel.memory import give_back
from sparqlkg.parallel.scratch import load


class Survey(NamedTuple):
    release: str
    sees_scratch: bool


@lru_cache(maxsize=1)
def _last_loaded(shared: Path) -> Any:
    forget()
    return load(shared)


def run_part(function: Callable[[Any, Any], Any], shared: Path, part: object) -> Any:
    return function(_last_loaded(shared), part)


def run_sent_part(wanted: str, sent: bytes) -> Any:
    """A worker may have joined its cluster after the survey."""
    if wanted != release():
        raise SparqlkgError(
            f"A Dask worker has another version of sparqlkg. This machine has {wanted}, and the "
            f"worker has {release()}. Install the same on all of them."
        )
    return run_part(*pickle.loads(sent))


def survey(scratch: Path) -> Survey:
    return Survey(release(), scratch.is_dir())


def forget() -> None:
    """A file that is still mapped keeps its room on the disk."""
    _last_loaded.cache_clear()
    give_back()


@cache
def release() -> str:
    """The version, and a digest of the code, as two checkouts may have one version."""
    package, digest = Path(__file__).parent.parent, sha256()
    for file in sorted(package.rglob("*.py"), key=Path.as_posix):
        digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return f"{version('sparqlkg')} ({digest.hexdigest()[:8]})"
