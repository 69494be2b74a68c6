"""Which facts are hidden, and from which questions."""

import math
from collections import defaultdict
from collections.abc import Sequence
from hashlib import md5

from sparqlkg.graph.gateway import Graph
from sparqlkg.rules.completion.held_out import Pair
from sparqlkg.rules.completion.learning.settings import hash_limit
from sparqlkg.rules.completion.rulebook import Question
from sparqlkg.terms import Term

MISSING_SHARE = 0.1
"""The share of its true facts that a graph is taken to lack. No question loses more on average."""


def shuffled(*terms: Term) -> bytes:
    """A key for sorting that looks random, and is the same in every run."""
    return md5("\t".join(terms).encode(), usedforsecurity=False).digest()


def hidden_facts(graph: Graph, relation: Term, start: float, end: float) -> list[Pair]:
    """The facts whose hashes lie in this part of the range from 0 to 1."""
    limits = {"low": hash_limit(start), "high": hash_limit(end)}
    rows = graph.select("completion/hidden_facts", relation=relation, **limits)
    return sorted(((subject, value) for subject, value in rows), key=lambda pair: shuffled(*pair))


def questions_for(facts: Sequence[Pair], share: float, side: int) -> list[Question]:
    """A large share of a relation is hidden in rounds, each of which sees the others' facts."""
    rounds = math.ceil(share / MISSING_SHARE)
    hidden: dict[tuple[Term, int], list[Term]] = defaultdict(list)
    for at, pair in enumerate(facts):
        hidden[pair[side], at % rounds].append(pair[1 - side])
    return [Question(entity, tuple(answers)) for (entity, _), answers in sorted(hidden.items())]
