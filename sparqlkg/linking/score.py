"""`score`: precision, recall and F1 of links against a reference."""

import logging
from collections.abc import Set
from dataclasses import asdict, dataclass
from typing import Unpack

from sparqlkg.errors import InputError
from sparqlkg.formats.output import (
    FilePath,
    Output,
    Writer,
    write_figures,
    write_result,
)
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.shared.arguments import Names
from sparqlkg.shared.link_sets import Links, Pair, end_of, read_pairs, read_reference
from sparqlkg.shared.selection import open_selection

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Score:
    precision: float
    recall: float
    f1: float
    links: int
    """The distinct pairs that were scored."""
    reference: int
    """The distinct pairs of the reference."""
    correct: int
    """The pairs that are in both."""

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
    left_classes: Names = None,
    right_classes: Names = None,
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
                instances = _instances(run, label, source, graph, classes)
                found = {pair for pair in found if pair[end] in instances}
                wanted = {pair for pair in wanted if pair[end] in instances}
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


def _instances(
    run: Run, label: str, source: Source | None, graph: str | None, classes: Names
) -> set[str]:
    if source is None:
        raise InputError(f"--{label}-class needs --{label} GRAPH, to tell what is in the class.")
    opened, terms = open_selection(run, label, source, graph, classes)
    return {end_of(entity) for (entity,) in opened.select("linking/instances", classes=terms)}


_WRITERS: dict[str, Writer[Score]] = {
    ".json": write_result,
    ".tsv": write_figures,
}
