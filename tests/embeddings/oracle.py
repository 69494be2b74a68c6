"""Section 5.2 and 5.3 of the thesis, by brute force."""

import math
import zlib
from collections import Counter

import numpy as np
from hypothesis import strategies as st

from sparqlkg.model.embeddings import Fact, FactBook, Relation
from tests.support import FIXTURES

ATLAS = FIXTURES / "atlas"
EX = "http://example.org/"

triples = st.sets(
    st.tuples(st.sampled_from("abcde"), st.sampled_from("pqrs"), st.sampled_from("abcdef")),
    min_size=1,
    max_size=30,
)


class HashingEncoder:
    """Each word has a random vector, which depends on its place too."""

    def __init__(self, name, *, is_saved=False):
        pass

    def encode(self, texts, *, rough=False):
        return np.array([self.vector(text) for text in texts], np.float32)

    @staticmethod
    def vector(text):
        seeds = [zlib.crc32(f"{at} {word}".encode()) for at, word in enumerate(text.split())]
        return sum(np.random.RandomState(seed).randn(8) for seed in seeds)

    def save(self, folder):
        folder.mkdir()
        (folder / "config.json").write_text("{}\n")


def book_of(plain):
    facts = sorted(Fact(head, Relation(name), tail) for head, name, tail in plain)
    return FactBook(facts, {name: name for triple in plain for name in triple}, {})


def close_relations(facts, share):
    def ends(relation, side):
        return {fact[side] for fact in facts if fact.relation == relation}

    relations = sorted({fact.relation for fact in facts})
    close = {
        relation: [
            other
            for other in relations
            if other != relation
            and any(
                len(ends(relation, side) & ends(other, side)) / len(ends(relation, side)) > share
                for side in (0, 2)
            )
        ]
        for relation in relations
    }
    return {relation: others for relation, others in close.items() if others}


def relation_choices(facts, close, anchor):
    positives = {fact for fact in facts if fact.relation == anchor.relation and fact != anchor}
    false = {fact for fact in facts if Fact(fact.head, anchor.relation, fact.tail) not in facts}
    hard = {fact for fact in false if fact.relation in close.get(anchor.relation, ())}
    return positives, hard or false


def entity_choices(facts, anchor):
    positives = {fact for fact in facts if fact.head == anchor.head and fact != anchor}
    changed = {anchor._replace(tail=f.tail) for f in facts if f.relation == anchor.relation}
    return positives, changed - set(facts)


def rank(distances, answer, also_true, k):
    """`distances` has a pair (distance, relation) for every training fact."""
    reach = sorted(distance for distance, _ in distances)[:k][-1]
    votes = Counter(relation for distance, relation in distances if distance <= reach)

    def order(relation):
        return -votes[relation], min(far for far, each in distances if each == relation)

    rivals = {relation for _, relation in distances} - set(also_true) - {answer}
    orders = sorted(map(order, [answer, *rivals]))
    places = [place for place, each in enumerate(orders, 1) if each == order(answer)]
    return sum(places) / len(places)


def distance(one, other):
    return math.dist(HashingEncoder.vector(one), HashingEncoder.vector(other))


def backwards(triple):
    head, relation, tail = triple
    return tail, f"inverse {relation}", head


def triple_distance(indexed, triple, aggregate, both_ends):
    """The mean over the ends that have facts, or None."""
    found = []
    for asked in (triple, backwards(triple)) if both_ends else (triple,):
        if cluster := [fact for fact in indexed if fact[0] == asked[0]]:
            found.append(aggregate([distance(" ".join(asked), " ".join(f)) for f in cluster]))
    return sum(found) / len(found) if found else None
