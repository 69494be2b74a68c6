"""Reads one graph's entities, with their classes and the values at the end of their paths."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from sparqlkg.graph.gateway import Graph
from sparqlkg.linkkeys.forms import Forms
from sparqlkg.linkkeys.settings import Settings
from sparqlkg.model.linkkeys import Kind
from sparqlkg.model.links import PropertyPath, path_text, property_path
from sparqlkg.shared.batching import values_blocks
from sparqlkg.shared.path_values import path_values
from sparqlkg.terms import (
    NAME_START,
    RDF_TYPE,
    Term,
    is_blank,
    name_term,
    spellings,
    text_of,
)

# A path with more values than this for each of its triples runs through a hub.
_HUB_FAN_OUT = 10


@dataclass(frozen=True)
class Route:
    """The paths whose steps have the same directions."""

    backwards: tuple[bool, ...]
    properties: Sequence[Sequence[Term]] | None = None
    """A row for each path. None stands for every single property."""


@dataclass(frozen=True)
class Facts:
    """Entities are known by their place in `entities`."""

    entities: list[Term]
    kinds: list[Kind]
    values: dict[tuple[int, PropertyPath], dict[str, Term]]
    """For an entity and a path: each value as it is compared, and as the graph spells it."""


def every_route(
    graph: Graph, kinds: Sequence[Sequence[Term]], settings: Settings
) -> tuple[list[Route], list[str]]:
    """The routes that the settings ask for, and a notice if a path has too many values."""
    directions = (False, True) if settings.inverses else (False,)
    routes = [Route((backwards,)) for backwards in directions]
    too_large = []
    for backwards in product(directions, repeat=2) if settings.paths else ():
        followed = []
        sizes = graph.select(
            "linkkeys/path_sizes", backwards=backwards, kinds=kinds, rdf_type=RDF_TYPE
        )
        for *properties, rows, edges in sorted(sizes):
            if int(rows) > max(settings.max_pairs // 10, _HUB_FAN_OUT * int(edges)):
                too_large.append(f"{path_text(_path(backwards, properties))} ({int(rows):,})")
            else:
                followed.append(properties)
        routes += _in_blocks(graph, backwards, followed)
    notice = (
        f"These paths of the {graph.label} graph have too many values, and were left out: "
        f"{', '.join(too_large)}. Raise --max-pairs to follow them."
    )
    return routes, [notice] if too_large else []


def routes_of(graph: Graph, paths: Iterable[PropertyPath]) -> list[Route]:
    """The routes that hold just these paths."""
    rows = defaultdict[tuple[bool, ...], list[Sequence[Term]]](list)
    for path in sorted(set(paths)):
        for steps in product(*map(step_readings, path)):
            backwards, properties = zip(*steps, strict=True)
            rows[backwards].append(properties)
    return [route for each in sorted(rows) for route in _in_blocks(graph, each, rows[each])]


def step_readings(step: str) -> list[tuple[bool, Term]]:
    """Each way to read a step, as a direction and a property. A column may be called `^x`."""
    forwards = [(False, term) for term in spellings(step)]
    if not step.startswith("^"):
        return forwards
    backwards = [(True, term) for term in spellings(step[1:])]
    return backwards + forwards if name_term(step[1:]).startswith(NAME_START) else backwards


def read_facts(
    graph: Graph,
    kinds: Sequence[Sequence[Term]],
    routes: Sequence[Route],
    forms: Forms,
    advice: str,
) -> Facts:
    """The facts about the entities that have all classes of one of the `kinds`, where the empty
    kind stands for no class. Without any, about all subjects. `advice` is for a large download."""
    types = defaultdict[Term, set[str]](set)
    values = defaultdict[tuple[Term, PropertyPath], dict[str, Term]](dict)

    def path_of(route: str, first: Term, second: Term) -> PropertyPath:
        """The empty path stands for the entity's classes."""
        return _path(routes[int(route)].backwards, (first, second)) if route else ()

    question = {"kinds": kinds, "routes": routes, "rdf_type": RDF_TYPE}
    for columns in path_values(graph, "linkkeys/facts", [question], path_of, advice=advice):
        for entity, path, value in zip(*columns, strict=True):
            if path:
                forms.add(values[entity, path], value, path[-1])
            else:
                types[entity].update([text_of(value)] if value else [])
    # A blank node without a class only holds other entities' values, and is none itself.
    entities = sorted(entity for entity in types if types[entity] or not is_blank(entity))
    places = {entity: place for place, entity in enumerate(entities)}
    return Facts(
        entities,
        [tuple(sorted(types[entity])) for entity in entities],
        {
            (places[entity], path): held
            for (entity, path), held in values.items()
            if held and entity in places
        },
    )


def with_only(facts: Facts, classes: Collection[Term]) -> Facts:
    """The facts without the classes that the user did not ask about, if they asked about any."""
    wanted = set(map(text_of, classes))
    kinds = [tuple(name for name in kind if name in wanted) for kind in facts.kinds]
    return Facts(facts.entities, kinds, facts.values) if wanted else facts


def _path(backwards: Sequence[bool], properties: Sequence[Term]) -> PropertyPath:
    return property_path(zip(properties, backwards, strict=False))


def _in_blocks(
    graph: Graph, backwards: tuple[bool, ...], rows: Sequence[Sequence[Term]]
) -> Iterator[Route]:
    return (Route(backwards, block) for block in values_blocks(graph, rows))
