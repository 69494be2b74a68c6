"""Links as sets of pairs, in which spellings from files and from graphs can be compared."""

import os
from collections.abc import Iterable
from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats.links.link_files import read_verdicts
from sparqlkg.formats.output import FilePath
from sparqlkg.formats.tables.frames import Frame, frame_file, is_frame
from sparqlkg.model.clusters import Clustering, links_of
from sparqlkg.model.links import Link
from sparqlkg.terms import Term, text_of, unbracketed

Pair = tuple[str, str]
Links = FilePath | Iterable[Link | Pair] | Frame


def pair_of(left: str, right: str) -> Pair:
    """Hand-written files often put IRIs in angle brackets. An rdflib node becomes plain text."""
    return unbracketed(str(left)), unbracketed(str(right))


def end_of(entity: Term) -> str:
    """A graph's entity as it stands in a pair."""
    return unbracketed(text_of(entity))


def read_links_or_clusters(links: Links | Clustering) -> tuple[set[Pair], bool]:
    """The pairs, and whether they stand for the clusters that they join."""
    if is_frame(links):
        links = frame_file(links, of_records=False)
    if isinstance(links, str | os.PathLike):
        same = [each for each in read_verdicts(Path(links)) if each.same]
        return {pair_of(x.left, x.right) for x in same}, any(x.in_cluster for x in same)
    pairs = {
        pair_of(each.left, each.right) if isinstance(each, Link) else pair_of(*each)
        for each in (links_of(links) if isinstance(links, Clustering) else links)
    }
    return pairs, isinstance(links, Clustering)


def read_reference(reference: Links) -> set[Pair]:
    pairs, _ = read_links_or_clusters(reference)
    require_links(pairs, reference)
    return pairs


def require_links(pairs: set[Pair], reference: object) -> None:
    if pairs:
        return
    name = reference if isinstance(reference, str | os.PathLike) else "the reference"
    raise file_error(name, "there are no links here to score against.")
