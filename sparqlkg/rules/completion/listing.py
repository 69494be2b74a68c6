"""The best new facts that the rules predict."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from sparqlkg.model.completion_model import LEVELS
from sparqlkg.model.families import Member, Shape
from sparqlkg.model.rules import Atom
from sparqlkg.rules.completion.candidates import Candidates
from sparqlkg.rules.completion.combining.chances import bands
from sparqlkg.rules.completion.matching import SUBJECT_GIVEN
from sparqlkg.rules.completion.rulebook import Question, Rulebook
from sparqlkg.rules.completion.scoring import Aggregation, Scored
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
    seen: Ints = field(default_factory=lambda: np.zeros(len(LEVELS), np.int64))
    """How many new facts there were to choose from, in each level's band."""
    floor: float = 0.0
    """No prediction of a lower merit can get in."""
    _kept: list[Predicted] = field(default_factory=list)

    def add(self, predictions: Iterable[Predicted], seen: Ints) -> None:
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
    book: Rulebook, side: int, entity: Term | None, aggregation: Aggregation, top: int, reasons: int
) -> Shortlist:
    """The answers for one entity, or else for all."""
    shortlist, score = Shortlist(top), aggregation(book, side)
    entities = book.entities(side) if entity is None else [entity]
    for chunk in book.apply(side, [Question(each) for each in entities]):
        candidates = Candidates(book, chunk)
        scored, is_new = score(candidates), ~candidates.is_known
        # A rule without a body would say the same of every entity.
        new = np.flatnonzero(is_new & candidates.has_body() if entity is None else is_new)
        merits = scored.merit[new]
        floor = max(shortlist.floor, np.sort(merits)[-top] if len(new) > top else 0)
        seen = np.bincount(bands(scored.scores(new)), minlength=len(LEVELS))
        shortlist.add(_predictions(scored, new[merits >= floor], reasons), seen)
    return shortlist


def _predictions(scored: Scored, chosen: Ints, reasons: int) -> Iterator[Predicted]:
    candidates = scored.candidates
    book, chunk = candidates.book, candidates.chunk
    answers, scores = (
        book.numbering.terms(candidates.answer[chosen]),
        scored.scores(chosen).tolist(),
    )
    for each, answer, score, tie_break in zip(
        chosen.tolist(), answers, scores, scored.tie_breaks(chosen), strict=True
    ):
        ends = chunk.questions[candidates.question[each]].entity, answer
        subject, value = ends if chunk.side == SUBJECT_GIVEN else ends[::-1]
        first, size = int(candidates.starts[each]), int(candidates.sizes[each])
        rules = [book.rule(n) for n in candidates.rule[first : first + min(size, reasons)]]
        standing = float(scored.merit[each]), tie_break
        yield Predicted(Atom(subject, book.relation, value), score, standing, size, rules)
