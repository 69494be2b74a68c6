"""Links as sets of pairs, in which spellings from files and from graphs can be compared."""

import os
from collections.abc import Iterable
from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats.links import read_links
from sparqlkg.formats.output import FilePath
from sparqlkg.model.links import Link
from sparqlkg.terms import Term, text_of, unbracketed

Pair = tuple[str, str]
Links = FilePath | Iterable[Link | Pair]


def pair_of(left: str, right: str) -> Pair:
    """Hand-written files often put IRIs in angle brackets. An rdflib node becomes plain text."""
    return unbracketed(str(left)), unbracketed(str(right))


def end_of(entity: Term) -> str:
    """A graph's entity as it stands in a pair."""
    return unbracketed(text_of(entity))


def read_pairs(links: Links) -> set[Pair]:
    if isinstance(links, str | os.PathLike):
        links = read_links(Path(links), report_header=True)
    return {
        pair_of(each.left, each.right) if isinstance(each, Link) else pair_of(*each)
        for each in links
    }


def read_reference(reference: Links) -> set[Pair]:
    if pairs := read_pairs(reference):
        return pairs
    name = reference if isinstance(reference, str | os.PathLike) else "the reference"
    raise file_error(name, "there are no links here to score against.")
