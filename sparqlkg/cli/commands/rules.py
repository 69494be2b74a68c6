from functools import partial
from typing import Annotated

from typer import Option

from sparqlkg.cli.options import Graphs, NamedGraph, Shared
from sparqlkg.cli.rule_options import (
    Constants,
    Heads,
    LabelsFile,
    MinHeadCoverage,
    MinHeadSize,
    MinPcaConfidence,
    show_rules,
)


def run(
    graphs: Graphs,
    graph: NamedGraph = None,
    heads: Heads = None,
    min_head_coverage: MinHeadCoverage = 0.01,
    min_pca_confidence: MinPcaConfidence = 0.1,
    min_std_confidence: Annotated[
        float, Option(metavar="SHARE", help="The least standard confidence.")
    ] = 0.0,
    min_support: Annotated[
        int, Option(metavar="N", help="The fewest known facts that a rule predicts.")
    ] = 1,
    min_head_size: MinHeadSize = 100,
    max_atoms: Annotated[
        int, Option(metavar="N", help="The most atoms in a rule, its head included: 2, 3 or 4.")
    ] = 3,
    constants: Constants = False,
    labels: LabelsFile = None,
    *,
    shared: Shared,
) -> None:
    """Mine closed Horn rules, with their support and confidence.

    -o writes {RULES}.

    \b
    Example:
      sparqlkg rules people.ttl --head livesIn -o rules.tsv
    """
    from sparqlkg.rules.commands import rules

    result = rules(
        graphs,
        graph=graph,
        heads=heads,
        min_head_coverage=min_head_coverage,
        min_pca_confidence=min_pca_confidence,
        min_std_confidence=min_std_confidence,
        min_support=min_support,
        min_head_size=min_head_size,
        max_atoms=max_atoms,
        constants=constants,
        labels=labels,
        output=shared.output,
        **shared.options,
    )
    shared.show(result, partial(show_rules, output=shared.output))
