"""The work graph in which two graphs' values meet.

    <l:7> <k:left> <lk:2>    left entity 7 has the combination of classes number 2
    <l:7> <lw:3> <v:9>       its whole set of values for path 3 is 9
    <l:7> <lp:3> <v:4>       4 is a part of that set

A set of one value is that value, and has no parts. So two entities have equal sets if their
wholes are one node, and share a value if any two of these nodes are. The right side has `r` for
`l`. A node that only one side holds can join nothing, and is left out.
"""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass

from sparqlkg.graph.run import Run
from sparqlkg.graph.work import WorkGraph
from sparqlkg.linkkeys.facts import Facts
from sparqlkg.model.linkkeys import ClassExpression, Kind
from sparqlkg.model.links import PropertyPath
from sparqlkg.progress import step
from sparqlkg.terms import Term


class Side:
    """One graph's facts, and their names in the work graph."""

    def __init__(self, name: str, facts: Facts) -> None:
        self.facts = facts
        self.marker = f"<k:{name}>"
        self.kinds = sorted(set(facts.kinds))
        self.paths = sorted({path for _, path in facts.values})
        kind_numbers = {kind: number for number, kind in enumerate(self.kinds)}
        self.kind_of = [kind_numbers[kind] for kind in facts.kinds]
        self._letter = name[0]
        self._covered: dict[Kind, list[int]] = {}
        self._path_numbers = {path: number for number, path in enumerate(self.paths)}

    def entity(self, number: int) -> Term:
        return f"<{self._letter}:{number}>"

    def kind(self, number: int) -> Term:
        return f"<{self._letter}k:{number}>"

    def has_partners(self, description: int) -> Term:
        return f"<{self._letter}d:{description}>"

    def kinds_in(self, classes: ClassExpression) -> list[int]:
        return sorted({number for kind in classes.kinds for number in self._covered_by(kind)})

    def _covered_by(self, general: Kind) -> list[int]:
        if general not in self._covered:
            covers = ClassExpression((general,)).covers
            self._covered[general] = [at for at, kind in enumerate(self.kinds) if covers(kind)]
        return self._covered[general]

    def predicates(self, path: PropertyPath) -> tuple[Term, Term]:
        """Those for the whole set and for its parts."""
        number = self._path_numbers[path]
        return f"<{self._letter}w:{number}>", f"<{self._letter}p:{number}>"

    def nodes(self) -> Iterator[tuple[int, Term, Hashable]]:
        """Each entity's wholes and parts."""
        predicates = {path: self.predicates(path) for path in self.paths}
        for (entity, path), values in self.facts.values.items():
            whole, part = predicates[path]
            if len(values) > 1:
                yield entity, whole, tuple(sorted(values))
            for value in values:
                yield entity, part if len(values) > 1 else whole, value

    def triples(self, shared: Mapping[Hashable, Term]) -> Iterator[tuple[Term, Term, Term]]:
        for entity, kind in enumerate(self.kind_of):
            yield self.entity(entity), self.marker, self.kind(kind)
        for entity, predicate, node in self.nodes():
            if node in shared:
                yield self.entity(entity), predicate, shared[node]


@dataclass(frozen=True)
class Workspace:
    graph: WorkGraph
    left: Side
    right: Side

    def kind_sizes(self, side: Side) -> list[int]:
        """The number of entities of each of a side's kinds."""
        sizes = dict(self.graph.select("linkkeys/kind_sizes", marker=side.marker))
        return [int(sizes[side.kind(number)]) for number in range(len(side.kinds))]


def build_workspace(run: Run, left: Facts, right: Facts) -> Workspace:
    space = Workspace(run.work_graph(), Side("left", left), Side("right", right))
    with step("Building the work graph"):
        on_left = {node for _, _, node in space.left.nodes()}
        on_both = {node for _, _, node in space.right.nodes() if node in on_left}
        shared = {node: f"<v:{at}>" for at, node in enumerate(sorted(on_both, key=repr))}
        space.graph.add(space.left.triples(shared))
        space.graph.add(space.right.triples(shared))
    return space


def number_in(node: str) -> int:
    """The number of an entity or a predicate of the work graph, with or without its brackets."""
    return int(node.rstrip(">").partition(":")[2])


def is_whole(predicate: str) -> bool:
    return predicate.partition(":")[0].endswith("w")
