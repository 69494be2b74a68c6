"""A model's own thresholds, for those who have no validation file."""

from collections.abc import Callable, Sequence
from random import Random

from sparqlkg.embeddings.sampling import Corrupter, clusters_by_head
from sparqlkg.embeddings.strategies import AGGREGATES, Cluster, best_threshold
from sparqlkg.embeddings.words import Phraser
from sparqlkg.model.embeddings import Fact, FactBook, Relation
from sparqlkg.shared.arrays import Vectors

_HELD_OUT_SHARE = 0.05
_FEWEST_HELD_OUT, _MOST_HELD_OUT = 5, 1000


class Calibration:
    """Keeps a few facts out of training, which would draw them nearer than a new fact can be."""

    def __init__(self, book: FactBook, seed: int) -> None:
        self._phraser = Phraser(book.words)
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
        backwards = (Fact(tail, Relation(name, True), head) for head, (name, _), tail in spared)
        self.held_out = {*spared, *backwards}

    def thresholds(
        self,
        encode: Callable[[Sequence[str]], Vectors],
        cluster: Callable[[str, Vectors, Fact], Cluster | None],
    ) -> dict[str, float]:
        if not self._true:
            return {}
        seen = []
        for truth, facts in ((True, self._true), (False, self._false)):
            vectors = encode(list(map(self._phraser.whole, facts)))
            for original, vector in zip(self._true, vectors, strict=True):
                seen.append((cluster(original.head, vector, original), truth))
        return {
            strategy: best_threshold(
                (each.distance(strategy), truth) for each, truth in seen if each
            )
            for strategy in AGGREGATES
        }
