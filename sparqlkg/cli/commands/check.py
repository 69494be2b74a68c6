from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit

from sparqlkg.cli.display import counted, print_table, say
from sparqlkg.cli.options import NamedGraph, Shared

if TYPE_CHECKING:
    from sparqlkg.model.checking import ServerCheck

_DEFAULT_GRAPHS = {
    "only": "the only graph",
    "separate": "separate from the named graphs",
    "union": "includes the named graphs, with each triple once",
    "repeating": "repeats a triple for each graph that has it, so name a graph",
    "with settings": "includes the server's own settings, so name a graph",
    "empty": "empty",
    "unknown": "unknown, as the server did not answer the queries that would tell",
}
_TRUST = {
    "yes": "Can be trusted",
    "with --graph": "Can be trusted with --graph",
    "unknown": "Could not be checked in full",
    "no": "Cannot be trusted",
}


def run(
    source: Annotated[str, Argument(metavar="URL", help="The query address of an endpoint.")],
    graph: NamedGraph = None,
    *,
    shared: Shared,
) -> None:
    """Check which commands can be trusted on an endpoint.

    It only reads. It asks small queries with known answers, on inline data and on a sample of the
    graph. The exit status is 1 unless all commands pass.

    -o writes {SERVER_CHECK}.

    \b
    Examples:
      sparqlkg check http://localhost:3030/ds/query
      sparqlkg check http://localhost:5820/people --engine stardog --graph urn:staff
    """
    from sparqlkg.checking.command import check

    result = check(source, graph=graph, output=shared.output, **shared.options)
    shared.show(result, _show)
    if {"no", "unknown"} & set(result.commands.values()):
        raise Exit(1)


def _show(result: "ServerCheck") -> None:
    limit = (
        f"none up to {result.rows_asked:,}" if result.row_limit is None else f"{result.row_limit:,}"
    )
    place = f"<{result.sampled_graph}>" if result.sampled_graph else "the default graph"
    right = sum(each.outcome == "right" for each in result.forms)
    say(f"Engine:         {result.engine}")
    say(f"Limit on rows:  {limit}")
    say(f"Default graph:  {_DEFAULT_GRAPHS[result.default_graph]}")
    say(f"Sample:         {counted(result.sampled_triples, 'triple')} of {place}")
    say(f"Forms of query: {right} of {len(result.forms)} answered rightly")
    if others := [each for each in result.forms if each.outcome != "right"]:
        say()
        print_table(
            ("outcome", "form", "template", "detail"),
            ((each.outcome, each.form, each.template, each.detail) for each in others),
        )
    say()
    for trust, title in _TRUST.items():
        if names := [name for name, each in result.commands.items() if each == trust]:
            say(f"{title}: {', '.join(names)}")
