"""`--cache`: complete answers on disk, each under a hash of its query and of the data it read."""

import hashlib
import json
import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from sparqlkg.errors import InputError, file_error, write_error
from sparqlkg.formats.output import whole_file, write_json
from sparqlkg.graph.body import Body, chunks_of

FORMAT_VERSION = 1
_MANIFEST = "sparqlkg-cache.json"


@dataclass(frozen=True)
class Cache:
    folder: Path
    data: str = ""
    """A hash of everything that is known about the data."""

    def about(self, *facts: str) -> "Cache":
        """The part of the cache for data of which these facts hold too."""
        return Cache(self.folder, _digest(["\0".join((self.data, *facts)).encode()]).decode())

    def get(self, query: str) -> Body | None:
        try:
            with self._path(query).open("rb") as stream:
                digest, answer = stream.readline().strip(), Body.of(chunks_of(stream))
        except OSError:
            return None
        return answer if digest == _digest(answer.blocks()) else None  # a crash may damage it

    def put(self, query: str, answer: Body) -> None:
        draft = self.folder / f".{secrets.token_hex(6)}.part"
        try:
            with draft.open("wb") as stream:
                stream.write(_digest(answer.blocks()) + b"\n")
                stream.writelines(answer.blocks())
            draft.replace(self._path(query))
        except OSError as error:
            draft.unlink(missing_ok=True)
            raise write_error(f"The cache {self.folder}", error) from None

    def _path(self, query: str) -> Path:
        return self.folder / f"{self.about(query).data}.answer"


def open_cache(folder: Path) -> Cache:
    manifest = folder / _MANIFEST
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if not manifest.exists():
            with whole_file(manifest) as stream:
                write_json({"version": FORMAT_VERSION}, stream)
        is_newer = json.loads(manifest.read_bytes())["version"] > FORMAT_VERSION
    except OSError as error:
        raise file_error(folder, f"this cannot be a cache folder: {error.strerror}.") from None
    except (ValueError, KeyError, TypeError):
        raise file_error(manifest, "it is damaged. Remove the cache folder.") from None
    if is_newer:
        raise InputError(f"A later release wrote the cache {folder}. Upgrade, or use another.")
    return Cache(folder)


def _digest(blocks: Iterable[bytes]) -> bytes:
    digest = hashlib.sha256()
    for block in blocks:
        digest.update(block)
    return digest.hexdigest().encode()
