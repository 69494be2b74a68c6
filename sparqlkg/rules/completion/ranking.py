"""Filtered ranks of test facts, in both directions."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sparqlkg.model.completion import Ranking
from sparqlkg.rules.completion.candidates import Candidates
from sparqlkg.rules.completion.held_out import Pair
from sparqlkg.rules.completion.matching import OBJECT_GIVEN, SUBJECT_GIVEN
from sparqlkg.rules.completion.rulebook import Question, Rulebook
from sparqlkg.rules.completion.scoring import Aggregation, Scored
from sparqlkg.shared.arrays import Ints
from sparqlkg.terms import Term, is_blank

MISS = math.inf


class Outcome(NamedTuple):
    rank: float
    is_known: bool = False
    """Whether the graph has the test fact already."""


def ranks(
    book: Rulebook, tested: Sequence[Pair], also_true: Sequence[Pair], aggregation: Aggregation
) -> Iterator[Outcome]:
    """Two ranks for each tested pair. Other true answers do not compete with the tested one."""
    for side in (SUBJECT_GIVEN, OBJECT_GIVEN):
        targets, true = _by_entity(tested, side), _by_entity([*tested, *also_true], side)
        for blank in sorted(filter(is_blank, targets)):
            yield from [Outcome(MISS)] * len(targets.pop(blank))
        score = aggregation(book, side)
        for chunk in book.apply(side, [Question(each) for each in sorted(targets)]):
            candidates = Candidates(book, chunk)
            scored = score(candidates)
            is_true = candidates.among([book.numbers(true[q.entity]) for q in chunk.questions])
            is_rival = ~(is_true | candidates.is_known)
            for place, (entity, _) in enumerate(chunk.questions):
                reached = candidates.of_question(place)
                answers, rivals = candidates.answer[reached], reached[is_rival[reached]]
                for target in book.numbers(targets[entity]):
                    rank = _rank(scored, reached[answers == target], rivals)
                    yield Outcome(rank, target in chunk.known[place])


def summarised(all_ranks: Sequence[float]) -> Ranking:
    def hits(limit: int) -> float:
        return sum(rank <= limit for rank in all_ranks) / len(all_ranks)

    return Ranking(
        mrr=math.fsum(1 / rank for rank in all_ranks) / len(all_ranks),
        hits_at_1=hits(1),
        hits_at_3=hits(3),
        hits_at_10=hits(10),
        questions=len(all_ranks),
        unreached=all_ranks.count(MISS),
    )


def _by_entity(pairs: Iterable[Pair], side: int) -> dict[Term, list[Term]]:
    answers = defaultdict(list)
    for pair in pairs:
        answers[pair[side]].append(pair[1 - side])
    return answers


def _rank(scored: Scored, target: Ints, rivals: Ints) -> float:
    """`target` holds one candidate, or none. A tie takes the mean of the ranks that it spans."""
    if not len(target):
        return MISS
    merit, others = scored.merit[target[0]], scored.merit[rivals]
    (own,), tied = scored.tie_breaks(target), scored.tie_breaks(rivals[others == merit])
    ahead = int(np.count_nonzero(others > merit)) + sum(other > own for other in tied)
    return 1 + ahead + tied.count(own) / 2
