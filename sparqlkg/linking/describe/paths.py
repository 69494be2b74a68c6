"""Describes entities by what they reach along short paths. SPARQL sizes and walks each path."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.linking import tuning
from sparqlkg.linking.describe.entities import (
    NOT_EVIDENCE,
    Entities,
    described_among,
    find_entities,
)
from sparqlkg.model.links import PropertyPath, Step, property_path
from sparqlkg.shared.batching import values_blocks
from sparqlkg.shared.downloads import announce, class_advice
from sparqlkg.terms import UNNAMEABLE, Term, is_iri

OWN_NAME: PropertyPath = ("(name)",)
"""Stands for the entity's own IRI, where that is wanted as evidence."""


Path = tuple[Step, ...]


@dataclass
class Description:
    entities: Entities
    values: dict[PropertyPath, list[tuple[int, Term]]] = field(default_factory=dict)
    """The literals, and IRIs with no facts of their own, that each entity reaches."""
    neighbours: dict[PropertyPath, list[tuple[int, int]]] = field(default_factory=dict)
    """The other entities that each entity reaches."""
    closeness: dict[PropertyPath, float] = field(default_factory=dict)
    """How much a path's values say about the entity, before any learning. 1 for its own."""
    steps: dict[PropertyPath, Path] = field(default_factory=dict)
    holders: dict[str, list[int]] = field(default_factory=dict)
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
    if use_iris or OWN_NAME in required:
        description.values[OWN_NAME] = list(enumerate(description.entities.terms))
        description.closeness[OWN_NAME] = 1.0
    return description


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
        # Whether the graph has facts about an IRI. Without classes, only the entities have any.
        self._is_described = dict.fromkeys(self._description.entities.terms, True)
        self._reached: set[tuple[int, Term]] = set()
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
        ends: dict[Path, set[tuple[int, Term]]] = {}
        for found in self._run.map(self._fetch, groups.items()):
            ends |= found
        if self._classes:
            iris = {value for pairs in ends.values() for _, value in pairs if is_iri(value)}
            iris -= self._is_described.keys()
            described = described_among(self._graph, iris)
            self._is_described |= {each: each in described for each in iris}
        onward = [each for each in chosen if self._keep(each, ends.pop(each.path, set()))]
        onward.sort(key=lambda each: (-each.rows / each.fan_out, each.path))
        surplus = onward[tuning.MOST_PATHS_A_LEVEL :]
        return onward[: tuning.MOST_PATHS_A_LEVEL] + [
            each for each in surplus if property_path(each.path) in self._required
        ]

    def _fetch(
        self, group: tuple[tuple[Path, bool], list[Term]]
    ) -> dict[Path, set[tuple[int, Term]]]:
        (steps, backwards), properties = group
        index = self._description.entities.index
        ends: dict[Term, set[tuple[int, Term]]] = defaultdict(set)
        for block in values_blocks(self._graph, properties):
            for prop, entity, value in self._graph.iterate(
                "linking/path_values",
                steps=steps,
                backwards=backwards,
                properties=block,
                classes=self._classes,
            ):
                if entity in index:
                    # A blank node's label is arbitrary. Only its presence matters.
                    ends[prop].add((index[entity], "" if value.startswith(UNNAMEABLE) else value))
        return {(*steps, Step(prop, backwards)): pairs for prop, pairs in ends.items()}

    def _keep(self, extension: _Extension, ends: set[tuple[int, Term]]) -> bool:
        """Record what is new about a path, and tell whether it leads further."""
        path, entities = property_path(extension.path), self._description.entities
        is_required = path in self._required
        self._description.steps[path] = extension.path
        nodes = {end for end in ends if self._is_described.get(end[1])}
        if len(path) == 1 and not extension.path[0].backwards:
            self._description.holders[path[0]] = sorted({entity for entity, _ in ends})
        has_blank = any(not value for _, value in ends)
        if values := sorted(end for end in ends - nodes if end[1]):
            self._description.values[path] = values
            self._description.closeness[path] = extension.closeness
        # Inverse properties and cycles lead to the same nodes by many paths.
        if not is_required and len(nodes & self._reached) >= tuning.ALREADY_REACHED * len(nodes):
            nodes = set()
        self._reached |= nodes
        if len(path) <= 2 or is_required:
            index = entities.index
            if neighbours := sorted((one, index[other]) for one, other in nodes if other in index):
                self._description.neighbours[path] = neighbours
        may_go_on = len(path) < tuning.MOST_STEPS and extension.onward_closeness >= (
            tuning.LEAST_CLOSENESS if len(path) > 1 else tuning.LEAST_CLOSENESS / 3
        )
        return (bool(nodes) or has_blank) and (may_go_on or is_required)
