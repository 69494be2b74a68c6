"""`dedupe`: find the entities that are the same thing, within one graph or several."""

import logging
from typing import Any, Unpack

from sparqlkg.errors import InputError
from sparqlkg.formats import registry
from sparqlkg.formats.links.beside import clusters_beside
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.linking.arguments import Settings, settings_of
from sparqlkg.linking.clustering.collection import Collection, collect
from sparqlkg.linking.clustering.members import clusters_with_reasons
from sparqlkg.linking.clustering.pipeline import cluster
from sparqlkg.linking.known import Files
from sparqlkg.model.clusters import Cluster, Clustering
from sparqlkg.model.linker import Linker
from sparqlkg.model.links import path_text
from sparqlkg.report.clusters import prepare_cluster_review, write_cluster_report
from sparqlkg.shared.arguments import Names
from sparqlkg.shared.gc_pause import no_cycle_collection
from sparqlkg.shared.own_columns import records_of_parts, require_columns, wants_columns
from sparqlkg.shared.parts import open_parts

_log = logging.getLogger(__name__)

_PAGE = ".html"


def dedupe(
    *sources: Source,
    classes: Names = None,
    graph: str | None = None,
    clean: bool = False,
    threshold: float | None = None,
    known: Files = None,
    wrong: Files = None,
    use_iris: bool = False,
    ignore_stated: bool = False,
    linker: FilePath | None = None,
    save_linker: FilePath | None = None,
    with_columns: bool = False,
    scheduler: str | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Clustering:
    """Cluster the entities that are the same thing. No argument but a source is needed.

    With `clean`, each source is free of duplicates, and gives a cluster one entity at most.
    """
    inputs = (sources, known, wrong)
    writers = registry.CLUSTERS.given({_PAGE: write_cluster_report})
    is_beside = wants_columns(output, with_columns=with_columns)
    target = Output[Any](
        output, registry.WITH_COLUMNS if is_beside else writers, (*inputs, linker, save_linker)
    )
    linker_target = Output(save_linker, registry.LINKER, inputs)
    if clean and len(sources) == 1:
        raise InputError(
            "--clean says that each GRAPH is free of duplicates, so it needs two or more."
        )
    with Run(**options) as run, no_cycle_collection():
        settings = settings_of(threshold, "auto", known, wrong, linker, use_iris, ignore_stated)
        if settings.encoder:
            raise InputError("The saved linker needs a sentence encoder, which only link has.")
        run.executor.connect(scheduler)
        parts = open_parts(run, sources, graph, apart=clean)
        collection = collect(run, parts, classes, settings, clean=clean)
        table = records_of_parts(parts, collection.renamed) if is_beside else None
        if table and with_columns:
            require_columns(table)
        result, learned = _clustering(run, collection, settings)
        review = None
        if target.path and target.path.name.lower().endswith(_PAGE):
            review = prepare_cluster_review(run, parts, collection.renamed, result, settings.known)
    for notice in result.notices:
        _log.warning("%s", notice)
    target.write(clusters_beside(result, table) if table else review or result)
    linker_target.write(learned)
    return result


def _clustering(run: Run, collection: Collection, settings: Settings) -> tuple[Clustering, Linker]:
    clusters: tuple[Cluster, ...] = ()
    linker = Linker()
    if collection.side.columns:
        found = cluster(run, collection, settings)
        clusters, linker = clusters_with_reasons(found, collection.known), found.linker
    elif collection.known.size:
        raise InputError("The entities have no values to compare. `merge` applies known links.")
    notices = tuple(
        f"{path_text(path)} is a running number, and was ignored."
        for path in collection.running_numbers
    )
    why_none = "" if clusters else _why_none(collection, settings.threshold)
    return Clustering(clusters, len(collection.side), notices, why_none), linker


def _why_none(collection: Collection, threshold: float) -> str:
    if not len(collection.side):
        return "There are no subjects but blank nodes, classes and properties."
    if not collection.side.columns:
        return "They have no values to compare. If their names tell what they are, add --use-iris."
    return (
        f"No two reached the threshold of {threshold}. "
        "If there are duplicates, lower --threshold, or give a few of them with --known."
    )
