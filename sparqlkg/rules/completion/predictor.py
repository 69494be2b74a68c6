"""A graph with its rules, which lists new facts or ranks test facts, relation by relation."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.model.completion import Ranking
from sparqlkg.rules.completion.held_out import Pair
from sparqlkg.rules.completion.listing import Shortlist, shortlisted
from sparqlkg.rules.completion.matching import SUBJECT_GIVEN
from sparqlkg.rules.completion.ranking import Outcome, ranks, summarised
from sparqlkg.rules.completion.relations import for_each_relation
from sparqlkg.rules.completion.rule_choice import ChosenRules
from sparqlkg.rules.completion.rulebook import Rulebook
from sparqlkg.rules.completion.scoring import Aggregation
from sparqlkg.shared.downloads import announce
from sparqlkg.terms import Term, is_literal

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Predictor:
    run: Run
    graph: Graph
    rules: ChosenRules
    aggregation: Aggregation

    def answers(self, side: int, entity: Term, top: int, reasons: int) -> Shortlist:
        def answer(relation: Term) -> Shortlist:
            return shortlisted(self._book(relation), side, entity, self.aggregation, top, reasons)

        can_be_asked = side != SUBJECT_GIVEN or not is_literal(entity)
        return self._merged(answer, top) if can_be_asked else Shortlist(top)

    def new_facts(self, top: int, reasons: int) -> Shortlist:
        def predict(relation: Term) -> Shortlist:
            book = self._book(relation)
            return shortlisted(book, SUBJECT_GIVEN, None, self.aggregation, top, reasons)

        # Rules predict at least the facts that support them, and mostly many more.
        advice = "They are predictions, and may be many more. --relation or --subject bounds them."
        announce(self.graph, sum(self.rules.relations.values()), advice)
        return self._merged(predict, top)

    def ranking(
        self, tested: Mapping[Term, Sequence[Pair]], also_true: Mapping[Term, Sequence[Pair]]
    ) -> Ranking:
        def rank(relation: Term) -> list[Outcome]:
            pairs = tested[relation], also_true.get(relation, ())
            return list(ranks(self._book(relation), *pairs, self.aggregation))

        found = for_each_relation(self.run, "Ranking", self.rules.relations, rank)
        outcomes = [each for part in found for each in part]
        if leaked := sum(each.is_known for each in outcomes) // 2:
            _log.warning("The graph holds %d of the test facts, which distorts the ranks.", leaked)
        return summarised([each.rank for each in outcomes])

    def _book(self, relation: Term) -> Rulebook:
        return Rulebook(self.graph, relation, self.rules.of_relation(relation))

    def _merged(self, predict: Callable[[Term], Shortlist], top: int) -> Shortlist:
        merged = Shortlist(top)
        for shortlist in for_each_relation(self.run, "Predicting", self.rules.relations, predict):
            merged.add(shortlist.best(), shortlist.seen)
        return merged
