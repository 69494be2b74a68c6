"""Hides facts of the graph, asks the rules for them, and fits the combination to what comes back.

One sample of facts teaches the ranker. A second one, beside questions from which nothing is
hidden, teaches how many answers a question lacks, and shows what comes back at each score.
"""

import heapq
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.model.completion_model import LEVELS, Combination, Network, Returns
from sparqlkg.rules.completion.candidates import Candidates
from sparqlkg.rules.completion.combining.census import Census
from sparqlkg.rules.completion.combining.chances import Chances, bands, probabilities
from sparqlkg.rules.completion.combining.evidence import Evidence, Witness
from sparqlkg.rules.completion.combining.hiding import (
    MISSING_SHARE,
    hidden_facts,
    questions_for,
    shuffled,
)
from sparqlkg.rules.completion.combining.network import Examples, fit_ranker, fit_rates
from sparqlkg.rules.completion.families import Families
from sparqlkg.rules.completion.matching import OBJECT_GIVEN, SUBJECT_GIVEN
from sparqlkg.rules.completion.relations import for_each_relation
from sparqlkg.rules.completion.rulebook import Question, Rulebook
from sparqlkg.shared.arrays import Floats, Ints, Mask, totals
from sparqlkg.terms import Term, is_iri

_HIDDEN_SHARE, _FEWEST_HIDDEN, _MOST_HIDDEN = 1 / 30, 1_500, 9_000
_FEWEST_RETURNS = 200
"""With fewer answers that came back, a network would learn them by heart."""
_RANKER_UNITS, _LACK_UNITS = 64, 8
_CONFIDENT, _FEWEST_INTACT = 0.5, 4
_MISSING_ODDS = MISSING_SHARE / (1 - MISSING_SHARE)


class _Trial(NamedTuple):
    """Some questions about one relation, and what the rules said to them."""

    relation: Term
    side: int
    evidence: Evidence
    hidden: Ints
    """For each question, how many answers it could not see."""
    is_hidden: Mask
    """For each contender."""
    is_listed: Mask
    """For each contender, whether a rule with a body gives it."""
    oversampling: Floats
    """For each question, as `fit_rates` takes it."""


@dataclass(frozen=True)
class Fitter:
    run: Run
    graph: Graph
    facts: Mapping[Term, int]
    """The relations, with their numbers of facts."""
    families: Callable[[Term], Families]
    degrees: Census
    least: float
    hubs: Collection[Term]

    def combination(self, *, only_ranks: bool) -> Combination:
        total = max(sum(self.facts.values()), 1)
        wanted = min(max(_HIDDEN_SHARE * total, _FEWEST_HIDDEN), _MOST_HIDDEN)
        share = min(wanted / total, 2 / 3)
        found = Combination(self._ranker(share), None, {})
        if only_ranks:
            return found
        # With no ranker, the first sample has taught nothing, and can be used again.
        start, end = share if found.ranker else 0, min(1.5 * share, 1)
        trials = self._trials("Calibrating the scores", start, end, found.ranker is not None)
        if found.ranker:
            found = replace(found, lack=self._lack(found, trials))
        return replace(found, returns=_returns(found, trials, end - start))

    def _ranker(self, share: float) -> Network | None:
        trials = self._trials("Hiding facts from the rules", 0, share, with_intact=False)
        if sum(each.is_hidden.sum() for each in trials) < _FEWEST_RETURNS:
            return None
        asked = [np.unique(each.evidence.question, return_counts=True) for each in trials]
        examples = self._examples(trials, [t.evidence.rows for t in trials], [n for _, n in asked])
        answers = np.concatenate([t.hidden[q] for t, (q, _) in zip(trials, asked, strict=True)])
        is_answer = np.concatenate([each.is_hidden for each in trials]).astype(np.float32)
        return fit_ranker(examples, is_answer, answers, _RANKER_UNITS)

    def _lack(self, found: Combination, trials: list[_Trial]) -> Network | None:
        asked, rows = zip(*(_chances(found, each).summary for each in trials), strict=True)
        pairs = list(zip(trials, asked, strict=True))
        events = np.concatenate([each.hidden[questions] for each, questions in pairs])
        oversampling = np.concatenate([each.oversampling[questions] for each, questions in pairs])
        examples = self._examples(trials, rows, [np.ones_like(each) for each in asked])
        return fit_rates(examples, events, oversampling, _LACK_UNITS) if len(events) else None

    def _examples(
        self, trials: Sequence[_Trial], rows: Sequence[Floats], sizes: Sequence[Ints]
    ) -> Examples:
        places = {relation: at for at, relation in enumerate(sorted(self.facts))}
        task = np.repeat([2 * places[t.relation] + t.side for t in trials], [*map(len, sizes)])
        return Examples(
            np.concatenate(rows, dtype=np.float32), np.concatenate(sizes), task, [*places]
        )

    def _trials(self, title: str, start: float, end: float, with_intact: bool) -> list[_Trial]:
        def of_relation(relation: Term) -> list[_Trial]:
            book = Rulebook(self.graph, relation, self.families(relation))
            facts = hidden_facts(self.graph, relation, start, end)
            trials: list[_Trial] = []
            for side in (SUBJECT_GIVEN, OBJECT_GIVEN):
                witness = Witness(book, side, self.degrees, self.least, self.hubs)
                questions = questions_for(facts, end - start, side)
                strata = _Strata(witness, self.degrees, len(questions)) if with_intact else None
                trials += _tried(witness, questions, strata, end - start)
            return trials

        found = for_each_relation(self.run, title, self.facts, of_relation)
        return [trial for trials in found for trial in trials]


class _Strata:
    """Samples the questions from which nothing is hidden.

    Most entities have nothing to do with a relation. So those that have an answer, and those that
    a confident rule starts from, are sampled apart from the rest.
    """

    def __init__(self, witness: Witness, degrees: Census, hidden: int) -> None:
        book, holders = witness.book, witness.asked.places.keys()
        confident = [each.at_least(_CONFIDENT) for each in book.families]
        self._likely = set(Rulebook(book.graph, book.relation, confident).entities(witness.side))
        others = degrees.places.keys() - holders - self._likely
        if witness.side == SUBJECT_GIVEN:
            others = set(filter(is_iri, others))
        self.questions: list[Question] = []
        self._shares = []
        for stratum, part in ((holders, 0.5), (self._likely - holders, 1), (others, 0.5)):
            size = max(round(part * hidden), _FEWEST_INTACT)
            sample = heapq.nsmallest(size, stratum, key=lambda each: shuffled(each, book.relation))
            self.questions += map(Question, sample)
            self._shares.append(min(size / max(len(stratum), 1), 1))

    def share(self, entity: Term, known: int) -> float:
        """The chance that such a question is sampled."""
        return self._shares[0 if known else 1 if entity in self._likely else 2]


def _tried(
    witness: Witness, questions: list[Question], strata: _Strata | None, share: float
) -> Iterator[_Trial]:
    book, side = witness.book, witness.side
    for chunk in book.apply(side, [*questions, *(strata.questions if strata else ())]):
        candidates = Candidates(book, chunk)
        evidence = witness.evidence(candidates)
        sampled = [
            strata.share(question.entity, len(known)) if strata else 1
            for question, known in zip(chunk.questions, chunk.known, strict=True)
        ]
        yield _Trial(
            book.relation,
            side,
            # Only this much is needed again, of what may be a million rows.
            replace(evidence, rough=np.zeros(0), rows=evidence.rows.astype(np.float32)),
            np.array([len(each.hidden) for each in chunk.questions]),
            candidates.is_hidden[evidence.contenders],
            candidates.has_body()[evidence.contenders],
            share / _MISSING_ODDS / np.array(sampled),
        )


def _chances(combination: Combination, trial: _Trial) -> Chances:
    return Chances(combination, trial.relation, trial.side, trial.evidence)


def _returns(combination: Combination, trials: list[_Trial], share: float) -> dict[Term, Returns]:
    """For a listing, which asks for each subject's objects."""
    sums: dict[Term, Floats] = {}
    hidden: dict[Term, int] = {}
    for trial in trials:
        if trial.side == SUBJECT_GIVEN:
            chances, came_back = _chances(combination, trial), trial.is_hidden & trial.is_listed
            band = bands(probabilities(chances.of_contenders))[came_back]
            by_rate, in_reason = chances.lacking
            weights = np.ones(len(band)), (in_reason / by_rate)[came_back] * _MISSING_ODDS / share
            found = np.array([totals(band, each, len(LEVELS)) for each in weights])
            sums[trial.relation] = sums.get(trial.relation, 0) + found
            hidden[trial.relation] = hidden.get(trial.relation, 0) + int(trial.hidden.sum())
    return {
        relation: Returns(hidden[relation], counts.astype(int).tolist(), expected.round(3).tolist())
        for relation, (counts, expected) in sorted(sums.items())
    }
