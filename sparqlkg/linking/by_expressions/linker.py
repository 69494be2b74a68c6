"""`link --method expressions` and `--method keys`."""

from itertools import chain
from pathlib import Path

from sparqlkg.expressions.catalogue import Catalogue, Settings
from sparqlkg.expressions.grafting import Expressions
from sparqlkg.expressions.spool import Spool
from sparqlkg.formats import registry
from sparqlkg.formats.keys.confidences import read_confidences
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.keys.scope import Scope, scopes_of
from sparqlkg.linking.by_expressions.comparison import Comparison
from sparqlkg.linking.by_expressions.in_place import join_in_place
from sparqlkg.linking.by_expressions.mapping import map_schemas
from sparqlkg.linking.by_expressions.matching import match
from sparqlkg.linking.by_expressions.target import Extent, Target
from sparqlkg.linking.by_expressions.voting import vote
from sparqlkg.model.links import Link
from sparqlkg.progress import step
from sparqlkg.shared.downloads import class_advice
from sparqlkg.shared.meeting import CannotMeetError
from sparqlkg.shared.selection import Selection
from sparqlkg.terms import Term


def link_by_expressions(
    run: Run,
    left: Graph,
    right: Graph,
    *,
    left_classes: list[Term] | None = None,
    right_classes: list[Term] | None = None,
    use_keys: bool = False,
    use_expressions: bool = True,
    conditional: bool = False,
    diversity: bool = True,
    compare: str = Comparison.kind,
    min_similarity: float = Comparison.threshold,
    mapping: FilePath | None = None,
    confidences: FilePath | None = None,
    depth: int = 1,
    expand: int = 0,
    max_size: int | None = None,
) -> list[Link]:
    """Mine the left graph's expressions, match them in the right graph, and link by vote.

    `mapping` is a file of property and class pairs. `confidences` is read if it exists, and is
    written again with what this run adds.
    """
    comparison = Comparison(compare, min_similarity)
    settings = Settings(
        use_keys,
        use_expressions,
        depth=depth,
        expand=expand,
        keep_iris=True,
        max_size=max_size,
        diverse=diversity,
        conditional=conditional,
    )
    store = Output(confidences, registry.CONFIDENCES, [mapping])
    saved = None
    if store.path is not None:
        saved = read_confidences(store.path) if store.path.exists() else {}
    sides = [Selection(left, left_classes), Selection(right, right_classes)]
    schemas = map_schemas(run, sides, None if mapping is None else Path(mapping))
    with Spool() as spool:
        catalogue = Catalogue(run, left, spool, settings, schemas.properties)
        scopes = [*map(Scope, left_classes)] if left_classes else scopes_of(left, None)
        advice = class_advice(right, has_classes=bool(right_classes))
        try:
            joined = join_in_place(catalogue, scopes, sides[1], schemas, comparison)
        except CannotMeetError as cause:
            mined = [Expressions(catalogue, scope) for scope in scopes]
            extent = Extent(None, settings.nesting, f"{cause.sentence} {advice}")
        else:
            mined = [Expressions(catalogue, x, own) for x, own in joined.left.items() if own]
            extent = Extent(joined.right, 0, advice)
        with step("Matching expressions"):
            target = Target(run, sides[1], schemas.only(catalogue.used), comparison, extent)
            links = vote(match(run, target, chain.from_iterable(mined)), saved)
    store.write(saved or {})
    return links
