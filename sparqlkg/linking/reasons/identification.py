"""Finds the shortest evidence that singles out a link: a referring expression on each side."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, islice
from typing import NamedTuple, Protocol

from sparqlkg.graph.gateway import Graph, Row
from sparqlkg.graph.run import Run
from sparqlkg.graph.serialiser import serialise
from sparqlkg.graph.templates import render
from sparqlkg.linking import tuning
from sparqlkg.linking.describe.labels import PooledPath
from sparqlkg.linking.describe.paths import Path
from sparqlkg.shared.batching import batches
from sparqlkg.shared.selection import Selection
from sparqlkg.terms import Term

Shape = tuple[tuple[bool, ...], ...]


class Atom(NamedTuple):
    """One entity's value at the end of a path, and about how many entities have the same."""

    path: Path
    value: Term
    holders: int
    number: int = -1
    """The value's position in the table of values, if it is there."""

    @property
    def steps(self) -> Path:
        """Empty for a pooled label that no single path finds."""
        path = self.path
        return path.origins.get(self.value, ()) if isinstance(path, PooledPath) else path


Atoms = Sequence[tuple[Atom, Atom]]
"""The agreeing values of one link, left and right, in the order of preference."""
Expressions = dict[int, list[Atom]]
"""By the number of their link. The rarest atom comes first."""


class Scope(Protocol):
    """The entities of one side, among which an expression must refer to just one."""

    classes: tuple[Term, ...]
    named_graph: Term | None

    def unique(self, expressions: Expressions) -> set[int]: ...


class GraphScope:
    def __init__(self, run: Run, selection: Selection) -> None:
        self._run, self._graph = run, selection.graph
        self.classes, self.named_graph = tuple(selection.classes or ()), selection.graph.named_graph

    def unique(self, expressions: Expressions) -> set[int]:
        return unique_in(self._graph, self.classes, expressions, self._run.map)


def referent_query(scope: Scope, atoms: Sequence[Atom], entity: Term | None = None) -> str:
    """A query for the entities that have these atoms, or just for this one if it has them."""
    paths = tuple(atom.steps for atom in atoms)
    first, *rest = _query_around_values(paths, scope.classes, scope.named_graph, bool(entity))
    values = [*([entity] if entity else []), *(atom.value for atom in atoms)]
    return first + "".join(
        f" {serialise(value)} {text}" for value, text in zip(values, rest, strict=True)
    )


@lru_cache(maxsize=1024)
def _query_around_values(
    paths: tuple[Path, ...], classes: tuple[Term, ...], graph: Term | None, is_named: bool
) -> list[str]:
    """Thousands of links differ only in their values, so their template is rendered once."""
    atoms, entity = [(path, "?value") for path in paths], "?value" if is_named else None
    text = render("linking/referent", entity=entity, atoms=atoms, classes=classes, graph=graph)
    return text.split(" ?value ")


def single_out(
    scopes: Sequence[Scope],
    links: Sequence[Atoms],
    ends: Sequence[tuple[int, ...]],
) -> list[tuple[int, ...]]:
    """For each link, which of its atoms refer to just its entities. Empty if none do.

    `ends` has for each link the sides on which the entity must be the only match.
    """
    chosen: list[tuple[int, ...]] = [()] * len(links)
    trials = {number: _trials(atoms, ends[number]) for number, atoms in enumerate(links)}
    while trials:
        tried = {number: trial for number, each in trials.items() if (trial := next(each, None))}
        passed = set(tried)
        for end, scope in enumerate(scopes):
            expressions = {
                number: [links[number][at][end] for at in tried[number]]
                for number in sorted(passed)
                if end in ends[number]
            }
            passed -= expressions.keys() - scope.unique(expressions)
        for number in passed:
            chosen[number] = tried[number]
        trials = {number: trials[number] for number in tried if number not in passed}
    return chosen


def _trials(atoms: Atoms, ends: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """Shortest first. What is known to be common is not asked about."""
    if not ends:
        return
    first, last = ends[0], ends[-1]
    holders = [max(pair[first].holders, pair[last].holders) for pair in atoms]
    alone = (at for at, count in enumerate(holders) if count == 1 and _has_steps(atoms[at]))
    yield from ((at,) for at in islice(alone, tuning.ATOMS_TO_TRY))
    usable = [at for at, pair in enumerate(atoms) if _has_steps(pair)]
    rarest = sorted(usable, key=holders.__getitem__)[: tuning.ATOMS_TO_TRY]
    for size in range(2, tuning.MOST_ATOMS + 1):
        yield from (
            each for each in combinations(rarest, size) if holders[each[0]] <= tuning.MOST_HOLDERS
        )


def _has_steps(pair: tuple[Atom, Atom]) -> bool:
    return bool(pair[0].steps and pair[1].steps)


def unique_in(
    graph: Graph,
    classes: Sequence[Term],
    expressions: Expressions,
    each_of: Callable[..., Iterator[list[Row]]] = map,
) -> set[int]:
    by_shape: dict[Shape, list[list[object]]] = defaultdict(list)
    for number, atoms in expressions.items():
        shape = tuple(tuple(step.backwards for step in atom.steps) for atom in atoms)
        row: list[object] = [number]
        for atom in atoms:
            row += [*(step.property for step in atom.steps), atom.value]
        by_shape[shape].append(row)
    size = min(graph.profile.values_rows, tuning.ROWS_A_CHECK)
    questions = [
        {"shape": shape, "rows": block, "classes": classes}
        for shape, rows in by_shape.items()
        for block in batches(rows, size)
    ]
    answers = each_of(lambda each: graph.select("linking/matches", **each), questions)
    return {int(number) for rows in answers for number, matches in rows if int(matches) == 1}
