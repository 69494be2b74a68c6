"""`refer`: descriptions that single out each entity."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Unpack

from sparqlkg.errors import InputError, require_whole
from sparqlkg.expressions.catalogue import Catalogue, Settings
from sparqlkg.expressions.grafting import Expressions
from sparqlkg.expressions.ranges import classes_of
from sparqlkg.expressions.rendering import Renderer
from sparqlkg.expressions.shape import Found, filled, size_of, vocabulary_of
from sparqlkg.expressions.spool import Spool
from sparqlkg.formats import registry
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.keys.scope import Scope, scopes_of
from sparqlkg.model.expressions import ClassExpressions, Expression, Referred
from sparqlkg.progress import step
from sparqlkg.shared.arguments import Names
from sparqlkg.shared.batching import batches
from sparqlkg.shared.entities import resolve_entity
from sparqlkg.shared.labels import Labels
from sparqlkg.terms import Term, is_blank, text_of

_BATCH = 5_000


def refer(
    *sources: Source,
    graph: str | None = None,
    classes: Names = None,
    entity: str | None = None,
    with_keys: bool = False,
    diversity: bool = True,
    depth: int = 1,
    expand: int = 0,
    max_size: int | None = None,
    keep: int | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Referred:
    """Find the minimal expressions that hold for one instance of a class, and for no other.

    Expressions stream to `output`. The result has their counts, and the first `keep` of them: by
    default all if there is no `output`, and else none.
    """
    settings = Settings(
        keys=with_keys, diverse=diversity, depth=depth, expand=expand, max_size=max_size
    )
    require_whole("keep", keep)
    target = Output(output, registry.EXPRESSIONS, sources)
    with Run(**options) as run, Spool() as spool:
        opened = run.open(sources, graph)
        scopes, entities = scopes_of(opened, classes), None
        if entity is not None:
            term = resolve_entity(opened, entity, objects=False)
            scopes, entities = _scopes_around(opened, term, scopes), {term}
        catalogue = Catalogue(run, opened, spool, settings)
        # Every class is mined before any is written, so that a search that explodes fails early.
        mined = {scope: Expressions(catalogue, scope, entities) for scope in scopes}
        stream = _Stream(catalogue, mined, 0 if keep is None and output is not None else keep)
        if output is None:
            stream.skim()
        target.write(stream)
    return Referred(tuple(stream.classes), tuple(stream.kept))


def _scopes_around(graph: Graph, entity: Term, scopes: list[Scope]) -> list[Scope]:
    """Those scopes that the entity belongs to."""
    classes = classes_of(graph, [entity])[entity]
    own = [scope for scope in scopes if (scope.type in classes if classes else not scope.type)]
    if not own:
        actual = ", ".join(sorted(text_of(each) for each in classes if not is_blank(each)))
        raise InputError(
            f"{text_of(entity)} is in none of the classes searched. "
            f"Its named classes are: {actual or 'none'}."
        )
    return own


class _Stream:
    """Puts expressions into words as they pass, counts them, and keeps the first few."""

    def __init__(
        self, catalogue: Catalogue, mined: dict[Scope, Expressions], keep: int | None
    ) -> None:
        self._catalogue, self._mined, self._keep = catalogue, mined, keep
        self._labels = Labels(catalogue.run)
        self.classes: list[ClassExpressions] = []
        self.kept: list[Expression] = []

    def __iter__(self) -> Iterator[Expression]:
        return self._rendered(self._counted())

    def skim(self) -> None:
        """Count all, but put into words only those that are kept."""
        found = self._counted()
        deque(self._rendered(islice(found, self._keep)), maxlen=0)
        deque(found, maxlen=0)

    def _counted(self) -> Iterator[Found]:
        for scope, expressions in self._mined.items():
            sizes, identified, last = Counter[int](), 0, None
            instances = self._catalogue.border(scope).census.size
            with step(f"Listing the expressions of {scope}", instances) as advance:
                for found in expressions:
                    sizes[size_of(found.shape)] += 1
                    if found.entity != last:
                        identified, last = identified + 1, found.entity
                        advance(1)
                    yield found
            if instances:
                name, by_size = scope.type and text_of(scope.type), dict(sorted(sizes.items()))
                self.classes.append(ClassExpressions(name, instances, identified, by_size))

    def _rendered(self, found: Iterator[Found]) -> Iterator[Expression]:
        graph = self._catalogue.graph
        for batch in batches(found, _BATCH):
            renderer = Renderer(self._labels.of(graph, _terms_of(batch)), graph.named_graph)
            for entity, shape, leaves, is_key in batch:
                text, query = renderer.phrase(shape, leaves), renderer.query(shape, leaves)
                atoms = filled(shape, leaves)
                expression = Expression(entity, shape.type, atoms, is_key, text, query)
                if self._keep is None or len(self.kept) < self._keep:
                    self.kept.append(expression)
                yield expression


def _terms_of(batch: list[Found]) -> Iterable[str]:
    for shape in {found.shape for found in batch}:
        yield from vocabulary_of(shape)
    for found in batch:
        yield from found.leaves
