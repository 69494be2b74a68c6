"""The options and the table that the commands for rules share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from sparqlkg.cli.display import counted, print_section, say

if TYPE_CHECKING:
    from sparqlkg.model.rule_sets import RuleResult, RuleSet

_RULES_HELP = "A rule file from sparqlkg, AMIE or AnyBURL."
_SHOWN_BESIDE_A_FILE = 20
_MARK = "self-supporting"

RulesFile = Annotated[Path | None, Option("--rules", metavar="FILE", help=_RULES_HELP)]
RequiredRulesFile = Annotated[Path, Option("--rules", metavar="FILE", help=_RULES_HELP)]
LabelsFile = Annotated[
    Path | None,
    Option("--labels", metavar="FILE", help="Labels to show: a table of name and label, or RDF."),
]
Heads = Annotated[
    list[str] | None,
    Option(
        "--head",
        "--relation",
        metavar="RELATION",
        help="Only rules for this relation. Repeat it for several.",
    ),
]
MinHeadCoverage = Annotated[
    float, Option(metavar="SHARE", help="The least share of its head's facts that a rule predicts.")
]
MinPcaConfidence = Annotated[float, Option(metavar="SHARE", help="The least PCA confidence.")]
Constants = Annotated[bool, Option("--constants", help="Allow entities and values in atoms.")]
MinHeadSize = Annotated[
    int, Option(metavar="N", help="The fewest facts of a head relation that --head does not name.")
]


def show_rules(result: "RuleSet", output: Path | None) -> None:
    """All the rules, or the first few if a file has them all. Self-supporting ones come last."""
    ranked = sorted(result, key=lambda rule: rule.self_supporting)
    shown = ranked[: None if output is None else _SHOWN_BESIDE_A_FILE]
    print_section(
        ("PCA conf", "std conf", "coverage", "support", "rule"),
        [(r.pca_confidence, r.std_confidence, r.head_coverage, r.support, _text(r)) for r in shown],
        len(result),
    )
    say(f"{counted(len(result), 'rule')}.")
    if marked := sum(rule.self_supporting for rule in result):
        say(f"Ranked last, as {_MARK}: {marked:,}. They predict a known fact only from itself.")


def _text(rule: "RuleResult") -> str:
    return f"[{_MARK}] {rule.text}" if rule.self_supporting else rule.text
