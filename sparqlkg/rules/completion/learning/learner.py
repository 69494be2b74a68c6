"""All the kinds of rule that `complete` mines, put together."""

from collections.abc import Mapping, Sequence

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.rules.completion.families import Families, WeightedRule, families_by_relation
from sparqlkg.rules.completion.learning.constants import ConstantMiner
from sparqlkg.rules.completion.learning.numeric import mine_numeric
from sparqlkg.rules.completion.learning.paths import mine_paths
from sparqlkg.rules.completion.learning.settings import RelationSize
from sparqlkg.terms import Term


class Miner:
    """Mines rules of at least the confidence `least`. Safe to use from several threads."""

    def __init__(
        self,
        run: Run,
        graph: Graph,
        sizes: Mapping[Term, RelationSize],
        relations: Sequence[Term],
        least: float,
        numeric: bool,
    ) -> None:
        rules = mine_paths(run, graph, sizes, relations)
        if numeric:
            rules += list(mine_numeric(run, graph, sizes, rules))
        self._general = families_by_relation(
            WeightedRule(rule, weight, min(support / sizes[rule.head.relation].facts, 1), counted)
            for rule, weight, support, _, counted in rules
            if weight >= least
        )
        self._constants = ConstantMiner(graph, sizes, least)
        self.hubs = self._constants.hubs
        """The entities that the counts of rules with constants leave out."""

    def families(self, relation: Term) -> Families:
        """It mines those with constants now."""
        return [*self._general.get(relation, ()), *self._constants.families(relation)]
