"""`score`: precision, recall and F1 of links against a reference."""

import logging
import os
from collections.abc import Iterable, Set
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Unpack

from sparqlkg.errors import InputError, file_error
from sparqlkg.formats.links import read_links
from sparqlkg.formats.output import FilePath, Output, Writer, write_json, write_table
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.graph.vocabulary import resolve_classes
from sparqlkg.model.links import Link
from sparqlkg.terms import text_of

_log = logging.getLogger(__name__)

Pair = tuple[str, str]
Links = FilePath | Iterable[Link | Pair]


@dataclass(frozen=True)
class Score:
    precision: float
    recall: float
    f1: float
    links: int
    reference: int
    correct: int

    def to_json(self) -> dict[str, object]:
        return asdict(self)


def compare(found: Set[Pair], reference: Set[Pair]) -> Score:
    correct = len(found & reference)
    return Score(
        precision=correct / len(found) if correct else 0.0,
        recall=correct / len(reference) if correct else 0.0,
        f1=2 * correct / (len(found) + len(reference)) if correct else 0.0,
        links=len(found),
        reference=len(reference),
        correct=correct,
    )


def score(
    links: Links,
    reference: Links,
    *,
    left: Source | None = None,
    right: Source | None = None,
    left_classes: str | Iterable[str] | None = None,
    right_classes: str | Iterable[str] | None = None,
    left_graph: str | None = None,
    right_graph: str | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Score:
    """Compare links with a reference. Each is a file, the result of `link`, or pairs.

    With classes, a pair counts only if its ends are instances of them in `left` and `right`.
    """
    target = Output(output, _WRITERS, (links, reference, left, right))
    with Run(**options) as run:
        found, wanted = read_pairs(links), read_reference(reference)
        _warn_of_slips(found, wanted)
        sides = (
            ("left", left, left_graph, left_classes),
            ("right", right, right_graph, right_classes),
        )
        for end, (label, source, graph, classes) in enumerate(sides):
            if classes:
                scope = _instances(run, label, source, graph, classes)
                found = {pair for pair in found if pair[end] in scope}
                wanted = {pair for pair in wanted if pair[end] in scope}
    if not wanted:
        raise InputError("No link of the reference is between instances of the given classes.")
    result = compare(found, wanted)
    target.write(result)
    return result


def _warn_of_slips(found: Set[Pair], wanted: Set[Pair]) -> None:
    if not found:
        _log.warning("There are no links to score.")
    elif len({(b, a) for a, b in found} & wanted) > len(found & wanted):
        _log.warning("More links match the reference with left and right swapped. Check the order.")


def read_reference(reference: Links) -> set[Pair]:
    if pairs := read_pairs(reference):
        return pairs
    name = reference if isinstance(reference, str | os.PathLike) else "the reference"
    raise file_error(name, "it has no links to score against.")


def read_pairs(links: Links) -> set[Pair]:
    given = (
        read_links(Path(links), report_header=True)
        if isinstance(links, str | os.PathLike)
        else links
    )
    pairs = ((each.left, each.right) if isinstance(each, Link) else each for each in given)
    return {(bare(left), bare(right)) for left, right in pairs}


def bare(entity: str) -> str:
    """Hand-written files often put IRIs in angle brackets."""
    return entity[1:-1] if entity.startswith("<") and entity.endswith(">") else str(entity)


def _instances(
    run: Run, label: str, source: Source | None, graph: str | None, classes: str | Iterable[str]
) -> set[str]:
    if source is None:
        raise InputError(f"--{label}-class needs --{label} GRAPH, to tell what is in the class.")
    opened = run.open(source, graph, label)
    rows = opened.select("linking/instances", classes=resolve_classes(opened, classes))
    return {bare(text_of(entity)) for (entity,) in rows}


_WRITERS: dict[str, Writer[Score]] = {
    ".json": lambda result, stream: write_json(result.to_json(), stream),
    ".tsv": lambda result, stream: write_table(zip(*asdict(result).items(), strict=True), stream),
}
