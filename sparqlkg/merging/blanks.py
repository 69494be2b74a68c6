"""Blank nodes pass through the work graph under made-up names, and get labels that repeat."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from hashlib import blake2b

from sparqlkg.terms import UNNAMEABLE, Term

BLANK = "urn:sparqlkg:blank:"
_MOST_ROUNDS = 12
# Texts and IRIs are matched too, so that nothing within them is taken for a node.
_TEXT = r'"(?:[^"\\]|\\.)*"'
_LABEL = re.compile(rf"{_TEXT}|<[^<>\s]*>|_:([^\s)>]+)")
_NAME = re.compile(rf"{_TEXT}|(<{BLANK}[^>]*>)")

Triple = tuple[Term, ...]


def named(term: Term, part: int) -> Term:
    """Two sources may use the same label for different nodes."""
    if not term.startswith(UNNAMEABLE):
        return term
    return _LABEL.sub(lambda x: f"<{BLANK}{part}:{x[1].encode().hex()}>" if x[1] else x[0], term)


def with_labels(triples: Iterable[Sequence[Term]]) -> list[Triple]:
    """Sorted. A store's labels are random, so the nodes are numbered by what is said of them."""
    plain: list[Triple] = []
    around: dict[Term, list[Triple]] = defaultdict(list)
    for triple in map(tuple, triples):
        nodes = _nodes(triple)
        for node in nodes:
            around[node].append(triple)
        if not nodes:
            plain.append(triple)
    colours = _colours(around)
    labels: dict[Term, str] = {}
    pending = sorted(around, key=colours.__getitem__)
    while pending:  # depth first, so that nodes which look alike keep their own neighbours
        if (node := pending.pop()) not in labels:
            labels[node] = f"_:b{len(labels) + 1}"
            near = {other for triple in around[node] for other in _nodes(triple)}
            pending += sorted(near - labels.keys(), key=colours.__getitem__)
    return sorted({*plain, *(_filled(each, labels) for own in around.values() for each in own)})


def _nodes(triple: Triple) -> set[Term]:
    return {node for term in triple if BLANK in term for node in _NAME.findall(term) if node}


def _filled(triple: Triple, texts: dict[Term, str]) -> Triple:
    return tuple(_NAME.sub(lambda x: texts[x[1]] if x[1] else x[0], term) for term in triple)


def _colours(around: dict[Term, list[Triple]]) -> dict[Term, str]:
    """A hash of each node's surroundings, widened until it tells no more nodes apart."""
    colours, kinds = dict.fromkeys(around, ""), 0
    for _ in range(_MOST_ROUNDS):
        seen = {
            node: sorted((each[0] == node, _filled(each, colours)) for each in own)
            for node, own in around.items()
        }
        colours = {x: blake2b(repr(own).encode()).hexdigest()[:24] for x, own in seen.items()}
        if kinds == (kinds := len(set(colours.values()))):
            break
    return colours
