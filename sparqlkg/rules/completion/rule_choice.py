"""Which rules a run uses, for the relations it asks about: a file's, a model's, or mined ones."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from sparqlkg.errors import InputError
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.graph.vocabulary import resolve
from sparqlkg.model.completion_model import Model
from sparqlkg.model.rules import StatedRule
from sparqlkg.rules.completion.families import Families, families_by_relation
from sparqlkg.rules.completion.learning.learner import Miner
from sparqlkg.rules.completion.learning.settings import relation_sizes
from sparqlkg.rules.completion.stated import weighted_rules
from sparqlkg.rules.loading import fit_rules
from sparqlkg.rules.numeric.attributes import attributes_of
from sparqlkg.terms import Term, text_of


@dataclass(frozen=True)
class ChosenRules:
    relations: Mapping[Term, int]
    """Those to predict, with their numbers of facts."""
    of_relation: Callable[[Term], Families]
    hubs: Collection[Term] = ()
    """The entities that the miner did not count."""

    def at_least(self, least: float) -> "ChosenRules":
        def confident(relation: Term) -> Families:
            return [each.at_least(least) for each in self.of_relation(relation)]

        return ChosenRules(self.relations, confident, self.hubs)


@dataclass(frozen=True)
class RuleChoice:
    given: Sequence[StatedRule] | Model | None
    relations: Sequence[str]
    """As the user named them. None at all stands for every relation."""
    min_confidence: float
    numeric: bool

    def made(self, run: Run, graph: Graph, tested: Collection[Term] | None = None) -> ChosenRules:
        """With `tested`, only for those relations."""
        sizes = relation_sizes(graph)

        def asked_among(known: set[Term]) -> dict[Term, int]:
            relations = self._relations(graph, known, tested)
            return {each: sizes[each].facts if each in sizes else 0 for each in relations}

        if isinstance(self.given, Model):
            if self.given.rules.keys().isdisjoint(sizes):
                raise InputError("The graph has none of the model's relations. Is it another's?")
            return self._saved(self.given, asked_among({*sizes, *self.given.rules}), tested)
        if self.given is not None:
            stated = fit_rules(graph, self.given)
            facts = asked_among({*sizes, *(each.rule.head.relation for each in stated)})
            return self._stated(run, graph, stated, facts)
        known = set(sizes)
        if not self.relations and tested is None:
            # Mined rules could only copy another entity's number, which is no estimate of it.
            known -= {attribute.relation for attribute in attributes_of(graph)}
        facts = asked_among(known)
        present = [relation for relation in facts if facts[relation]]
        miner = Miner(run, graph, sizes, present, self.min_confidence, self.numeric)

        # Fitting needs them too, and as columns even millions of rules are small enough to keep.
        @cache
        def families(relation: Term) -> Families:
            return miner.families(relation) if facts[relation] else []

        return ChosenRules(facts, families, set(miner.hubs))

    def _saved(
        self, model: Model, facts: dict[Term, int], tested: Collection[Term] | None
    ) -> ChosenRules:
        absent = sorted(facts.keys() - model.rules.keys())
        if absent and self.relations:
            raise InputError(
                f"The model was saved without rules for {text_of(absent[0])}. "
                "Save one with that --relation."
            )
        if tested is None:
            facts = {relation: facts[relation] for relation in facts if relation in model.rules}

        def families(relation: Term) -> Families:
            found = model.rules.get(relation, ())
            return [each for each in found if self.numeric or not each.shape.rule.intervals]

        return ChosenRules(facts, families).at_least(self.min_confidence)

    def _stated(
        self, run: Run, graph: Graph, stated: Sequence[StatedRule], facts: dict[Term, int]
    ) -> ChosenRules:
        wanted = [
            each
            for each in stated
            if each.rule.head.relation in facts and (self.numeric or not each.rule.intervals)
        ]
        weighted = weighted_rules(run, graph, wanted, facts)
        families = families_by_relation(r for r in weighted if r.confidence >= self.min_confidence)
        return ChosenRules(facts, lambda relation: families.get(relation, ()))

    def _relations(
        self, graph: Graph, known: set[Term], tested: Collection[Term] | None
    ) -> list[Term]:
        named = {resolve(name, known, graph.prefixes, "relation") for name in self.relations}
        if tested is None:
            return sorted(named or known)
        if known.isdisjoint(tested):
            raise InputError(
                f"The graph has none of the test file's relations, such as {text_of(min(tested))}. "
                "The two must spell their names alike."
            )
        if named and named.isdisjoint(tested):
            raise InputError("The test file has no facts of the relations that --relation names.")
        return sorted(named.intersection(tested) if named else tested)
