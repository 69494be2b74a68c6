from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from sparqlkg.cli.display import say
from sparqlkg.cli.options import Graphs, NamedGraph, Shared, choice
from sparqlkg.cli.rule_options import (
    Constants,
    Heads,
    LabelsFile,
    MinHeadCoverage,
    MinHeadSize,
    MinPcaConfidence,
    RulesFile,
    show_rules,
)

if TYPE_CHECKING:
    from sparqlkg.model.rule_sets import Enrichment


def run(
    graphs: Graphs,
    rules: RulesFile = None,
    graph: NamedGraph = None,
    margin_confidence: Annotated[
        float, Option(metavar="RATIO", help="By how much PCA confidence must rise, relatively.")
    ] = 0.2,
    margin_coverage: Annotated[
        float, Option(metavar="SHARE", help="By how much head coverage may fall, relatively.")
    ] = 0.1,
    max_numeric_atoms: Annotated[
        int, Option(metavar="N", help="The most numeric atoms that a tree combines.")
    ] = 3,
    max_combinations: Annotated[
        int,
        Option(
            metavar="N",
            help="The most pairs, and triples, of atoms for a parent. Over 5 needs --full.",
        ),
    ] = 20,
    method: Annotated[
        str,
        choice("tree", "mdlp", "binning", help="What proposes intervals: tree, mdlp or binning."),
    ] = "tree",
    full: Annotated[
        bool, Option("--full", help="Try all attributes and keep all rules, not a short list.")
    ] = False,
    heads: Heads = None,
    min_head_coverage: MinHeadCoverage = 0.01,
    min_pca_confidence: MinPcaConfidence = 0.1,
    min_head_size: MinHeadSize = 100,
    constants: Constants = False,
    labels: LabelsFile = None,
    *,
    shared: Shared,
) -> None:
    """Sharpen rules with intervals on numbers and dates.

    Without --rules it mines the parents, as --head, --constants and the --min options say.

    -o writes {NUMERIC_RULES}.

    \b
    Example:
      sparqlkg enrich facts.tsv numbers.tsv -o numeric-rules.jsonl
    """
    from sparqlkg.rules.numeric.command import enrich

    result = enrich(
        graphs,
        rules=rules,
        graph=graph,
        margin_confidence=margin_confidence,
        margin_coverage=margin_coverage,
        max_numeric_atoms=max_numeric_atoms,
        max_combinations=max_combinations,
        method=method,
        full=full,
        heads=heads,
        min_head_coverage=min_head_coverage,
        min_pca_confidence=min_pca_confidence,
        min_head_size=min_head_size,
        constants=constants,
        labels=labels,
        output=shared.output,
        **shared.options,
    )
    shared.show(result, partial(_show, output=shared.output))


def _show(result: "Enrichment", output: Path | None) -> None:
    show_rules(result, output)
    summary = result.summary
    say(
        f"Parents enriched: {summary.enriched_parents:,} of {summary.parents:,}. "
        f"Numeric predicates: {summary.numeric_predicates:,}."
    )
    if result.rules:
        levels = (f"{size:,} with {level}" for level, size in enumerate(summary.rules_by_level, 1))
        say(f"Rules by number of numeric atoms: {', '.join(levels)}.")
        say(
            f"Gain over their parents: PCA confidence {summary.confidence_gain:+.1%}, "
            f"head coverage {summary.head_coverage_gain:+.1%}, F {summary.f_gain:+.1%}."
        )
        say(
            f"With each parent counted once: {summary.unpaired_confidence_gain:+.1%}, "
            f"{summary.unpaired_head_coverage_gain:+.1%} and {summary.unpaired_f_gain:+.1%}."
        )
