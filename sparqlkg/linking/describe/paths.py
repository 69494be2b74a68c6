"""Describes entities by what they reach along short paths. SPARQL sizes and walks each path."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.linking import tuning
from sparqlkg.linking.describe.ends import Ends
from sparqlkg.linking.describe.entities import (
    NOT_EVIDENCE,
    Entities,
    described_among,
    find_entities,
)
from sparqlkg.linking.describe.rows import Rows
from sparqlkg.model.links import PropertyPath, Step, property_path
from sparqlkg.shared.arrays import Ints, Pairs, distinct, union
from sparqlkg.shared.batching import values_blocks
from sparqlkg.shared.downloads import announce, class_advice
from sparqlkg.shared.path_values import path_values
from sparqlkg.terms import Term

OWN_NAME: PropertyPath = ("(name)",)
"""Stands for the entity's own IRI, where that is wanted as evidence."""


Path = tuple[Step, ...]


@dataclass
class Description:
    entities: Entities
    values: dict[PropertyPath, Rows] = field(default_factory=dict)
    """The literals, and IRIs with no facts of their own, that each entity reaches."""
    neighbours: dict[PropertyPath, list[tuple[int, int]]] = field(default_factory=dict)
    """The other entities that each entity reaches."""
    closeness: dict[PropertyPath, float] = field(default_factory=dict)
    """How much a path's values say about the entity, before any learning. 1 for its own."""
    steps: dict[PropertyPath, Path] = field(default_factory=dict)
    holders: dict[str, list[int] | Ints] = field(default_factory=dict)
    """The entities that have each property."""


@dataclass(frozen=True)
class _Extension:
    path: Path
    rows: int
    fan_out: float
    closeness: float
    onward_closeness: float
    """The closeness of the paths that go one step further."""


def describe_entities(
    run: Run,
    graph: Graph,
    classes: list[Term] | None,
    required: Collection[PropertyPath] = (),
    *,
    use_iris: bool = False,
    has_structure: bool = False,
) -> Description:
    """Walk the graph level by level. The `required` paths are followed whatever their size.

    With `has_structure`, links will spread along the edges, which reach further than paths can.
    So no path repeats a relation, and in a graph with very many none leads through an entity.
    """
    description = _Walk(run, graph, classes, required, has_structure).finish()
    add_own_names(description, required, use_iris=use_iris)
    return description


def add_own_names(
    description: Description, required: Collection[PropertyPath], *, use_iris: bool
) -> None:
    if use_iris or OWN_NAME in required:
        description.values[OWN_NAME] = list(enumerate(description.entities.terms))
        description.closeness[OWN_NAME] = 1.0


class _Walk:
    def __init__(
        self,
        run: Run,
        graph: Graph,
        classes: list[Term] | None,
        required: Collection[PropertyPath],
        has_structure: bool,
    ) -> None:
        self._has_structure = has_structure
        self._run, self._graph, self._classes = run, graph, classes
        self._required = {path[:size] for path in required for size in range(1, len(path) + 1)}
        self._description = Description(find_entities(graph, classes))
        self._ends = Ends([*self._description.entities.terms])
        self._reached: set[int] = set()
        """The codes of each entity with each node that it has reached."""
        self._row_budget = tuning.PATH_ROWS[0]

    def finish(self) -> Description:
        frontier = [_Extension((), 0, 1.0, 1.0, 1.0)]
        while frontier:
            questions = [(each, back) for each in frontier for back in self._directions(each)]
            offers = [each for found in self._run.map(self._offers, questions) for each in found]
            frontier = self._follow(self._affordable(offers))
            relations = self._description.neighbours.keys() & {
                (x,) for x in self._description.holders
            }
            if self._has_structure and len(relations) > tuning.MOST_RELATIONS:
                frontier = [each for each in frontier if self._is_part(each)]
                # Its relations are too many to tell what sort of thing an entity is.
                self._description.holders = {}
        return self._description

    def _is_part(self, start: _Extension) -> bool:
        path = property_path(start.path)
        is_onward = not start.path[0].backwards and path not in self._description.neighbours
        return is_onward or path in self._required

    def _directions(self, start: _Extension) -> tuple[bool, ...]:
        # Forwards and then backwards leads to an entity's siblings, which say little about it.
        may_go_back = len(start.path) < 2 and all(step.backwards for step in start.path)
        name = property_path(start.path)
        is_required = any(path[:-1] == name and path[-1][0] == "^" for path in self._required)
        return (False, True) if may_go_back or is_required else (False,)

    def _offers(self, question: tuple[_Extension, bool]) -> list[_Extension]:
        start, backwards = question
        is_relation = (
            self._has_structure and property_path(start.path) in self._description.neighbours
        )
        offers = []
        for prop, *counts in self._graph.select(
            "linking/steps", steps=start.path, backwards=backwards, classes=self._classes
        ):
            rows, triples, ends, values = map(int, counts)
            path = (*start.path, Step(prop, backwards))
            fan_out = start.fan_out * triples / ends
            is_shared = triples / values >= tuning.SHARED_NODE
            turns_round = path[-2:-1] == (Step(prop, not backwards),)
            repeats = is_relation and start.path[-1].property == prop
            is_useful = prop not in NOT_EVIDENCE and not (turns_round or repeats)
            is_own_fact = len(path) == 1 and not backwards
            if property_path(path) in self._required or (
                is_useful and (is_own_fact or fan_out <= tuning.MOST_FAN_OUT)
            ):
                fade = (
                    tuning.FADE_BACKWARDS
                    if backwards
                    else tuning.FADE_TO_OTHER
                    if is_shared
                    else tuning.FADE_TO_PART
                )
                onward = start.onward_closeness * fade / math.sqrt(triples / ends)
                offers.append(_Extension(path, rows, fan_out, start.onward_closeness, onward))
        return offers

    def _affordable(self, offers: list[_Extension]) -> list[_Extension]:
        """Own facts always, and then the paths that stay closest to their entity."""
        offers.sort(
            key=lambda each: (each.path[-1].backwards, -each.closeness, each.fan_out, each.path)
        )
        own = [each for each in offers if len(each.path) == 1 and not each.path[0].backwards]
        self._row_budget += tuning.PATH_ROWS[1] * sum(each.rows for each in own)
        chosen, room = own, self._row_budget
        for each in offers[len(own) :]:
            if each.rows <= room or property_path(each.path) in self._required:
                chosen.append(each)
                room -= each.rows
        return chosen

    def _follow(self, chosen: list[_Extension]) -> list[_Extension]:
        """Fetch the paths' ends. Returns the paths that are worth another step."""
        groups: dict[tuple[Path, bool], list[Term]] = defaultdict(list)
        for each in chosen:
            groups[each.path[:-1], each.path[-1].backwards].append(each.path[-1].property)
        further = sum(each.rows for each in chosen if len(each.path) > 1 or each.path[0].backwards)
        advice = class_advice(self._graph, has_classes=bool(self._classes))
        announce(self._graph, further, f"They are what the entities lead to. {advice}")
        ends: dict[Path, Pairs] = {}
        for found in self._run.map(self._fetch, groups.items()):
            ends |= found
        # Without classes, the graph has facts only about the entities.
        self._ends.classify(partial(described_among, self._graph) if self._classes else None)
        nothing = union()
        onward = [each for each in chosen if self._keep(each, ends.pop(each.path, nothing))]
        onward.sort(key=lambda each: (-each.rows / each.fan_out, each.path))
        surplus = onward[tuning.MOST_PATHS_A_LEVEL :]
        return onward[: tuning.MOST_PATHS_A_LEVEL] + [
            each for each in surplus if property_path(each.path) in self._required
        ]

    def _fetch(self, group: tuple[tuple[Path, bool], list[Term]]) -> dict[Path, Pairs]:
        (steps, backwards), properties = group
        places = {prop: at for at, prop in enumerate(properties)}
        parts: dict[Path, list[Pairs]] = defaultdict(list)
        walk = {"steps": steps, "backwards": backwards, "classes": self._classes}
        questions = ({**walk, "properties": x} for x in values_blocks(self._graph, properties))
        for entities, numbers, values in path_values(
            self._graph, "linking/path_values", questions, places.__getitem__, entity_column=1
        ):
            owners = np.array(numbers, np.int64)
            pairs, is_wanted = self._ends.pairs(entities, values)
            order = np.flatnonzero(is_wanted)[np.argsort(owners[is_wanted])]
            stops = np.cumsum(np.bincount(owners[order])).tolist()
            for prop, start, stop in zip(properties, [0, *stops], stops, strict=False):
                parts[*steps, Step(prop, backwards)].append(pairs.take(order[start:stop]))
        return {path: union(*own) for path, own in parts.items()}

    def _keep(self, extension: _Extension, ends: Pairs) -> bool:
        """Record what is new about a path, and tell whether it leads further."""
        path, description = property_path(extension.path), self._description
        is_required = path in self._required
        description.steps[path] = extension.path
        if len(path) == 1 and not extension.path[0].backwards:
            description.holders[path[0]] = distinct(ends.left).tolist()
        values, nodes, has_blank = self._ends.divided(ends)
        if values:
            description.values[path] = values
            description.closeness[path] = extension.closeness
        # Inverse properties and cycles lead to the same nodes by many paths.
        new = set(nodes.codes.tolist()).difference(self._reached)
        if not is_required and nodes.size - len(new) >= tuning.ALREADY_REACHED * nodes.size:
            nodes, new = nodes.take(slice(0)), set()
        self._reached |= new
        if nodes.size and (len(path) <= 2 or is_required):
            left, right = nodes.take(nodes.right < len(description.entities))
            if len(left):
                description.neighbours[path] = [*zip(left.tolist(), right.tolist(), strict=True)]
        may_go_on = len(path) < tuning.MOST_STEPS and extension.onward_closeness >= (
            tuning.LEAST_CLOSENESS if len(path) > 1 else tuning.LEAST_CLOSENESS / 3
        )
        return (bool(nodes.size) or has_blank) and (may_go_on or is_required)
