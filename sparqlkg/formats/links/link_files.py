"""Link files of every format, and the predicate that they state."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import cast

from sparqlkg.errors import InputError
from sparqlkg.formats.entries import Writer
from sparqlkg.formats.files.folders import files_in
from sparqlkg.formats.files.text import (
    content_extension,
)
from sparqlkg.formats.registry import LINK_FILES, LINKS
from sparqlkg.model.links import Link, Verdict
from sparqlkg.terms import STANDARD_PREFIXES, iri, unbracketed


def predicate_writers(name: str) -> dict[str, Writer[Iterable[Link]]]:
    """For the formats that state a predicate. `name` is an IRI, or has a standard prefix."""
    prefix, _, rest = name.partition(":")
    predicate = unbracketed(name)
    if prefix in STANDARD_PREFIXES and rest:
        predicate = STANDARD_PREFIXES[prefix] + rest
    elif not predicate.startswith(("http://", "https://", "urn:")):
        raise InputError(
            f"--predicate takes a full IRI, or a name such as skos:exactMatch, not {name!r}."
        )
    forms = {".sssom.tsv": predicate, ".nt": iri(predicate), ".ttl": predicate}
    return {
        each: partial(cast(Callable[..., None], LINKS[each]), predicate=form)
        for each, form in forms.items()
    }


def read_links(path: Path, *, report_header: bool = False) -> list[Link]:
    """The pairs that a file says are the same, each once, in the file's order.

    `report_header` asks for a notice if a table's first row is only guessed to be a header.
    """
    verdicts = read_verdicts(path, report_header=report_header)
    pairs = {(each.left, each.right): each.confidence for each in verdicts if each.same}
    return [Link(left, right, confidence) for (left, right), confidence in pairs.items()]


def read_verdicts(path: Path, *, report_header: bool = True) -> Iterator[Verdict]:
    """All that a file, or the files in a folder, say about pairs, for and against."""
    for file in files_in(path, LINK_FILES.extensions, LINK_FILES.last_resort):
        yield from LINK_FILES.reader(file, content_extension(file))(file, report_header)
