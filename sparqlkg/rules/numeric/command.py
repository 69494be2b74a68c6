"""`enrich`, and its summary."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from operator import attrgetter, truediv
from pathlib import Path
from statistics import fmean
from typing import Unpack

from sparqlkg.errors import InputError
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.formats.rules.rule_files import read_rules
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.model.rule_sets import Enrichment, Summary
from sparqlkg.model.rules import MeasuredRule
from sparqlkg.rules.counting import measure_rules
from sparqlkg.rules.loading import fit_rules
from sparqlkg.rules.mining.search import mine_rules
from sparqlkg.rules.mining.settings import MiningSettings
from sparqlkg.rules.numeric.attributes import attributes_of
from sparqlkg.rules.numeric.enrichment import numeric_rules
from sparqlkg.rules.numeric.settings import EnrichSettings
from sparqlkg.rules.results import NUMERIC_RULE_WRITERS, results_of
from sparqlkg.shared.arguments import Names, names_in
from sparqlkg.shared.labels import Labels

_log = logging.getLogger(__name__)


def enrich(
    *sources: Source,
    rules: FilePath | None = None,
    graph: str | None = None,
    margin_confidence: float = 0.2,
    margin_coverage: float = 0.1,
    max_numeric_atoms: int = 3,
    max_combinations: int = 20,
    method: str = "tree",
    full: bool = False,
    heads: Names = None,
    min_head_coverage: float = 0.01,
    min_pca_confidence: float = 0.1,
    min_head_size: int = 100,
    constants: bool = False,
    labels: FilePath | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Enrichment:
    """Sharpen the rules of the file `rules` with intervals. Without a file, mine the parents.

    The result is a short list, or with `full` every rule that the search finds.
    """
    target = Output(output, NUMERIC_RULE_WRITERS, (sources, rules, labels))
    settings = EnrichSettings(
        margin_confidence, margin_coverage, max_numeric_atoms, max_combinations, method, not full
    )
    mining = MiningSettings(
        min_head_coverage,
        min_pca_confidence,
        min_head_size=min_head_size,
        constants=constants,
        heads=names_in(heads),
    )
    if rules is not None and mining != MiningSettings():
        raise InputError(
            "--head, --constants and the --min options are for mining parents. Leave out --rules."
        )
    with Run(**options) as run:
        stated = None if rules is None else read_rules(Path(rules))
        label_source = Labels(run, labels)
        opened = run.open(sources, graph)
        attributes = attributes_of(opened)
        if not attributes:
            _log.warning("The graph has no numbers or dates. Name their file as another GRAPH.")
        if stated is None:
            parents = mine_rules(run, opened, mining)
        else:
            distinct = dict.fromkeys(each.rule for each in fit_rules(opened, stated))
            parents = measure_rules(run, opened, list(distinct))
        if constrained := sum(bool(parent.rule.intervals) for parent in parents):
            _log.warning("%d of the rules have intervals already, and get no more.", constrained)
        found = numeric_rules(run, opened, parents, attributes, settings)
        shown = results_of(found, opened, label_source)
    result = Enrichment(shown, _summary(found, len(parents), len(attributes)))
    target.write(result)
    return result


def _summary(found: Sequence[MeasuredRule], parents: int, attributes: int) -> Summary:
    enriched = [each.parent for each in found if each.parent]
    levels = Counter(len(r.rule.body) - len(r.parent.rule.body) for r in found if r.parent)

    distinct = list(dict.fromkeys(enriched))

    def gains(base: Sequence[MeasuredRule]) -> Iterator[float]:
        for figure in map(attrgetter, ("pca_confidence", "head_coverage", "f_measure")):
            means = (fmean(figure(r.measures) for r in each) for each in (found, base))
            yield truediv(*means) - 1 if found else 0.0

    return Summary(
        attributes,
        parents,
        len(distinct),
        len(found),
        tuple(levels[level] for level in range(1, max(levels, default=0) + 1)),
        *gains(enriched),
        *gains(distinct),
    )
