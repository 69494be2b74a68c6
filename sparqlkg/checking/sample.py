"""A few entities of a graph with all their facts, chosen so that joins among them have results."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from sparqlkg.checking.values import value_of
from sparqlkg.graph.gateway import Graph
from sparqlkg.terms import RDF_TYPE, Term, is_iri, is_literal

Triple = tuple[Term, Term, Term]

_MOST_ROWS = 900
_EACH_WAY = 8
_SEARCHED_TRIPLES = 50_000
_TRUTH = {"true": "1", "false": "0"}


@dataclass(frozen=True)
class Sample:
    entities: Sequence[Term]
    triples: Sequence[Triple] = ()
    shared: Term = RDF_TYPE
    """A property on which entities share values."""
    other: Term = RDF_TYPE
    """Another property of those entities."""


def take_sample(graph: Graph, row_limit: int | None) -> Sample:
    """It has no entity if the graph begins with none that is named and small enough."""
    room = min(_MOST_ROWS, row_limit - 1) if row_limit else _MOST_ROWS
    first = sorted(graph.select("check/first_facts", limit=room))
    holders = graph.select("check/blank_holders", triples=_SEARCHED_TRIPLES, limit=2)
    starts = [*(entity for (entity,) in holders), *_alike(first), *(row[0] for row in first)]
    starts = _named(starts)[: 2 * _EACH_WAY]
    neighbours = _named(value for _, _, value in _fetch(graph, starts, room // 2).triples)
    sample = _fetch(graph, _named([*starts, *neighbours[: 4 * _EACH_WAY]]), room)
    return Sample(sample.entities, sample.triples, *_properties(sample.triples))


def _named(terms: Iterable[Term]) -> list[Term]:
    return list(dict.fromkeys(filter(is_iri, terms)))


def _alike(facts: Iterable[Sequence[Term]]) -> list[Term]:
    """Entities that share a value, for each property in turn."""
    holders = defaultdict[tuple[Term, Term], list[Term]](list)
    for entity, prop, value in facts:
        holders[prop, value].append(entity)
    pairs = defaultdict[Term, list[list[Term]]](list)
    for (prop, _), entities in holders.items():
        if len(entities) > 1:
            pairs[prop].append(entities[:2])
    turns = zip_longest(*pairs.values(), fillvalue=())
    return [entity for turn in turns for pair in turn for entity in pair]


def _fetch(graph: Graph, candidates: Sequence[Term], room: int) -> Sample:
    if not candidates:
        return Sample(())
    sizes = {
        each: int(size) for each, size in graph.select("check/sizes", sample=Sample(candidates))
    }
    chosen: list[Term] = []
    for entity in candidates:
        if 0 < sizes.get(entity, 0) <= room and len(chosen) < 3 * _EACH_WAY:
            chosen.append(entity)
            room -= sizes[entity]
    facts = defaultdict[Term, set[Triple]](set)
    for entity, prop, value, inner, inner_value in (
        graph.select("check/sample", sample=Sample(chosen)) if chosen else ()
    ):
        facts[entity].add((value, inner, inner_value) if inner else (entity, prop, value))
    entities = _unambiguous({entity: facts[entity] for entity in chosen})
    return Sample(entities, sorted({triple for entity in entities for triple in facts[entity]}))


def _unambiguous(facts: dict[Term, set[Triple]]) -> list[Term]:
    """Entities among which no value is spelled in two ways, as stores rightly differ on that."""
    kept, spellings = list[Term](), set[Term]()
    for entity, triples in facts.items():
        joined = spellings | {value for _, _, value in triples if is_literal(value)}
        if len({_TRUTH.get(each, each) for each in map(value_of, joined)}) == len(joined):
            kept.append(entity)
            spellings = joined
    return kept


def _properties(triples: Sequence[Triple]) -> tuple[Term, Term]:
    """A class has too many instances to be looked up for each entity, so it is the last choice."""
    named = [triple for triple in triples if is_iri(triple[0])]
    if not named:
        return RDF_TYPE, RDF_TYPE
    holders = Counter((prop, value) for _, prop, value in named)
    sharing = Counter(prop for (prop, _), number in holders.items() if number > 1)
    uses = Counter(prop for _, prop, _ in named)
    shared = max(uses, key=lambda prop: (prop != RDF_TYPE, sharing[prop], uses[prop], prop))
    subjects = {entity for entity, prop, _ in named if prop == shared}
    # The more values it has, the better it tells those entities apart.
    beside = {
        (prop, value) for entity, prop, value in named if entity in subjects and prop != shared
    }
    variety = Counter(prop for prop, _ in beside if prop != RDF_TYPE)
    return shared, max(sorted(variety), key=variety.__getitem__, default=RDF_TYPE)
