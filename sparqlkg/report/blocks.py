"""The data of the review page, in blocks that it unpacks only when it shows them.

`index` has what the list needs. `pairs-N` have the reasons, and `facts-N` the facts. Pairs,
named nodes and steps are referred to by their numbers. assets/data.js is the reader.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from sparqlkg.model.links import Link, PropertyPath, path_text
from sparqlkg.report.order import doubtful_first
from sparqlkg.report.review import Facts, Named, Review
from sparqlkg.report.steps import MadeUp
from sparqlkg.report.summary import summary_of
from sparqlkg.shared.naming import name_from

_BLOCK = 500
_MOST_CHARACTERS = 2_000
_LABEL_CHARACTERS = 120


def blocks_of(review: Review) -> Iterator[tuple[str, object]]:
    links = doubtful_first(review.linking)
    pairs = [*links, *review.near_misses, *review.rivals]
    numbers = Numbers()
    ends = [(numbers.node(0, pair.left), numbers.node(1, pair.right)) for pair in pairs]
    yield from record_blocks("pairs", map(numbers.pair, pairs))
    yield from numbers.fact_blocks((review.left.facts, review.right.facts))
    known = [(each.left, each.right, each.same) for each in review.known]
    # Stored decisions go by position, so they belong to these pairs in this order.
    names = [(pair.left, pair.right) for pair in pairs]
    identity = json.dumps([names[: len(links)], known, *names[len(links) :]])
    made_up = [numbers.made_up(side.made_up) for side in (review.left, review.right)]
    yield (
        "index",
        {
            "id": hashlib.sha256(identity.encode()).hexdigest()[:32],
            "summary": summary_of(review),
            "ends": [[pair[end] for pair in ends] for end in (0, 1)],
            "confidences": [pair.confidence for pair in pairs],
            "links": len(links),
            "nearMisses": len(review.near_misses),
            "known": known,
            "knownLinks": [at for at, link in enumerate(links) if link.known],
            **numbers.index(),
            "madeUp": made_up,
        },
    )


def record_blocks(kind: str, records: Iterator[object]) -> Iterator[tuple[str, object]]:
    for number, block in enumerate(iter(lambda: [*islice(records, _BLOCK)], [])):
        yield f"{kind}-{number}", block


class Numbers:
    """Numbers nodes and steps as they are met, and writes records with those numbers."""

    def __init__(self) -> None:
        self.nodes: list[tuple[int, str]] = []
        self.steps: dict[str, int] = {}
        self._node_numbers: dict[tuple[int, str], int] = {}
        self._labels: list[str] = []
        self._entities = 0
        self._paths: dict[PropertyPath, list[int]] = {}

    def node(self, end: int, name: str) -> int:
        number = self._node_numbers.setdefault((end, name), len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append((end, name))
        return number

    def fact_blocks(self, sides: Sequence[Mapping[str, Facts]]) -> Iterator[tuple[str, object]]:
        """The nodes so far are the entities of the page."""
        labels, self._entities = self._labels, len(self.nodes)
        while (start := len(labels)) < len(self.nodes):
            block = []
            # Writing facts gives numbers to further nodes, which may fall in this very block.
            while len(labels) < min(start + _BLOCK, len(self.nodes)):
                end, name = self.nodes[len(labels)]
                facts = sides[end].get(name, ())
                labels.append(_label(facts, any_text=len(labels) < self._entities))
                block.append(self.facts(end, facts))
            yield f"facts-{start // _BLOCK}", block

    def index(self) -> dict[str, object]:
        """What a page needs to read the blocks, once they are written."""
        return {
            "block": _BLOCK,
            "entities": self._entities,
            "names": [name for _, name in self.nodes],
            "labels": self._labels,
            "steps": [(each, path_text((each,))) for each in self.steps],
        }

    def pair(self, pair: Link) -> object:
        evidence = [
            (
                (self._path(each.left_path), self._path(each.right_path)),
                (_cut(each.left_value), _cut(each.right_value)),
                round(each.similarity, 3),
                round(each.weight, 3),
                int(each.singles_out),
                each.aspect,
            )
            for each in pair.evidence
        ]
        return pair.reason, evidence, (pair.left_sparql, pair.right_sparql)

    def made_up(self, steps: MadeUp) -> object:
        return {self._step(step): self._path(parts) for step, parts in steps.items()}

    def facts(self, end: int, facts: Facts) -> object:
        return [
            (self._step(step), [self._value(end, each) for each in values], left_out)
            for step, values, left_out in facts
        ]

    def _value(self, end: int, value: str | Named | Facts) -> object:
        if isinstance(value, str):
            return _cut(value)
        return self.node(end, value.name) if isinstance(value, Named) else self.facts(end, value)

    def _step(self, step: str) -> int:
        return self.steps.setdefault(step, len(self.steps))

    def _path(self, path: PropertyPath) -> list[int]:
        if path not in self._paths:
            self._paths[path] = [self._step(each) for each in path]
        return self._paths[path]


def _cut(text: str, most: int = _MOST_CHARACTERS) -> str:
    return text if len(text) <= most else f"{text[:most]}…"


def _label(facts: Facts, *, any_text: bool) -> str:
    texts = ((step, values[0]) for step, values, _ in facts if isinstance(values[0], str))
    return _cut(name_from(texts, any_text=any_text), _LABEL_CHARACTERS)
