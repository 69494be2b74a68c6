"""`linkkeys`: the link key candidates of two graphs, their redundancy and the best disjunctions."""

from functools import partial
from typing import TextIO, Unpack

from sparqlkg.errors import require_between
from sparqlkg.formats import registry
from sparqlkg.formats.entries import Writer
from sparqlkg.formats.linkkeys.picture import require_graphviz, write_partitions
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.linkkeys.construct import construct_query
from sparqlkg.linkkeys.discovery import discover
from sparqlkg.linkkeys.report import build_report
from sparqlkg.linkkeys.settings import Settings
from sparqlkg.model.linkkeys import LinkKeyReport
from sparqlkg.shared.arguments import Names
from sparqlkg.shared.link_sets import Links, read_reference
from sparqlkg.shared.selection import open_selection


def linkkeys(
    left: Source,
    right: Source,
    *,
    left_graph: str | None = None,
    right_graph: str | None = None,
    left_classes: Names = None,
    right_classes: Names = None,
    normalise: bool = Settings.normalise,
    inverses: bool = Settings.inverses,
    paths: bool = Settings.paths,
    strategy: str = Settings.strategy,
    top_k: int = Settings.top_k,
    patience: int = Settings.patience,
    similarity: float = 0.9,
    partitions: bool = False,
    reference: Links | None = None,
    max_pairs: int = Settings.max_pairs,
    max_candidates: int = Settings.max_candidates,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> LinkKeyReport:
    """Find the link key candidates of two graphs, and the best disjunction of them for each pair
    of classes that correspond. `reference` is a file of links, the result of `link`, or pairs."""

    def write_construct(report: LinkKeyReport, stream: TextIO) -> None:
        names, meeting = [each.graph.named_graph for each in sides], found.measures.pairs.meeting()
        stream.write(construct_query(report.link_keys, names, meeting, found.forms))

    def write_order(report: LinkKeyReport, stream: TextIO, *, svg: bool = False) -> None:
        write_partitions(refines, report, stream, svg=svg)

    own: dict[str, Writer[LinkKeyReport]] = {
        ".rq": write_construct,
        ".partitions.dot": write_order,
        ".partitions.svg": partial(write_order, svg=True),
    }
    settings = Settings(
        normalise, inverses, paths, strategy, top_k, patience, max_pairs, max_candidates
    )
    require_between("similarity", similarity, 0, 1)
    target = Output(output, registry.LINK_KEYS.given(own), (left, right, reference))
    if target.path is not None and target.path.suffix.lower() == ".svg":
        require_graphviz()
    with Run(**options) as run:
        wanted = None if reference is None else read_reference(reference)
        sides = (
            open_selection(run, "left", left, left_graph, left_classes),
            open_selection(run, "right", right, right_graph, right_classes),
        )
        found = discover(run, *sides, settings)
        report, refines = build_report(
            run, found, settings, wanted, similarity, with_partitions=partitions
        )
    target.write(report)
    return report
