"""How the cache judges that a source's data is unchanged."""

import logging
import os
from pathlib import Path

from sparqlkg.formats.files.folders import is_folder, is_store, visible_files
from sparqlkg.formats.reading import given_encoding, given_id_columns, given_rows
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.remote.urls import is_url, shown
from sparqlkg.graph.sources import Source, file_of, flatten
from sparqlkg.progress import step


def fingerprint(source: Source, graph: Graph, tag: str | None) -> list[str]:
    """Facts that change when the data does. With a `tag`, the user vouches for an endpoint."""
    from importlib.metadata import version  # slow, and few runs have a cache

    parts = list(flatten(source))
    facts = [version("sparqlkg"), version("pyoxigraph"), graph.named_graph or ""]
    places = (each if isinstance(each, str | os.PathLike) else file_of(each) for each in parts)
    paths = [Path(each) for each in places if each]
    if paths and not is_url(parts[0]):
        facts += filter(None, (given_encoding(), given_rows(), *given_id_columns()))
        return facts + [fact for path in paths for fact in _of_path(path)]
    notice = logging.getLogger(__name__).warning
    if is_url(parts[0]):
        facts.append(graph.backend.identity)
        if tag is not None:
            notice("%s counts as unchanged while --cache-tag is %r.", shown(str(parts[0])), tag)
            return [*facts, tag]
        message = "%s counts as unchanged while each property's triples keep their checksum."
        notice(message, shown(str(parts[0])))
    with step("Taking the data's checksum for the cache"):
        return facts + sorted("\t".join(row) for row in graph.iterate("graph/checksum"))


def _of_path(path: Path) -> list[str]:
    from sparqlkg.graph.store_folder import file_digest, loaded_digests

    if is_store(path):
        return [str(path.resolve()), *loaded_digests(path)]
    files = visible_files(path) if is_folder(path) else [path]
    # A file's name picks the reader, and gives its base IRI.
    return [fact for file in files for fact in (str(file.absolute()), file_digest(file))]
