"""The values that entities have for an attribute."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat

import numpy as np

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.model.rules import MeasuredRule
from sparqlkg.rules.numeric.attributes import Attribute
from sparqlkg.rules.statistics import Statistics
from sparqlkg.shared.arrays import Floats, Ints
from sparqlkg.terms import Term, is_blank, text_of


class ValueSets:
    """An entity has a set of values. Equal sets share a number, and numbers follow their order."""

    def __init__(self, rows: Iterable[Sequence[Term]]) -> None:
        """A row is an entity and a number, which is empty if the literal could not be read."""
        found: dict[Term, set[float]] = defaultdict(set)
        for entity, text in rows:
            if text and math.isfinite(value := float(text_of(text))):
                found[entity].add(value)
        owned = {entity: tuple(sorted(values)) for entity, values in found.items()}
        numbers = {members: index for index, members in enumerate(sorted(set(owned.values())))}
        self._numbers = {entity: numbers[members] for entity, members in owned.items()}
        self._members = np.array([value for each in numbers for value in each], np.float64)
        self._starts = np.cumsum([0, *map(len, numbers)])

    @property
    def has_blank_nodes(self) -> bool:
        return any(map(is_blank, self._numbers))

    def among(self, entities: Sequence[Term]) -> tuple[Floats, Ints, Ints]:
        """The members of these entities' sets, where each set starts, and each one's set or -1."""
        numbers = np.fromiter(map(self._numbers.get, entities, repeat(-1)), np.intp)
        used = np.unique(numbers[numbers >= 0])
        lengths = self._starts[used + 1] - self._starts[used]
        starts = np.concatenate([[0], np.cumsum(lengths)])
        places = np.arange(starts[-1]) + np.repeat(self._starts[used] - starts[:-1], lengths)
        return self._members[places], starts, np.where(numbers < 0, -1, used.searchsorted(numbers))


def shared_values(
    run: Run,
    graph: Graph,
    statistics: Statistics,
    attributes: Mapping[MeasuredRule, set[Attribute]],
) -> dict[Attribute, ValueSets]:
    """The attributes that cost less to fetch once and whole than with each parent's examples."""
    demand = Counter[Attribute]()
    for parent, own in attributes.items():
        for each in own:
            demand[each] += min(parent.measures.pca_body_size, statistics.size(each.relation))
    wanted = sorted(each for each, rows in demand.items() if rows > statistics.size(each.relation))
    fetched = run.map(
        lambda each: ValueSets(graph.select("rules/attribute_values", attribute=each)), wanted
    )
    # A blank node has another label in the answer that holds the examples.
    return {
        each: sets for each, sets in zip(wanted, fetched, strict=True) if not sets.has_blank_nodes
    }
