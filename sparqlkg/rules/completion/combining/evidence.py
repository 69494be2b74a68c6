"""What speaks for a candidate, as the numbers that the networks weigh."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sparqlkg.model.completion_model import BEST_RULES, COMPARED, INPUTS, KINDS
from sparqlkg.model.families import CONSTANT, Family
from sparqlkg.rules.completion.candidates import Candidates
from sparqlkg.rules.completion.combining.census import Census
from sparqlkg.rules.completion.combining.recounting import ABOUT_ENTITY, Counts
from sparqlkg.rules.completion.patterns import pattern_of
from sparqlkg.rules.completion.rulebook import Rulebook
from sparqlkg.shared.arrays import Floats, Ints, Mask, highest, ratio, spread, totals
from sparqlkg.terms import Term

_CONTENDERS = 100
"""How many candidates of a question the ranker looks at."""
_GROUPED_RULES = 32
_CAUTION = 5
"""The support at which a rule keeps half of its confidence, in the input `cautious`."""
_FURTHER_RULES = 0.2
_FAINT = 1e-3

_Inputs = Iterator[tuple[str, Floats | Mask | float]]


@dataclass(frozen=True)
class Evidence:
    rough: Floats
    """For each candidate, a first estimate: its best rule, and a little for the others."""
    contenders: Ints
    """The new candidates with the best of those, by question, and the best first."""
    question: Ints
    """For each contender."""
    known: Ints
    """For each question, how many answers it has."""
    rows: Floats
    """For each contender, its INPUTS."""


class _Fired(NamedTuple):
    """The contenders' firings, by contender and then by falling confidence."""

    at: Ints
    contender: Ints
    rule: Ints
    confidence: Floats
    support: Floats
    is_first: Mask
    """Rules of the very same confidence mostly restate each other, so only the first adds up."""

    def only(self, kept: Mask) -> "_Fired":
        columns: list[Any] = [each[kept] for each in self]
        return _Fired(*columns)


class Witness:
    """Gathers the evidence for the questions at one side of one relation. For one thread."""

    def __init__(
        self, book: Rulebook, side: int, degrees: Census, least: float, hubs: Collection[Term] = ()
    ) -> None:
        self.book, self.side, self._degrees = book, side, degrees
        self.asked, self._answering = (
            Census(book.graph, book.relation, end, len(degrees.places)) for end in (side, 1 - side)
        )
        self._counts = Counts(book, side, self.asked.total, least, hubs)
        self._group = book.by_rule([*map(self._groups, book.families)]).astype(np.int64)
        is_path = self._counts.kind < ABOUT_ENTITY
        self._path = np.cumsum(is_path) * is_path

    def evidence(self, candidates: Candidates) -> Evidence:
        confidence, support = self._counts.of_firings(candidates)
        best = np.maximum.reduceat(confidence, candidates.starts)
        is_first = np.diff(confidence, prepend=-1) != 0
        is_first[candidates.starts] = True
        total = np.add.reduceat(confidence * is_first, candidates.starts)
        rough = (best * (1 + _FURTHER_RULES * np.log(ratio(total, best).clip(1)))).round(10)
        is_open = ~candidates.is_known & (best > 0)
        contenders = self._contenders(candidates, rough, is_open)
        question, size = candidates.question[contenders], len(contenders)
        known = np.array([len(each) for each in candidates.chunk.known])
        if not size:
            return Evidence(rough, contenders, question, known, np.zeros((0, len(INPUTS))))
        fired = _fired(candidates, contenders, confidence, support)
        inputs = dict(self._of_rules(fired, size))
        inputs.update(self._of_paths(candidates, fired, question, confidence > 0))
        inputs.update(self._of_ends(candidates, contenders))
        for name in COMPARED:
            own = np.asarray(inputs[name])
            inputs[f"behind in {name}"] = highest(question, own, 0)[question] - own
        first_tied = np.maximum.accumulate(np.arange(size) * _changes(question, rough[contenders]))
        inputs["place"] = np.log1p(spread(np.bincount(question))[1][first_tied])
        inputs["candidates"] = np.log1p(totals(candidates.question, is_open)[question])
        rows = np.array([np.broadcast_to(inputs[name], size) for name in INPUTS], np.float64).T
        return Evidence(rough, contenders, question, known, rows)

    def _groups(self, family: Family) -> Ints | float:
        """Rules that start from the same kind of fact are one group."""
        ends = family.shape.rule.head.ends
        is_far = ends[self.side] == CONSTANT
        start = ends[self.side ^ is_far]
        if not family.shape.rule.body or not (first := pattern_of(family.shape, start).first):
            return 0
        at = family.shape.parameters.index(first.relation)
        relations = self.book.numbers([str(body[at]) for body in family.bodies])
        return (1 + 4 * relations + 2 * is_far + (first.subject == start))[family.body]

    def _contenders(self, candidates: Candidates, rough: Floats, is_open: Mask) -> Ints:
        chosen = []
        for place in range(len(candidates.chunk.questions)):
            own = candidates.of_question(place)
            own = own[is_open[own]]
            if len(own) > _CONTENDERS:
                own = own[rough[own] >= np.partition(rough[own], -_CONTENDERS)[-_CONTENDERS]]
            # Numbers follow the order of a store's rows, which must not decide a tie.
            order = self._degrees.place_of(self.book.numbering.terms(candidates.answer[own]))
            chosen.append(own[np.lexsort((order, -rough[own]))[:_CONTENDERS]])
        return np.concatenate(chosen)

    def _of_rules(self, fired: _Fired, size: int) -> _Inputs:
        _, contender, rule, confidence, support, is_first = fired
        cells = self._counts.kind[rule] * size + contender
        best = highest(cells, confidence, 0, size * len(KINDS)).reshape(-1, size)
        total = totals(cells, confidence * is_first, size * len(KINDS)).reshape(-1, size)
        for at, kind in enumerate(KINDS):
            yield f"best, {kind}", _scaled(best[at])
            yield f"sum, {kind}", _scaled(total[at])
        yield "confidence", best.max(axis=0)
        yield "certainty", -np.log1p(_FAINT**2 - best.max(axis=0))
        yield (
            "cautious",
            _scaled(highest(contender, confidence * support / (support + _CAUTION), 0)),
        )
        _, contender, rule, confidence, support, _ = fired.only(is_first)
        place = spread(np.bincount(contender))[1]
        for each in BEST_RULES:
            is_at = place == each - 1
            yield f"rule {each}", _scaled(totals(contender[is_at], confidence[is_at], size))
        yield "support", np.log1p(support[place == 0])
        yield "squares", _scaled(np.sqrt(totals(contender, confidence**2)))
        near = np.flatnonzero(place < _GROUPED_RULES)
        _, leaders = np.unique(contender[near] << 32 | self._group[rule[near]], return_index=True)
        leaders = near[leaders][np.argsort(near[leaders])]
        doubt = np.log1p(_FAINT**2 - confidence[leaders])
        yield "groups", _scaled(-totals(contender[leaders], doubt))
        yield "group count", np.log1p(np.bincount(contender[leaders]))

    def _of_paths(
        self, candidates: Candidates, fired: _Fired, question: Ints, is_kept: Mask
    ) -> _Inputs:
        """A path says more if it gives few other answers, or reaches this one in many ways."""
        size, paths = len(question), int(self._path.max()) + 1
        is_counted = is_kept & np.repeat(~candidates.is_known, candidates.sizes)
        keys = (
            np.repeat(candidates.question * paths, candidates.sizes) + self._path[candidates.rule]
        )
        answers = totals(keys, is_counted)
        is_path = self._path[fired.rule] > 0
        at, contender, _, confidence, _, is_first = fired.only(is_path)

        def total(values: Floats) -> Floats:
            return totals(contender, values * is_first, size)

        exclusive, ways = confidence / answers[keys[at]], confidence * np.log(candidates.ways(at))
        for name, values in (("exclusive", exclusive), ("ways", ways)):
            yield f"{name} best", _scaled(highest(contender, values, 0, size))
            yield f"{name} sum", _scaled(total(values))
        yield "ways mean", ratio(total(ways), total(confidence))

    def _of_ends(self, candidates: Candidates, contenders: Ints) -> _Inputs:
        """What the two ends have already, less the hidden facts."""
        questions, question = candidates.chunk.questions, candidates.question[contenders]
        entities = [each.entity for each in questions]
        hidden = np.array([len(each.hidden) for each in questions])[question]
        hidden_loop = np.array([each.entity in each.hidden for each in questions])[question]
        is_hidden = candidates.is_hidden[contenders].astype(np.int64)
        is_loop = candidates.answer[contenders] == self.book.numbers(entities)[question]
        numbers, answer = np.unique(candidates.answer[contenders], return_inverse=True)
        answers = self.book.numbering.terms(numbers)
        yield "loop", is_loop
        yield "relation size", np.log1p(self.asked.total)
        for end, terms, which, own, other, lost, lost_opposite in (
            ("entity", entities, question, self.asked, self._answering, hidden, hidden_loop),
            ("answer", answers, answer, self._answering, self.asked, is_hidden, is_loop * hidden),
        ):
            facts = own.facts_of(terms)[which] - lost
            degree = self._degrees.facts_of(terms)[which] - lost - lost_opposite
            yield f"{end} facts", np.log1p(facts)
            yield f"{end} has none", facts == 0
            yield f"{end} appetite", np.log(own.appetite(facts, lost))
            yield f"{end} opposite facts", np.log1p(other.facts_of(terms)[which] - lost_opposite)
            yield f"{end} degree", np.log1p(degree)
            yield f"{end} mean facts", np.log((own.total + 1) / (len(own.places) + 1))


def _fired(candidates: Candidates, contenders: Ints, confidence: Floats, support: Floats) -> _Fired:
    at = candidates.firings(contenders)
    contender = np.repeat(np.arange(len(contenders)), candidates.sizes[contenders])
    at, contender = at[confidence[at] > 0], contender[confidence[at] > 0]
    if any(each.hidden for each in candidates.chunk.questions):
        at = at[np.argsort(2 * contender - confidence[at], kind="stable")]
    is_first = _changes(contender, confidence[at])
    return _Fired(at, contender, candidates.rule[at], confidence[at], support[at], is_first)


def _changes(groups: Ints, values: Floats) -> Mask:
    """Whether each item starts a group, or differs from the one before."""
    return np.asarray((np.diff(groups, prepend=-1) != 0) | (np.diff(values, prepend=-1) != 0))


def _scaled(values: Floats) -> Floats:
    return np.log1p(values / _FAINT)
