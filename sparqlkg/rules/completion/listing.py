"""The best new facts that the rules predict."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from sparqlkg.model.rules import Atom
from sparqlkg.rules.completion.families import Member, Shape
from sparqlkg.rules.completion.rulebook import SUBJECT_GIVEN, Chunk, Rulebook
from sparqlkg.rules.completion.scoring import Candidates
from sparqlkg.shared.arrays import Ints
from sparqlkg.terms import Term


@dataclass(frozen=True, slots=True)
class Predicted:
    fact: Atom
    score: float
    standing: tuple[float, bytes]
    """The merit and its tie-break."""
    rule_count: int
    best_rules: list[tuple[Shape, Member]]


@dataclass
class Shortlist:
    """Keeps the `size` best predictions. Full ties go by the fact's terms."""

    size: int
    seen: int = 0
    """How many new facts there were to choose from."""
    floor: float = 0.0
    """No prediction of a lower merit can get in."""
    _kept: list[Predicted] = field(default_factory=list)

    def add(self, predictions: Iterable[Predicted], seen: int) -> None:
        self.seen += seen
        self._kept += predictions
        if len(self._kept) > 2 * self.size:
            self.floor = self.best()[-1].standing[0]

    def best(self) -> list[Predicted]:
        self._kept.sort(key=lambda each: each.fact)
        self._kept.sort(key=lambda each: each.standing, reverse=True)
        del self._kept[self.size :]
        return self._kept


def shortlisted(
    book: Rulebook, side: int, entities: Sequence[Term], aggregation: str, top: int, reasons: int
) -> Shortlist:
    shortlist = Shortlist(top)
    for chunk in book.apply(side, entities):
        candidates = Candidates(book, chunk.firings, aggregation)
        new = _new(book, candidates, chunk)
        merits = candidates.merit[new]
        floor = max(shortlist.floor, np.sort(merits)[-top] if len(new) > top else 0)
        chosen = new[merits >= floor]
        predictions = []
        for each, tie_break in zip(chosen.tolist(), candidates.tie_breaks(chosen), strict=True):
            ends = book.term(candidates.entity[each]), book.term(candidates.answer[each])
            subject, value = ends if side == SUBJECT_GIVEN else ends[::-1]
            rules = candidates.rules(each)
            predictions.append(
                Predicted(
                    Atom(subject, book.relation, value),
                    candidates.score(each),
                    (float(candidates.merit[each]), tie_break),
                    len(rules),
                    [book.rule(number) for number in rules[:reasons]],
                )
            )
        shortlist.add(predictions, len(new))
    return shortlist


def _new(book: Rulebook, candidates: Candidates, chunk: Chunk) -> Ints:
    is_new = np.ones(len(candidates.answer), bool)
    for entity, number in zip(chunk.entities, book.numbers(chunk.entities), strict=True):
        if known := chunk.known[entity]:
            reached = candidates.of_entity(number)
            is_new[reached] = ~np.isin(candidates.answer[reached], book.numbers(known))
    return np.flatnonzero(is_new)
