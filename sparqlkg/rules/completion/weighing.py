"""How a run weighs its rules: by a formula, by a saved combination, or by one that it fits."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from sparqlkg.errors import InputError
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.model.completion_model import Combination, Model
from sparqlkg.rules.completion.combining.census import Census
from sparqlkg.rules.completion.combining.fitting import Fitter
from sparqlkg.rules.completion.rule_choice import ChosenRules
from sparqlkg.rules.completion.scoring import LEARNED, MAX_PLUS, Aggregation, fixed, learned
from sparqlkg.shared.downloads import announce_query


def saved_combination(model: Model, least: float) -> Combination:
    if least not in model.combinations:
        fitted = " or ".join(f"{each:g}" for each in sorted(model.combinations))
        raise InputError(
            f"The model's weights are for --min-confidence {fitted}. For {least:g}, save another "
            "model, or choose a fixed --aggregation."
        )
    return model.combinations[least]


@dataclass
class Weigher:
    run: Run
    graph: Graph
    rules: ChosenRules

    def model(self, confidences: Iterable[float]) -> Model:
        """The mined rules, with a combination for those of at least each confidence."""
        combinations = {least: self.fitted(least) for least in sorted(confidences)}
        relations = sorted(each for each, facts in self.rules.relations.items() if facts)
        return Model({each: self.rules.of_relation(each) for each in relations}, combinations)

    def fitted(self, least: float, *, only_ranks: bool = False) -> Combination:
        rules = self.rules.at_least(least)
        facts = {relation: size for relation, size in rules.relations.items() if size}
        fitter = Fitter(
            self.run, self.graph, facts, rules.of_relation, self._degrees, least, rules.hubs
        )
        return fitter.combination(only_ranks=only_ranks)

    def aggregation(self, name: str, combination: Combination | None) -> tuple[str, Aggregation]:
        """The one that is used, with its name."""
        if combination is None:
            return name, fixed(name)
        if combination.ranker is None:
            return MAX_PLUS, fixed(MAX_PLUS)
        return LEARNED, learned(combination, self._degrees)

    @cached_property
    def _degrees(self) -> Census:
        advice = "They count each entity's facts. --aggregation max-plus needs none of them."
        announce_query(self.graph, advice, "completion/ends", relation=None, side=0)
        return Census(self.graph)
