"""`load`: put files into a store folder."""

import os
from pathlib import Path
from typing import Unpack

from sparqlkg.errors import InputError
from sparqlkg.formats import registry
from sparqlkg.formats.graph_files import graph_files_in
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.graph.remote.urls import is_url
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import OneSource, Source, file_of, flatten, title_of
from sparqlkg.graph.store_folder import load_into
from sparqlkg.model.inspection import Loaded
from sparqlkg.progress import step


def load(
    *files: Source, store: FilePath, output: FilePath | None = None, **options: Unpack[RunOptions]
) -> Loaded:
    """Add files, or folders of them, to the store folder `store`, which is made if need be.

    A load that fails leaves the store as it was.
    """
    target = Output(output, registry.PLAIN, (files, store))
    with Run(**options) as run:
        paths = graph_files_in([*map(_path, flatten(files))])
        if not paths:
            raise InputError("Name at least one file to load.")
        with step(f"Loading {title_of(files)}"):
            added = load_into(Path(store), paths)
        triples = run.open(Path(store)).count("inspection/size")
    held = set(added)
    skipped = tuple(str(path) for path in paths if path not in held)
    result = Loaded(str(store), triples, tuple(map(str, added)), skipped)
    target.write(result)
    return result


def _path(source: OneSource) -> Path:
    if path := file_of(source):
        return path
    if isinstance(source, str | os.PathLike) and not is_url(source):
        raise InputError(f"load reads files, and {source} is a store. Name the store by --store.")
    raise InputError(f"load reads files, and {title_of(source)} is not one.")
