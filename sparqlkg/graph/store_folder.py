"""Store folders: graphs on disk, for data that outgrows memory.

A folder holds a manifest and the Oxigraph database that the manifest names. A load fills a new
database beside the old one and then replaces the manifest, so it happens whole or not at all.
"""

import hashlib
import json
import logging
import os
import re
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from itertools import chain, islice
from pathlib import Path

import pyoxigraph
from pyoxigraph import Quad

from sparqlkg.errors import InputError, file_error, write_error
from sparqlkg.formats.files.conversion import converted, staged
from sparqlkg.formats.files.packing import read_errors
from sparqlkg.formats.files.places import part_of, place_of
from sparqlkg.formats.files.text import content_name, open_text
from sparqlkg.formats.graph_files import read_graph_files
from sparqlkg.formats.output import locked_folder, whole_file, write_json
from sparqlkg.formats.reading import is_stream

_log = logging.getLogger(__name__)

FORMAT_VERSION = 1
_MANIFEST = "sparqlkg-store.json"
_LOCK = "sparqlkg-store.lock"
_DRAFT = r"\.[0-9a-f]{12}\.part"  # of a manifest
_LEFTOVER = re.compile(rf"oxigraph-\d+|{_DRAFT}")
_PACKED = re.compile(r"\.(?:gz|bz2|xz|zst|zip)$")
_BLOCK = 1 << 20
_BATCH_QUADS = 1_000_000
_BATCH_CHARACTERS = 300_000_000


@dataclass(frozen=True)
class Manifest:
    version: int = FORMAT_VERSION
    generation: int = 0
    prefixes: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    """The name of each loaded file, by the SHA-256 of its text."""

    def database(self, folder: Path) -> Path:
        return folder / f"oxigraph-{self.generation}"

    def content_names(self) -> list[str]:
        return [_PACKED.sub("", name.lower()) for name in self.files.values()]


def open_store(folder: Path) -> tuple[pyoxigraph.Store, dict[str, str]]:
    """The store, read-only, and the prefixes that its files declared."""
    if not _has_store(folder):
        if _holds_nothing_else(folder):
            raise file_error(folder, "the first load has not finished. Wait, or run it again.")
        raise file_error(folder, f"the store is damaged: {_MANIFEST} is gone. Load it anew.")
    manifest = _read_manifest(folder)
    try:
        return pyoxigraph.Store.read_only(str(manifest.database(folder))), manifest.prefixes
    except (OSError, RuntimeError) as error:
        if _read_manifest(folder) != manifest:  # a load ended just now
            return open_store(folder)
        raise file_error(folder, f"the store is damaged ({error}). Load it anew.") from None


def load_into(folder: Path, paths: Sequence[Path]) -> list[Path]:
    """Add files to a store, which is made if need be. Returns those that it did not yet hold."""
    for path in paths:
        content_name(path)  # refuses what is not a file
    try:
        is_ours = not folder.exists() or _has_store(folder) or _holds_nothing_else(folder)
    except OSError as error:
        raise write_error(f"The store {folder}", error) from None
    if not is_ours:
        raise file_error(folder, "this is neither a store nor an empty folder. Choose another.")
    with locked_folder(folder / _LOCK, "store", "load", lambda: not _has_store(folder)):
        return _load_next_generation(folder, paths)


def _has_store(folder: Path) -> bool:
    return (folder / _MANIFEST).is_file()


def _holds_nothing_else(folder: Path) -> bool:
    """A later database without a manifest is someone's data, and no leftover of a first load."""
    own = (_LOCK, Manifest(generation=1).database(folder).name)
    return folder.is_dir() and all(
        path.name in own or re.fullmatch(_DRAFT, path.name) for path in folder.iterdir()
    )


def _load_next_generation(folder: Path, paths: Sequence[Path]) -> list[Path]:
    old = _current_manifest(folder)
    # Opened first: if the manifest is wrong, the true database must not go as a leftover.
    source = open_store(folder)[0] if (folder / _MANIFEST).exists() else None
    _remove_leftovers(folder)
    fresh = _unseen(paths, old)
    if not fresh:
        return []
    files = old.files | {digest: content_name(path) for digest, path in fresh.items()}
    new = Manifest(FORMAT_VERSION, old.generation + 1, dict(old.prefixes), files)
    try:
        if source is not None:
            source.backup(str(new.database(folder)))
            source = None  # some systems cannot remove a database that is open
        quads = read_graph_files(list(fresh.values()), new.prefixes, old.content_names())
        _fill(new.database(folder), quads)
        with whole_file(folder / _MANIFEST) as stream:
            write_json(asdict(new), stream)
    finally:
        _remove_leftovers(folder)
    return list(fresh.values())


def _remove_leftovers(folder: Path) -> None:
    """Only the manifest on disk knows whether a load that was stopped had taken effect."""
    current = _current_manifest(folder).database(folder)
    for path in folder.iterdir():
        if path != current and _LEFTOVER.fullmatch(path.name):
            if path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            else:
                path.unlink()


def _unseen(paths: Sequence[Path], manifest: Manifest) -> dict[str, Path]:
    """The files whose text is new, by its digest. Reading one again would double blank nodes."""
    fresh: dict[str, Path] = {}
    names = set(manifest.content_names())
    for path in paths:
        # Some manifests list the digest of the bytes, which differs if a file is packed.
        if manifest.files and file_digest(path) in manifest.files:
            continue
        if (digest := _text_digest(path)) in manifest.files or digest in fresh:
            continue
        fresh[digest] = path
        if content_name(path) in names and not is_stream(path):
            _log.warning(
                "The store has read another %s before. Its triples stay, and the two share no "
                "blank node. To replace it, load into a new folder.",
                path.name,
            )
    return fresh


def _text_digest(path: Path) -> str:
    """The same for a copy that is packed, or has another encoding or other line ends."""
    # Two keys of one JSON file are different data. A sheet has a text of its own.
    digest = hashlib.sha256(b"" if converted(path) else os.fsencode(part_of(path) or ""))
    with open_text(path, quiet=True, newline=None) as text:
        while block := text.read(_BLOCK):
            digest.update(block.encode())
    return digest.hexdigest()


def _fill(database: Path, quads: Iterator[Quad]) -> None:
    store = pyoxigraph.Store(database)
    try:
        # Left to itself, Oxigraph holds a million quads for each of its threads, however long.
        quads = _with_union(quads)
        while (first := next(quads, None)) is not None:
            store.bulk_extend(chain([first], _batch(quads)))
        store.flush()
    finally:
        del store  # closes it, which a traceback would put off until its folder is gone


def _with_union(quads: Iterator[Quad]) -> Iterator[Quad]:
    """The default graph gets every triple. An update would hold all of them in memory."""
    for quad in quads:
        yield quad
        if not isinstance(quad.graph_name, pyoxigraph.DefaultGraph):
            yield Quad(quad.subject, quad.predicate, quad.object)


def _batch(quads: Iterator[Quad]) -> Iterator[Quad]:
    characters = 0
    for quad in islice(quads, _BATCH_QUADS - 1):
        yield quad
        characters += len(str(quad))
        if characters > _BATCH_CHARACTERS:
            return


def _current_manifest(folder: Path) -> Manifest:
    return _read_manifest(folder) if (folder / _MANIFEST).exists() else Manifest()


def _read_manifest(folder: Path) -> Manifest:
    try:
        fields = json.loads((folder / _MANIFEST).read_text(encoding="utf-8"))
        if fields["version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder} is a store of format {fields['version']}, and this release reads up to "
                f"format {FORMAT_VERSION}. Upgrade sparqlkg."
            )
        prefixes, files = {**fields["prefixes"]}, {**fields["files"]}
        if not all(isinstance(each, str) for each in (*prefixes.values(), *files.values())):
            raise TypeError("a prefix or a file's name is not text")
        return Manifest(fields["version"], int(fields["generation"]), prefixes, files)
    except (ValueError, KeyError, TypeError, OverflowError) as error:
        raise file_error(folder / _MANIFEST, f"the manifest is damaged ({error!r}).") from None


def loaded_digests(folder: Path) -> list[str]:
    return sorted(_read_manifest(folder).files)


def file_digest(path: Path) -> str:
    table = staged(path)
    with read_errors(path), (table.place if table else place_of(path)).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
