"""A model's own thresholds, for those who have no validation file."""

from collections.abc import Callable, Sequence
from random import Random

from sparqlkg.embeddings.sampling import Corrupter, clusters_by_head
from sparqlkg.embeddings.strategies import AGGREGATES, Cluster, Vectors, best_threshold
from sparqlkg.embeddings.words import Phraser
from sparqlkg.model.embeddings import Fact, FactBook, Relation

_HELD_OUT_SHARE, _MOST_HELD_OUT = 0.05, 1000


class Calibration:
    """Keeps a few facts out of training, which would draw them nearer than a new fact can be."""

    def __init__(self, book: FactBook, seed: int) -> None:
        self._phraser = Phraser(book.words)
        clusters, corrupter, random = (
            clusters_by_head(book.facts),
            Corrupter(book.facts),
            Random(seed),
        )
        fit = [
            fact
            for fact in book.facts
            if not fact.relation.reverse
            and len(clusters[fact.head]) > 1
            and corrupter.can_corrupt(fact)
        ]
        self._true = random.sample(fit, min(int(_HELD_OUT_SHARE * len(fit)), _MOST_HELD_OUT))
        self._false = [corrupter.corrupted(fact, random) for fact in self._true]
        backwards = (
            Fact(tail, Relation(relation.name, True), head) for head, relation, tail in self._true
        )
        self.held_out = {*self._true, *backwards}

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
