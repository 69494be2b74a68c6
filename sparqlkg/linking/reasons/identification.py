"""Finds the shortest evidence that singles out a link: a referring expression on each side."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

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


@dataclass(frozen=True, slots=True)
class Atom:
    """One entity's value at the end of a path, and about how many entities have the same."""

    path: Path
    value: Term
    holders: int

    @property
    def steps(self) -> Path:
        """Empty for a pooled label that no single path finds."""
        path = self.path
        return path.origins.get(self.value, ()) if isinstance(path, PooledPath) else path


Atoms = Sequence[tuple[Atom, Atom]]
"""The agreeing values of one link, left and right, in the order of preference."""


def referent_query(selection: Selection, atoms: Sequence[Atom], entity: Term | None = None) -> str:
    """A query for the entities that have these atoms, or just for this one if it has them."""
    paths, classes = tuple(atom.steps for atom in atoms), tuple(selection.classes or ())
    first, *rest = _query_around_values(paths, classes, selection.graph.named_graph, bool(entity))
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
    run: Run,
    selections: Sequence[Selection],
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
        for end, selection in enumerate(selections):
            expressions = {
                number: [links[number][at][end] for at in tried[number]]
                for number in sorted(passed)
                if end in ends[number]
            }
            passed -= expressions.keys() - _unique(run, selection, expressions)
        for number in passed:
            chosen[number] = tried[number]
        trials = {number: trials[number] for number in tried if number not in passed}
    return chosen


def _trials(atoms: Atoms, ends: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """Shortest first. What is known to be common is not asked about."""
    if not ends:
        return
    holders = [max(pair[end].holders for end in ends) for pair in atoms]
    usable = [at for at, (left, right) in enumerate(atoms) if left.steps and right.steps]
    yield from [(at,) for at in usable if holders[at] == 1][: tuning.ATOMS_TO_TRY]
    rarest = sorted(usable, key=holders.__getitem__)[: tuning.ATOMS_TO_TRY]
    for size in range(2, tuning.MOST_ATOMS + 1):
        yield from (
            each for each in combinations(rarest, size) if holders[each[0]] <= tuning.MOST_HOLDERS
        )


def _unique(run: Run, selection: Selection, expressions: dict[int, list[Atom]]) -> set[int]:
    by_shape: dict[Shape, list[list[object]]] = defaultdict(list)
    for number, atoms in expressions.items():
        shape = tuple(tuple(step.backwards for step in atom.steps) for atom in atoms)
        row: list[object] = [number]
        for atom in atoms:
            row += [*(step.property for step in atom.steps), atom.value]
        by_shape[shape].append(row)
    size = min(selection.graph.profile.values_rows, tuning.ROWS_A_CHECK)
    questions = [
        {"shape": shape, "rows": block, "classes": selection.classes}
        for shape, rows in by_shape.items()
        for block in batches(rows, size)
    ]
    answers = run.map(lambda each: selection.graph.select("linking/matches", **each), questions)
    return {int(number) for rows in answers for number, matches in rows if int(matches) == 1}
