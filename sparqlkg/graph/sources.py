"""Turns what a user calls a graph into something that answers queries."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, Union

import pyoxigraph

from sparqlkg.errors import InputError
from sparqlkg.formats.files.folders import is_store
from sparqlkg.formats.graph_files import graph_files_in
from sparqlkg.formats.reading import STANDARD_INPUT
from sparqlkg.formats.tables.frames import Frame, frame_file, is_frame
from sparqlkg.graph.backend import Backend
from sparqlkg.graph.embedded import Embedded, add_files
from sparqlkg.graph.remote.settings import ServerSettings
from sparqlkg.graph.remote.urls import is_url, shown

if TYPE_CHECKING:
    import rdflib

OneSource: TypeAlias = Union[str, os.PathLike[str], "rdflib.Graph", Frame]
Source: TypeAlias = OneSource | Sequence["Source"]
"""A file or a folder of files, `-`, a store, an endpoint's URL, an rdflib graph, a data frame,
or a list."""


def flatten(source: Source) -> Iterator[OneSource]:
    if isinstance(source, Sequence) and not isinstance(source, str | bytes):
        for each in source:
            yield from flatten(each)
    else:
        yield source


def file_of(source: OneSource) -> Path | None:
    """Its path, if it is read as a file or a folder. Call it within a run."""
    if is_frame(source):
        return frame_file(source)
    if isinstance(source, str | os.PathLike) and not is_url(source) and not is_store(Path(source)):
        return Path(source)
    return None


def identity_of(source: Source) -> frozenset[object]:
    """Equal for two spellings of the same files, endpoints or graphs in memory."""
    return frozenset(
        (each if is_url(each) else os.path.realpath(each))
        if isinstance(each, str | os.PathLike)
        else id(each)
        for each in flatten(source)
    )


def title_of(source: Source) -> str:
    """What to call a source in a message."""
    names = (
        str(each)
        if isinstance(each, str | os.PathLike)
        else "the data frame"
        if is_frame(each)
        else "the rdflib graph"
        for each in flatten(source)
    )
    titles = (shown(name) if is_url(name) else name for name in names)
    return ", ".join("standard input" if each == str(STANDARD_INPUT) else each for each in titles)


def open_backend(
    source: Source, settings: ServerSettings, *, named: bool
) -> tuple[Backend, dict[str, str]]:
    """The backend and the source's prefixes. `named` says that queries will pick a named graph."""
    parts = list(flatten(source))
    if not parts:
        raise InputError("Name at least one graph.")
    files = [path for path in map(file_of, parts) if path]
    if len(files) == len(parts):
        store, prefixes = pyoxigraph.Store(), dict[str, str]()
        add_files(store, graph_files_in(files), prefixes)
        return Embedded(store), prefixes
    if len(parts) > 1:
        raise InputError(
            "Only files can be read together. Give a store or an endpoint alone, and the URLs of "
            "replicas as one argument, with commas between them."
        )
    return _open_one(parts[0], settings, named)


def _open_one(
    source: OneSource, settings: ServerSettings, named: bool
) -> tuple[Backend, dict[str, str]]:
    # These imports are slow, and a run needs at most one of them.
    if is_url(source):
        from sparqlkg.graph.remote.endpoint import connect, require_graph_names

        endpoint = connect(str(source), settings)
        if named:
            require_graph_names(endpoint, str(source))
        return endpoint, {}
    if isinstance(source, str | os.PathLike):
        from sparqlkg.graph.store_folder import open_store

        store, prefixes = open_store(Path(source))
        return Embedded(store), prefixes
    import rdflib

    from sparqlkg.graph.rdflib_source import embed

    if not isinstance(source, rdflib.Graph):
        raise InputError(
            f"A {type(source).__name__} is not a source. "
            "Give a path, a URL, a data frame or an rdflib Graph."
        )
    return embed(source, named=named), {name: str(iri) for name, iri in source.namespaces()}
