from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from sparqlkg.cli.display import counted, print_section, say
from sparqlkg.cli.options import NamedGraph, Shared, Sources

if TYPE_CHECKING:
    from sparqlkg.model.merging import Merged

_SHOWN = 20


def run(
    graphs: Sources,
    links: Annotated[
        list[Path],
        Option(metavar="FILE", help="What `link` or `dedupe` wrote. Repeat it for several."),
    ],
    graph: NamedGraph = None,
    *,
    shared: Shared,
) -> None:
    """Make one graph, with one name for each cluster or linked pair.

    It keeps every fact and an owl:sameAs to each old name, and lists the conflicts.

    -o writes {MERGED}.

    \b
    Example:
      sparqlkg merge left.ttl right.ttl --links links.tsv -o merged.ttl
    """
    from sparqlkg.merging.command import merge

    result = merge(*graphs, links=links, graph=graph, output=shared.output, **shared.options)
    shared.show(result, partial(_show, is_written=shared.output is not None))


def _show(result: "Merged", *, is_written: bool) -> None:
    from sparqlkg.terms import local_name

    rows = [
        (local_name(each.entity), local_name(each.property), " | ".join(each.values))
        for each in result.conflicts[:_SHOWN]
    ]
    header = ("entity", "property", "conflicting values")
    print_section(header, rows, len(result.conflicts), "--json gives")
    members = len(result.names) + sum(map(len, result.names.values()))
    say(
        f"Merged {counted(members, 'entity', 'entities')} into {len(result.names):,}, with "
        f"{counted(len(result.conflicts), 'conflict')}. "
        f"The result has {counted(len(result.triples), 'triple')}."
        + ("" if is_written else " -o FILE writes it.")
    )
