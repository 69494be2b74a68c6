"""A model's own thresholds, for those who have no validation file."""

from random import Random

from sparqlkg.embeddings.ends import Ends, Viewer, distances_of
from sparqlkg.embeddings.sampling import Corrupter, clusters_by_head
from sparqlkg.embeddings.strategies import AGGREGATES, best_threshold
from sparqlkg.model.embeddings import FactBook, Thresholds

_HELD_OUT_SHARE = 0.05
_FEWEST_HELD_OUT, _MOST_HELD_OUT = 5, 1000


class Calibration:
    """Keeps a few facts out of training, which would draw them nearer than a new fact can be."""

    def __init__(self, book: FactBook, seed: int) -> None:
        clusters, corrupter = clusters_by_head(book.facts), Corrupter(book.facts)
        fit = [
            fact
            for fact in book.facts
            if not fact.relation.reverse
            and len(clusters[fact.head]) > 1
            and corrupter.can_corrupt(fact)
        ]
        random, count = Random(seed), min(int(_HELD_OUT_SHARE * len(fit)), _MOST_HELD_OUT)
        # A graph that cannot spare any has to be tuned on what it was trained on.
        spared = random.sample(fit, count) if count >= _FEWEST_HELD_OUT else []
        self._true = spared or fit
        self._false = [corrupter.corrupted(fact, random) for fact in self._true]
        self.held_out = {*spared, *(fact.backwards for fact in spared)}

    def thresholds(self, viewer: Viewer) -> Thresholds:
        seen = [
            (ends, truth)
            for truth, facts in ((True, self._true), (False, self._false))
            for ends in (viewer.ends(facts, self._true) if facts else ())
        ]
        by_head = _best([(Ends(ends.head), truth) for ends, truth in seen])
        return Thresholds(by_head, _best(seen) if viewer.both_ends else None)


def _best(seen: list[tuple[Ends, bool]]) -> dict[str, float]:
    judged = {strategy: distances_of(seen, strategy) for strategy in AGGREGATES}
    return {strategy: best_threshold(each) for strategy, each in judged.items() if each}
