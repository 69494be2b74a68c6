"""Finds the entities of the right graph that fit each expression."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

from sparqlkg.expressions.shape import ROOT, Found, Shape, atoms_of, paths_of
from sparqlkg.graph.run import Run
from sparqlkg.linking.by_expressions.target import HAS, LIKE, Leaf, Target
from sparqlkg.shared.batching import batches
from sparqlkg.shared.meeting import Route
from sparqlkg.terms import RDF_TYPE, Term

_EXPRESSIONS_AT_ONCE = 50_000
_ROWS_A_QUERY = 2_000

_Step = tuple[str, Term, str]


class Agreement(NamedTuple):
    """A leaf, and the value that matched it."""

    left_path: tuple[Term, ...]
    right_path: Route
    left_value: Term
    right_value: Term
    similarity: float


Matches = dict[Term, tuple[Agreement, ...]]
"""Each entity that fits an expression, with the way in which it fits best."""


class _Query(NamedTuple):
    shape: Shape
    first_leaf: int
    edges: tuple[Route, ...]
    """The right graph's route for each atom that leads to an inner node."""
    expressions: list[tuple[int, list[Leaf]]]


def match(run: Run, target: Target, found: Iterable[Found]) -> Iterator[tuple[Found, Matches]]:
    """The expressions that something fits, in their order."""
    for batch in batches(found, _EXPRESSIONS_AT_ONCE):
        names = {
            shape: [path[-1] for path in paths_of(shape)] for shape in {e.shape for e in batch}
        }
        pairs = [[*zip(names[each.shape], each.leaves, strict=True)] for each in batch]
        target.add_leaves(pair for own in pairs for pair in own)
        queries = [
            *_queries(target, batch, ([target.leaf(*each) for each in own] for own in pairs))
        ]
        matches = defaultdict[int, Matches](dict)
        for query, rows in zip(queries, run.map(lambda q: _ask(target, q), queries), strict=True):
            for at, entity, agreements in _read(target, query, rows, batch):
                known = matches[at].get(entity)
                if known is None or _rank(agreements) > _rank(known):
                    matches[at][entity] = agreements
        yield from ((batch[at], matches[at]) for at in sorted(matches))


def _rank(agreements: tuple[Agreement, ...]) -> tuple[float, tuple[Agreement, ...]]:
    return sum(each.similarity for each in agreements), agreements


def _queries(target: Target, batch: list[Found], leaves: Iterable[list[Leaf]]) -> Iterator[_Query]:
    groups = defaultdict[tuple[Shape, int], list[tuple[int, list[Leaf]]]](list)
    for at, own in enumerate(leaves):
        holders = [leaf.holders for leaf in own]
        if all(holders):
            groups[batch[at].shape, holders.index(min(holders))].append((at, own))
    for (shape, first_leaf), expressions in groups.items():
        inner = (name for _, name, end in _atoms(shape) if end)
        for edges in product(*(target.mapping.properties[name] for name in inner)):
            for block in batches(expressions, _ROWS_A_QUERY):
                yield _Query(shape, first_leaf, edges, block)


def _atoms(shape: Shape) -> list[tuple[str, Term, str | None]]:
    """As in the paper, only the root's class is checked."""
    return [atom for atom in atoms_of(shape) if atom[1] != RDF_TYPE]


def _climbs(target: Target, query: _Query) -> list[list[_Step]]:
    """For each leaf, the triple patterns that lead up from it to the root."""
    edges, upwards, climbs = iter(query.edges), {ROOT: list[_Step]()}, list[list[_Step]]()
    for subject, _, end in _atoms(query.shape):
        if end:
            upwards[end] = [(subject, target.edges[next(edges)], end), *upwards[subject]]
        else:
            leaf, value = f"?leaf{len(climbs)}", f"?value{len(climbs)}"
            climbs.append([(leaf, LIKE, value), (subject, HAS, value), *upwards[subject]])
    return climbs


def _ask(target: Target, query: _Query) -> list[list[Term]]:
    climbs = _climbs(target, query)
    # Once the root is known, the other leaves are cheaper from the top.
    others = (step for climb in climbs for step in (*reversed(climb[2:]), *climb[:2]))
    return target.graph.select(
        "expressions/matches",
        leaves=[climb[0][0] for climb in climbs],
        values=[climb[0][2] for climb in climbs],
        rows=[[at, *(leaf.node for leaf in own)] for at, (_, own) in enumerate(query.expressions)],
        steps=[*dict.fromkeys((*climbs[query.first_leaf], *others))],
        kinds=target.kinds_for(query.shape.type),
    )


def _read(
    target: Target, query: _Query, rows: list[list[Term]], batch: list[Found]
) -> Iterator[tuple[int, Term, tuple[Agreement, ...]]]:
    paths = [*paths_of(query.shape)]
    routes = {target.edges[route]: route for route in query.edges}
    ways = [
        tuple(step for _, edge, _ in reversed(climb[2:]) for step in routes[edge])
        for climb in _climbs(target, query)
    ]
    for number, node, *values in rows:
        at, leaves = query.expressions[int(number)]
        agreements = []
        for path, way, term, leaf, value in zip(
            paths, ways, batch[at].leaves, leaves, values, strict=True
        ):
            last, other = target.values[value]
            agreements.append(Agreement(path, way + last, term, other, leaf.similarities[value]))
        yield at, target.entities[node], tuple(agreements)
