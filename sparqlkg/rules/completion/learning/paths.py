"""Path rules: a chain of facts from subject to object, through entities that all differ.

Sampled facts of a head propose the paths. Each path is then counted once, for all heads, from a
sample of its starts that grows until the counts say enough.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.model.families import Shape
from sparqlkg.model.rules import OBJECT, SUBJECT, Atom, Rule, body_variable
from sparqlkg.progress import step
from sparqlkg.rules.completion.learning.settings import (
    MIN_CONFIDENCE,
    MIN_SUPPORT,
    CountedRule,
    RelationSize,
    confidence,
    hash_limit,
)
from sparqlkg.rules.completion.patterns import pattern_of
from sparqlkg.shared.batching import values_blocks
from sparqlkg.terms import Term

_SHORT, _LONGEST = 2, 4
# A head's search at one length may follow this many walks for each of its facts, within bounds.
_WALKS_PER_FACT, _FEWEST_WALKS, _MOST_WALKS = 25, 20_000, 1_000_000
_FEWEST_FACTS = 100
_MOST_PATHS = 300
"""For one head and one length."""
_PREDICTIONS_PER_FACT, _FEW_PREDICTIONS = 50, 20_000

_SAMPLE_SIZES = (0, 8, 32, 128, 512, 2_000, 4_000, 6_000, 8_000)
_ENOUGH_STARTS, _ENOUGH_PAIRS, _AMPLE_PAIRS = 20, 500, 20_000
_VARIED_STARTS = 200


class Step(NamedTuple):
    relation: Term
    forward: bool

    def atom(self, start: Term, end: Term) -> Atom:
        return Atom(start, self.relation, end) if self.forward else Atom(end, self.relation, start)


Path = tuple[Step, ...]


@dataclass
class _Tally:
    pairs: int = 0
    starts: int = 0
    """The sampled starts that lead anywhere."""
    share: float = 0.0
    """The share of all starts that has been sampled."""
    support: Counter[Step] = field(default_factory=Counter)

    def is_enough(self) -> bool:
        best = max(self.support.values(), default=0)
        is_hopeless = (best + 2) < self.pairs * MIN_CONFIDENCE / 2
        is_sound = self.starts >= _ENOUGH_STARTS and self.pairs >= _ENOUGH_PAIRS
        return is_hopeless or is_sound or self.pairs >= _AMPLE_PAIRS


def mine_paths(
    run: Run, graph: Graph, sizes: Mapping[Term, RelationSize], relations: Sequence[Term]
) -> list[CountedRule]:
    heads: dict[Path, list[Step]] = defaultdict(list)
    with step("Finding paths", len(relations)) as advance:
        for proposals in run.map(lambda each: _proposals(graph, each, sizes[each]), relations):
            for head, path in proposals:
                is_kept = _is_counted_forward(path, sizes)
                heads[path if is_kept else _reversed(path)].append(
                    head if is_kept else _reversed((head,))[0]
                )
            advance(1)
    by_first_step: dict[Step, list[Path]] = defaultdict(list)
    for path in sorted(heads):
        by_first_step[path[0]].append(path)
    rules: list[CountedRule] = []
    with step("Counting paths", len(heads)) as advance:
        for tallies in run.map(lambda paths: _count(graph, paths, sizes), by_first_step.values()):
            for path, tally in tallies.items():
                rules += _rules(path, heads[path], tally)
            advance(len(tallies))
    return list(_affordable(rules, sizes))


def _affordable(
    rules: list[CountedRule], sizes: Mapping[Term, RelationSize]
) -> Iterator[CountedRule]:
    """All short paths, and each head's most confident long ones, which are costly to apply."""
    predictions: Counter[Term] = Counter()
    for each in sorted(rules, key=lambda each: -each.confidence):
        head = each.rule.head.relation
        if len(each.rule.body) <= _SHORT:
            yield each
        elif predictions[head] < max(_PREDICTIONS_PER_FACT * sizes[head].facts, _FEW_PREDICTIONS):
            predictions[head] += each.body_size
            yield each


def _rules(path: Path, heads: Iterable[Step], tally: _Tally) -> Iterator[CountedRule]:
    for head in heads:
        support = tally.support[head]
        weight = confidence(support, tally.pairs)
        if support >= MIN_SUPPORT and weight >= MIN_CONFIDENCE:
            rule = _rule(head.relation, path if head.forward else _reversed(path))
            scaled = round(support / tally.share), round(tally.pairs / tally.share)
            yield CountedRule(rule, weight, *scaled, support)


def _reversed(path: Path) -> Path:
    return tuple(Step(relation, not forward) for relation, forward in reversed(path))


def _starts(first: Step, sizes: Mapping[Term, RelationSize]) -> int:
    return sizes[first.relation].subjects if first.forward else sizes[first.relation].objects


def _is_counted_forward(path: Path, sizes: Mapping[Term, RelationSize]) -> bool:
    """Few starts make a lumpy sample, and of very many starts most may lead nowhere."""

    def preference(option: Path) -> tuple[int, int, Path]:
        starts = _starts(option[0], sizes)
        return min(starts, _VARIED_STARTS), -starts, option

    return preference(path) >= preference(_reversed(path))


def _rule(relation: Term, path: Path) -> Rule:
    nodes = [SUBJECT, *map(body_variable, range(len(path) - 1)), OBJECT]
    body = tuple(each.atom(*ends) for each, ends in zip(path, pairwise(nodes), strict=True))
    return Rule(Atom(SUBJECT, relation, OBJECT), body).with_distinct_terms()


def _shape(directions: Sequence[bool], start: Path = ()) -> Shape:
    """All paths that go on from `start` in these directions."""
    parameters = tuple(f"?relation{index}" for index in range(len(directions)))
    return Shape(_rule("?head", (*start, *map(Step, parameters, directions))), parameters)


def _proposals(graph: Graph, relation: Term, size: RelationSize) -> list[tuple[Step, Path]]:
    """The paths that join the ends of sampled facts. They get longer while that stays cheap."""
    # The end with more distinct entities has fewer facts for each, so walks start there.
    head = Step(relation, size.subjects >= size.objects)
    fact = head.atom(SUBJECT, OBJECT)
    allowed = min(max(_WALKS_PER_FACT * size.facts, _FEWEST_WALKS), _MOST_WALKS)
    least_share = min(_FEWEST_FACTS / size.facts, 1)
    proposals = []
    for length in range(1, _LONGEST + 1):
        walks = _walks(graph, fact, length - 1, least_share, allowed)
        if walks > allowed and length > _SHORT:
            break
        share = least_share * max(allowed / max(walks, 1), 1)
        support = _joining_paths(graph, fact, length, share)
        del support[(head,)]
        best = sorted(support, key=lambda path: (-support[path], path))[:_MOST_PATHS]
        proposals += [(head, path) for path in best]
    return proposals


def _walks(graph: Graph, fact: Atom, length: int, share: float, allowed: int) -> int:
    """How many walks of this length leave the sampled facts. Counting stops beyond `allowed`."""
    walks = 0
    for directions in product((True, False), repeat=length):
        if walks <= allowed:
            walks += graph.count(
                "completion/walks",
                fact=fact,
                atoms=_shape((*directions, True)).rule.body[:-1],
                hash_limit=hash_limit(share),
                limit=allowed - walks + 1,
            )
    return walks


def _joining_paths(graph: Graph, fact: Atom, length: int, share: float) -> Counter[Path]:
    support: Counter[Path] = Counter()
    for directions in product((True, False), repeat=length):
        for facts, *relations in graph.select(
            "completion/joining_paths",
            fact=fact,
            shape=_shape(directions),
            hash_limit=hash_limit(share),
        ):
            support[tuple(map(Step, relations, directions))] = int(facts)
    return support


def _count(
    graph: Graph, paths: list[Path], sizes: Mapping[Term, RelationSize]
) -> dict[Path, _Tally]:
    """Count paths that have the same first step."""
    first = paths[0][0]
    rows = graph.select(
        "completion/starts", atom=first.atom(SUBJECT, OBJECT), limit=_SAMPLE_SIZES[-1]
    )
    starts = [start for _, start in sorted(rows)]
    population = _starts(first, sizes) if len(starts) == _SAMPLE_SIZES[-1] else len(starts)
    tallies = {path: _Tally() for path in paths}
    for done, size in pairwise(_SAMPLE_SIZES):
        sample = starts[done:size]
        by_directions: dict[tuple[bool, ...], list[Path]] = defaultdict(list)
        for path, tally in tallies.items():
            if sample and not tally.is_enough():
                by_directions[tuple(each.forward for each in path[1:])].append(path)
                tally.share = (done + len(sample)) / population
        for directions, alike in by_directions.items():
            for batch in values_blocks(graph, alike):
                _add_counts(graph, _shape(directions, (first,)), batch, sample, tallies)
    return tallies


def _add_counts(
    graph: Graph, shape: Shape, paths: list[Path], starts: list[Term], tallies: dict[Path, _Tally]
) -> None:
    for number, head, inverse, pairs, reached in graph.select(
        "completion/path_counts",
        pattern=pattern_of(shape, SUBJECT),
        entities=starts,
        rows=[(number, *(each.relation for each in path[1:])) for number, path in enumerate(paths)],
    ):
        tally = tallies[paths[int(number)]]
        if head or inverse:
            tally.support[Step(head or inverse, bool(head))] += int(pairs)
        else:
            tally.pairs += int(pairs)
            tally.starts += int(reached)
