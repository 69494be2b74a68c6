from functools import partial
from typing import TYPE_CHECKING, Annotated

from typer import Option

from sparqlkg.cli import link_options
from sparqlkg.cli.display import counted, print_section, say
from sparqlkg.cli.options import Classes, NamedGraph, Shared, Sources

if TYPE_CHECKING:
    from sparqlkg.model.clusters import Clustering

_SHOWN_CLUSTERS, _SHOWN_MEMBERS = 8, 4


def run(
    graphs: Sources,
    classes: Classes = None,
    graph: NamedGraph = None,
    clean: Annotated[
        bool,
        Option("--clean", help="Each GRAPH is free of duplicates: a cluster takes one from each."),
    ] = False,
    threshold: Annotated[
        float | None,
        Option(metavar="SHARE", help="The mean chance at which two clusters join. By default 0.5."),
    ] = None,
    known: link_options.KnownLinks = None,
    wrong: link_options.WrongLinks = None,
    use_iris: link_options.UseIris = False,
    ignore_stated: link_options.IgnoreStated = False,
    linker: link_options.SavedLinker = None,
    save_linker: link_options.SaveLinker = None,
    with_columns: link_options.WithColumns = False,
    scheduler: link_options.Scheduler = None,
    *,
    shared: Shared,
) -> None:
    """Cluster the entities that are the same thing.

    It takes one graph or several, and needs no configuration.

    -o writes {CLUSTERS}.

    \b
    Example:
      sparqlkg dedupe members.csv -o clusters.tsv
    """
    from sparqlkg.linking.dedupe import dedupe

    result = dedupe(
        *graphs,
        classes=classes,
        graph=graph,
        clean=clean,
        threshold=threshold,
        known=known,
        wrong=wrong,
        use_iris=use_iris,
        ignore_stated=ignore_stated,
        linker=linker,
        save_linker=save_linker,
        with_columns=with_columns,
        scheduler=scheduler,
        output=shared.output,
        **shared.options,
    )
    shared.show(result, partial(_show, is_written=shared.output is not None))


def _show(result: "Clustering", *, is_written: bool) -> None:
    from sparqlkg.terms import local_name

    entities = counted(result.entities, "entity", "entities")
    if not result.clusters:
        say(f"Found no duplicates among {entities}. {result.why_none}")
        return
    members = sum(len(each.members) for each in result)
    rows = [
        (cluster.number, local_name(each.entity), each.confidence, each.reason)
        for cluster in result.clusters[:_SHOWN_CLUSTERS]
        for each in cluster.members[:_SHOWN_MEMBERS]
    ]
    if not is_written:
        print_section(("cluster", "entity", "confidence", "reason"), rows, members)
    say(
        f"Found {counted(len(result), 'cluster')} with {members:,} of the {entities}, which leaves "
        f"{counted(result.things, 'thing')}. The largest has {len(result.clusters[0].members):,}."
    )
