"""Which properties a scope's members have, alone and together, and how to query them cheaply."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

from sparqlkg.graph.gateway import Graph
from sparqlkg.keys.scope import Scope
from sparqlkg.keys.sets import Family, PropertySet
from sparqlkg.shared.batching import weighed_batches
from sparqlkg.shared.bitsets import Weights, indices
from sparqlkg.terms import RDF_TYPE, Term

Item = TypeVar("Item")

_WORD_BITS = 48  # sums stay exact in any engine's integers
_BATCH_SETS = 32
_BATCH_ROWS = 30_000


@dataclass(frozen=True)
class Plan:
    """How the macro `rows` in queries/keys/patterns.rq joins a set of properties."""

    scope: Scope
    values: tuple[str, ...]
    """A variable for each property, in the properties' own order."""
    steps: tuple[tuple[Term, str], ...]
    """The properties and their variables, rarest first."""
    members_first: bool
    checks_members: bool


def property_sizes(graph: Graph) -> dict[Term, int]:
    """The triples of each property, if plans can use them: that takes a fixed join order."""
    if not (graph.profile.lateral or graph.profile.substitutes):
        return {}
    return {name: int(size) for name, size in graph.select("keys/properties", scope=None)}


class Census:
    """`sizes` comes from `property_sizes`. `only` restricts the properties that are used."""

    def __init__(
        self,
        graph: Graph,
        scope: Scope,
        sizes: Mapping[Term, int],
        only: Collection[Term] | None = None,
    ) -> None:
        self.graph, self.scope, self._sizes = graph, scope, sizes
        counts = dict(graph.select("keys/properties", scope=scope))
        usable = (name for name in counts if name != RDF_TYPE and (only is None or name in only))
        self.properties = sorted(usable)
        self.everything = (1 << len(self.properties)) - 1
        self._triples = [int(counts[name]) for name in self.properties]
        signatures = self._signatures() if counts else {}
        self.size = sum(signatures.values())
        self.signatures = Family(signatures)
        self._members = Weights([*signatures.values()])
        self._fan_out = [
            triples / max(self.support(1 << index), 1)
            for index, triples in enumerate(self._triples)
        ]

    def _signatures(self) -> dict[PropertySet, int]:
        words = range(len(self.properties) // _WORD_BITS + 1)
        # rdf:type has no bit, but it keeps an instance with no other property in the count.
        masks = {RDF_TYPE: 0} | {name: 1 << at for at, name in enumerate(self.properties)}
        answer = self.graph.iterate(
            "keys/signatures",
            scope=self.scope,
            words=[f"?word{word}" for word in words],
            bits=[f"?bit{word}" for word in words],
            rows=[
                [name, *((mask >> word * _WORD_BITS) % (1 << _WORD_BITS) for word in words)]
                for name, mask in masks.items()
            ],
        )
        return {
            sum(int(row[word + 1]) << word * _WORD_BITS for word in words): int(row[0])
            for row in answer
        }

    def terms(self, properties: PropertySet) -> tuple[Term, ...]:
        return tuple(self.properties[index] for index in indices(properties))

    def support(self, properties: PropertySet) -> int:
        """The number of members that have all these properties."""
        return self._members.total(self.signatures.holding(properties))

    def fan_out(self, properties: PropertySet) -> float:
        """An estimate of the ways in which one entity can instantiate these properties."""
        return math.prod(self._fan_out[index] for index in indices(properties))

    def expected_rows(self, properties: PropertySet) -> float:
        """An estimate of the rows that a query on these properties goes through."""
        scanned = min(self._triples[index] for index in indices(properties))
        return scanned + self.support(properties) * self.fan_out(properties)

    def plan(self, properties: PropertySet) -> Plan:
        variables = {index: f"?value{at}" for at, index in enumerate(indices(properties), 1)}
        order = sorted(variables, key=self._triples.__getitem__)
        in_graph = [self._sizes.get(self.properties[index]) for index in order]
        listable = bool(self.scope.type or self.scope.via)
        members_first = listable and (in_graph[0] or 0) > self.size + self._triples[order[0]]
        # A property that only members have implies membership.
        implied = any(
            size == self._triples[index] for size, index in zip(in_graph, order, strict=True)
        )
        return Plan(
            self.scope,
            values=tuple(variables.values()),
            steps=tuple((self.properties[index], variables[index]) for index in order),
            members_first=members_first,
            checks_members=not (members_first or implied),
        )


def query_batches(items: Iterable[Item], rows_of: Callable[[Item], float]) -> Iterator[list[Item]]:
    """Groups that are worth one query each: many cheap items, or a single costly one."""
    return weighed_batches(((item, rows_of(item)) for item in items), _BATCH_SETS, _BATCH_ROWS)
