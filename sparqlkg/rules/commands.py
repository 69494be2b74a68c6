"""`rules` and `measure`."""

from pathlib import Path
from typing import Unpack

from sparqlkg.formats.output import FilePath, Output
from sparqlkg.formats.rules.rule_files import read_rules
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.model.rule_sets import RuleSet
from sparqlkg.rules.counting import measure_rules
from sparqlkg.rules.loading import fit_rules
from sparqlkg.rules.mining.search import mine_rules
from sparqlkg.rules.mining.settings import MiningSettings
from sparqlkg.rules.results import RULE_WRITERS, results_of
from sparqlkg.shared.arguments import Names, names_in
from sparqlkg.shared.labels import Labels


def rules(
    *sources: Source,
    graph: str | None = None,
    heads: Names = None,
    min_head_coverage: float = 0.01,
    min_pca_confidence: float = 0.1,
    min_std_confidence: float = 0.0,
    min_support: int = 1,
    min_head_size: int = 100,
    max_atoms: int = 3,
    constants: bool = False,
    labels: FilePath | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> RuleSet:
    """Mine the closed Horn rules of the sources' union, most confident first."""
    target = Output(output, RULE_WRITERS, (sources, labels))
    settings = MiningSettings(
        min_head_coverage,
        min_pca_confidence,
        min_std_confidence,
        min_support,
        min_head_size,
        max_atoms,
        constants,
        names_in(heads),
    )
    with Run(**options) as run:
        label_source = Labels(run, labels)
        opened = run.open(sources, graph)
        mined = mine_rules(run, opened, settings)
        result = RuleSet(results_of(mined, opened, label_source))
    target.write(result)
    return result


def measure(
    *sources: Source,
    rules: FilePath,
    graph: str | None = None,
    labels: FilePath | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> RuleSet:
    """Count each rule of the file `rules` in the sources' union. The rules keep their order."""
    target = Output(output, RULE_WRITERS, (sources, rules, labels))
    with Run(**options) as run:
        stated = read_rules(Path(rules))
        label_source = Labels(run, labels)
        opened = run.open(sources, graph)
        fitted = [each.rule for each in fit_rules(opened, stated)]
        measured = measure_rules(run, opened, fitted)
        result = RuleSet(results_of(measured, opened, label_source))
    target.write(result)
    return result
