"""A graph's keys, ranges and expressions of depth 1. Keys and ranges are computed once."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from sparqlkg.errors import require_whole
from sparqlkg.expressions.miner import Miner, Rows
from sparqlkg.expressions.ranges import Range, range_of
from sparqlkg.expressions.shape import flat
from sparqlkg.expressions.spool import Spool
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.keys.census import Census, property_sizes
from sparqlkg.keys.scope import Scope
from sparqlkg.keys.search import Border, find_border
from sparqlkg.keys.sets import PropertySet, singles
from sparqlkg.shared.downloads import announce, class_advice
from sparqlkg.terms import Term


@dataclass(frozen=True)
class Settings:
    keys: bool = False
    """Whether to give instantiated keys."""
    complementary: bool = True
    """Whether to give the expressions that are not instantiated keys."""
    diverse: bool = True
    depth: int = 1
    expand: int = 0
    keep_iris: bool = False
    """Whether an expansion comes beside its original, instead of replacing it."""
    max_size: int | None = None
    conditional: bool = False
    """Whether to give instantiated conditional keys."""

    @property
    def is_deep(self) -> bool:
        return self.nesting > 0

    @property
    def nesting(self) -> int:
        """The most inner nodes between the root and a leaf."""
        return self.depth - 1 + self.expand

    def __post_init__(self) -> None:
        require_whole("depth", self.depth, 1, 2)
        require_whole("expand", self.expand)
        require_whole("max-size", self.max_size, 1)


class Catalogue:
    """`only` restricts the properties that are used."""

    def __init__(
        self,
        run: Run,
        graph: Graph,
        spool: Spool,
        settings: Settings,
        only: Collection[Term] | None = None,
    ) -> None:
        self.run, self.graph, self.spool, self.settings = run, graph, spool, settings
        self._sizes, self._only = property_sizes(graph), only
        self._borders: dict[Scope, Border] = {}
        self._ranges: dict[Term, Range] = {}
        self.used: set[Term] = set()
        """The properties of the expressions that were mined."""

    def border(self, scope: Scope) -> Border:
        if scope not in self._borders:
            census = Census(self.graph, scope, self._sizes, self._only)
            self._borders[scope] = find_border(self.run, census, max_size=self.settings.max_size)
        return self._borders[scope]

    def range(self, name: Term) -> Range:
        if name not in self._ranges:
            self._ranges[name] = range_of(self.graph, name)
        return self._ranges[name]

    def mine(
        self,
        scope: Scope,
        entities: Collection[Term] | None,
        *,
        keys: bool,
        complementary: bool,
        conditional: bool = False,
    ) -> int:
        """Put expressions for some members, or for all, on a new shelf of the spool."""
        border, shelf = self.border(scope), self.spool.new_shelf()
        miner = Miner(self.run, border, entities, diverse=self.settings.diverse)

        def put(found: Iterable[tuple[PropertySet, Rows]], is_key: bool) -> None:
            for properties, rows in found:
                shape = flat(border.census.terms(properties), scope.type)
                self.spool.add(shelf, shape, is_key, rows)
                self.used.update(border.census.terms(properties) if rows else ())

        non_keys = [each for each in singles(border.census.everything) if each not in border.keys]
        asked = [*border.keys] * keys + non_keys * complementary
        self._announce(border.census, asked, entities)
        put(miner.instantiated_keys() if keys else (), is_key=True)
        put(miner.instantiated_conditional_keys() if conditional else (), is_key=False)
        put(miner.expressions() if complementary else (), is_key=False)
        return shelf

    def _announce(
        self, census: Census, asked: Iterable[PropertySet], entities: Collection[Term] | None
    ) -> None:
        """There is a row for each instantiated key, and about one expression for each fact."""
        rows = sum(census.support(each) * census.fan_out(each) for each in asked)
        share = 1 if entities is None else len(entities) / max(census.size, 1)
        advice = class_advice(self.graph, has_classes=True)
        announce(self.graph, rows * share, f"They describe {census.scope}. {advice}")
