"""Training examples: an anchor, a positive from its cluster, and a hard negative from another."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate, count
from random import Random
from typing import NamedTuple

from sparqlkg.embeddings.reading import CloseRelations
from sparqlkg.embeddings.words import Phraser
from sparqlkg.model.embeddings import Fact, FactBook, Relation

_WHOLE_FACT_SHARE = 0.3
# Drawing until something fits is quick, unless next to nothing does.
_TRIES = 20


class Triplet(NamedTuple):
    anchor: Fact
    positive: Fact
    negative: Fact


Example = tuple[str, str, str]


class Sampler(ABC):
    anchors: Sequence[Fact]
    """The facts that have a positive and a negative."""

    def __init__(self, book: FactBook) -> None:
        self._phraser = Phraser(book.words)

    def examples(self, seed: int, start: int = 0) -> Iterator[Example]:
        """An endless series, which is the same from any `start`, so that training can resume.

        Every anchor has its turn before one has another: a short run sees the most facts so.
        """
        first_round, skipped = divmod(start, len(self.anchors))
        for round_ in count(first_round):
            order = list(self.anchors)
            Random(f"{seed} {round_}").shuffle(order)
            for at in range(skipped if round_ == first_round else 0, len(order)):
                random = Random(f"{seed} {round_} {at}")
                yield self._phrased(self.triplet(order[at], random), random)

    @abstractmethod
    def triplet(self, anchor: Fact, random: Random) -> Triplet: ...

    @abstractmethod
    def _phrased(self, triplet: Triplet, random: Random) -> Example: ...


class RelationSampler(Sampler):
    """A positive has the anchor's relation. A negative has a close one, and not the anchor's."""

    def __init__(self, book: FactBook, close: CloseRelations) -> None:
        super().__init__(book)
        self._known = set(book.facts)
        self._clusters: dict[Relation, list[Fact]] = defaultdict(list)
        for fact in book.facts:
            self._clusters[fact.relation].append(fact)
        self._rivals: dict[Relation, tuple[list[Relation], list[int]]] = {}
        for relation, cluster in self._clusters.items():
            # Where no close relation has a negative to give, any other has to.
            for rivals in (close.get(relation, []), list(self._clusters)):
                if len(cluster) > 1 and any(self._negatives(relation, rivals)):
                    sizes = accumulate(len(self._clusters[rival]) for rival in rivals)
                    self._rivals[relation] = rivals, list(sizes)
                    break
        self.anchors = [fact for fact in book.facts if fact.relation in self._rivals]

    def triplet(self, anchor: Fact, random: Random) -> Triplet:
        positive = _other_than(anchor, self._clusters[anchor.relation], random)
        rivals, sizes = self._rivals[anchor.relation]
        for rival in random.choices(rivals, cum_weights=sizes, k=_TRIES):
            fact = random.choice(self._clusters[rival])
            if fact._replace(relation=anchor.relation) not in self._known:
                return Triplet(anchor, positive, fact)
        negatives = list(self._negatives(anchor.relation, rivals))
        return Triplet(anchor, positive, random.choice(negatives))

    def _negatives(self, relation: Relation, rivals: Sequence[Relation]) -> Iterator[Fact]:
        facts = (fact for rival in rivals for fact in self._clusters[rival])
        return (fact for fact in facts if (fact.head, relation, fact.tail) not in self._known)

    def _phrased(self, triplet: Triplet, random: Random) -> Example:
        anchor, positive, negative = (self._phraser.pair(fact.head, fact.tail) for fact in triplet)
        return anchor, positive, negative


class Corrupter:
    """Makes a false fact of a true one, with a tail that its relation has for another head."""

    def __init__(self, facts: Collection[Fact]) -> None:
        tails: dict[Relation, set[str]] = defaultdict(set)
        self._own_tails: dict[tuple[str, Relation], set[str]] = defaultdict(set)
        for head, relation, tail in facts:
            tails[relation].add(tail)
            self._own_tails[head, relation].add(tail)
        self._tails = {relation: sorted(each) for relation, each in tails.items()}

    def can_corrupt(self, fact: Fact) -> bool:
        return len(self._tails[fact.relation]) > len(self._own_tails[fact.head, fact.relation])

    def corrupted(self, fact: Fact, random: Random) -> Fact:
        tails, own = self._tails[fact.relation], self._own_tails[fact.head, fact.relation]
        for _ in range(_TRIES):
            if (tail := random.choice(tails)) not in own:
                return fact._replace(tail=tail)
        return fact._replace(tail=random.choice([tail for tail in tails if tail not in own]))


class EntitySampler(Sampler):
    """A positive has the anchor's head. A negative has its relation, with a tail that is false."""

    def __init__(self, book: FactBook, held_out: Collection[Fact] = ()) -> None:
        super().__init__(book)
        self._corrupter = Corrupter(book.facts)
        facts = [fact for fact in book.facts if fact not in held_out]
        self._clusters = clusters_by_head(facts)
        self.anchors = [
            fact
            for fact in facts
            if len(self._clusters[fact.head]) > 1 and self._corrupter.can_corrupt(fact)
        ]

    def triplet(self, anchor: Fact, random: Random) -> Triplet:
        positive = _other_than(anchor, self._clusters[anchor.head], random)
        return Triplet(anchor, positive, self._corrupter.corrupted(anchor, random))

    def _phrased(self, triplet: Triplet, random: Random) -> Example:
        is_whole = random.random() < _WHOLE_FACT_SHARE
        phrase = self._phraser.whole if is_whole else self._phraser.predicate
        anchor, positive, negative = map(phrase, triplet)
        return anchor, positive, negative


def clusters_by_head(facts: Sequence[Fact]) -> dict[str, list[Fact]]:
    clusters = defaultdict(list)
    for fact in facts:
        clusters[fact.head].append(fact)
    return dict(clusters)


def _other_than(fact: Fact, cluster: Sequence[Fact], random: Random) -> Fact:
    one, another = random.sample(cluster, 2)
    return another if one == fact else one
