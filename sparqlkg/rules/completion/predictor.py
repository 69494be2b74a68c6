"""A graph with its rules, which lists new facts or ranks test facts, relation by relation."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.model.completion import Ranking
from sparqlkg.progress import step
from sparqlkg.rules.completion.held_out import Pair
from sparqlkg.rules.completion.listing import Shortlist, shortlisted
from sparqlkg.rules.completion.ranking import Outcome, ranks, summarised
from sparqlkg.rules.completion.rule_choice import ChosenRules
from sparqlkg.rules.completion.rulebook import SUBJECT_GIVEN, Rulebook
from sparqlkg.shared.downloads import announce
from sparqlkg.terms import Term, is_literal

_log = logging.getLogger(__name__)

Result = TypeVar("Result")


@dataclass(frozen=True)
class Predictor:
    run: Run
    graph: Graph
    rules: ChosenRules
    aggregation: str

    def answers(self, side: int, entity: Term, top: int, reasons: int) -> Shortlist:
        def answer(relation: Term) -> Shortlist:
            book = Rulebook(self.graph, relation, self.rules.of_relation(relation))
            return shortlisted(book, side, [entity], self.aggregation, top, reasons)

        can_be_asked = side != SUBJECT_GIVEN or not is_literal(entity)
        return self._merged(answer, top) if can_be_asked else Shortlist(top)

    def new_facts(self, top: int, reasons: int) -> Shortlist:
        def predict(relation: Term) -> Shortlist:
            # A rule without a body would say the same of every subject.
            families = {
                s: members for s, members in self.rules.of_relation(relation).items() if s.rule.body
            }
            book = Rulebook(self.graph, relation, families)
            return shortlisted(book, SUBJECT_GIVEN, book.subjects(), self.aggregation, top, reasons)

        # Rules predict at least the facts that support them, and mostly many more.
        advice = "They are predictions, and may be many more. --relation or --subject bounds them."
        announce(self.graph, sum(self.rules.relations.values()), advice)
        return self._merged(predict, top)

    def ranking(
        self, tested: Mapping[Term, Sequence[Pair]], also_true: Mapping[Term, Sequence[Pair]]
    ) -> Ranking:
        def rank(relation: Term) -> list[Outcome]:
            book = Rulebook(self.graph, relation, self.rules.of_relation(relation))
            pairs = tested[relation], also_true.get(relation, ())
            return list(ranks(book, *pairs, self.aggregation))

        outcomes = [each for found in self._each("Ranking", rank) for each in found]
        if leaked := sum(each.is_known for each in outcomes) // 2:
            _log.warning("The graph holds %d of the test facts, which flatters the ranks.", leaked)
        return summarised([each.rank for each in outcomes])

    def _merged(self, predict: Callable[[Term], Shortlist], top: int) -> Shortlist:
        merged = Shortlist(top)
        for shortlist in self._each("Predicting", predict):
            merged.add(shortlist.best(), shortlist.seen)
        return merged

    def _each(self, title: str, work: Callable[[Term], Result]) -> Iterator[Result]:
        facts = self.rules.relations
        # The largest go first, so that no worker is left alone with one at the end.
        order = sorted(facts, key=lambda relation: (-facts[relation], relation))
        with step(title, sum(facts.values())) as advance:
            for relation, result in zip(order, self.run.map(work, order), strict=True):
                advance(facts[relation])
                yield result
