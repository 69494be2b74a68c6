from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from sparqlkg.cli.display import print_table
from sparqlkg.cli.options import LeftClasses, LeftGraph, RightClasses, RightGraph, Shared

if TYPE_CHECKING:
    from sparqlkg.model.score import Score


def run(
    links: Annotated[
        Path, Argument(metavar="LINKS", help="The links to judge, or - for standard input.")
    ],
    reference: Annotated[Path, Argument(metavar="REFERENCE", help="The links that are right.")],
    left: Annotated[
        str | None, Option(metavar="GRAPH", help="The left graph, which --left-class needs.")
    ] = None,
    right: Annotated[
        str | None, Option(metavar="GRAPH", help="The right graph, which --right-class needs.")
    ] = None,
    left_class: LeftClasses = None,
    right_class: RightClasses = None,
    left_graph: LeftGraph = None,
    right_graph: RightGraph = None,
    *,
    shared: Shared,
) -> None:
    """Give the precision, recall and F1 of links or clusters.

    Both files may be in any format that `link` writes, or have two columns. If either has
    clusters, the pairs that share a cluster are counted.

    -o writes {FIGURES}.

    \b
    Example:
      sparqlkg score links.tsv gold.tsv --left left.ttl --left-class Person
    """
    from sparqlkg.linking.score import score

    result = score(
        links,
        reference,
        left=left,
        right=right,
        left_classes=left_class,
        right_classes=right_class,
        left_graph=left_graph,
        right_graph=right_graph,
        output=shared.output,
        **shared.options,
    )
    shared.show(result, _show)


def _show(result: "Score") -> None:
    print_table(
        ("precision", "recall", "F1", "links", "reference", "correct"), [[*vars(result).values()]]
    )
