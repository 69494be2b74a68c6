"""`score`: precision, recall and F1 of links against a reference."""

import logging
from collections.abc import Set
from typing import Unpack

from sparqlkg.errors import InputError
from sparqlkg.formats import registry
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.linking.cluster_score import labelled_clusters, pair_counts
from sparqlkg.model.clusters import Clustering
from sparqlkg.model.score import Score
from sparqlkg.shared.arguments import Names
from sparqlkg.shared.downloads import class_advice, download
from sparqlkg.shared.link_sets import Links, Pair, end_of, read_links_or_clusters, require_links
from sparqlkg.shared.selection import open_selection

_log = logging.getLogger(__name__)


def compare(found: Set[Pair], reference: Set[Pair]) -> Score:
    return _score(len(found), len(reference), len(found & reference))


def _score(links: int, reference: int, correct: int) -> Score:
    return Score(
        precision=correct / links if correct else 0.0,
        recall=correct / reference if correct else 0.0,
        f1=2 * correct / (links + reference) if correct else 0.0,
        links=links,
        reference=reference,
        correct=correct,
    )


def score(
    links: Links | Clustering,
    reference: Links | Clustering,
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
    """Compare links with a reference. Each is a file, a command's result, or pairs.

    If either has clusters, both stand for all the pairs of entities that they join.
    With classes, a pair counts only if its ends are instances of them in `left` and `right`.
    """
    target = Output(output, registry.FIGURES, (links, reference, left, right))
    with Run(**options) as run:
        found, wanted, is_clusters = _read(links, reference)
        among: set[str] | None = None
        sides = (
            ("left", left, left_graph, left_classes),
            ("right", right, right_graph, right_classes),
        )
        for end, (label, source, graph, classes) in enumerate(sides):
            if classes:
                instances = _instances(run, label, source, graph, classes)
                if is_clusters:  # they have no left and right
                    among = instances | (among or set())
                else:
                    found = {pair for pair in found if pair[end] in instances}
                    wanted = {pair for pair in wanted if pair[end] in instances}
    result = _score(*pair_counts(found, wanted, among)) if is_clusters else compare(found, wanted)
    if not result.reference:
        raise InputError("No link of the reference is between instances of the given classes.")
    target.write(result)
    return result


def _read(
    links: Links | Clustering, reference: Links | Clustering
) -> tuple[set[Pair], set[Pair], bool]:
    """Also whether either has clusters."""
    found, found_clusters = read_links_or_clusters(links)
    wanted, wanted_clusters = read_links_or_clusters(reference)
    require_links(wanted, reference)
    if not wanted_clusters and (
        joined := labelled_clusters(wanted, found, "the reference", is_clusters=found_clusters)
    ):
        return found, joined, True
    if not found_clusters and (
        joined := labelled_clusters(found, wanted, "the result", is_clusters=wanted_clusters)
    ):
        return joined, wanted, True
    is_clusters = found_clusters or wanted_clusters
    if not found:
        _log.warning("There are no links to score.")
    elif not is_clusters and len({(b, a) for a, b in found} & wanted) > len(found & wanted):
        _log.warning("More links match the reference with left and right swapped. Check the order.")
    return found, wanted, is_clusters


def _instances(
    run: Run, label: str, source: Source | None, graph: str | None, classes: Names
) -> set[str]:
    if source is None:
        raise InputError(f"--{label}-class needs --{label} GRAPH, to tell what is in the class.")
    opened, terms, _ = open_selection(run, label, source, graph, classes)
    advice = class_advice(opened, has_classes=True)
    rows = download(opened, advice, "linking/instances", classes=terms)
    return {end_of(entity) for (entity,) in rows}
