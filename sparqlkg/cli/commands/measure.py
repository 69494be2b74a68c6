from functools import partial

from sparqlkg.cli.options import Graphs, NamedGraph, Shared
from sparqlkg.cli.rule_options import LabelsFile, RequiredRulesFile, show_rules


def run(
    graphs: Graphs,
    rules: RequiredRulesFile,
    graph: NamedGraph = None,
    labels: LabelsFile = None,
    *,
    shared: Shared,
) -> None:
    """Recount the rules of a file on a graph.

    -o writes {RULES}.

    \b
    Example:
      sparqlkg measure people.ttl --rules amie.out -o recounted.tsv
    """
    from sparqlkg.rules.commands import measure

    result = measure(
        graphs, rules=rules, graph=graph, labels=labels, output=shared.output, **shared.options
    )
    shared.show(result, partial(show_rules, output=shared.output))
