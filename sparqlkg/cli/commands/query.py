import sys
from functools import partial
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from sparqlkg.cli.display import counted, print_table, say
from sparqlkg.cli.options import Graphs, NamedGraph, Shared
from sparqlkg.cli.streams import print_data

if TYPE_CHECKING:
    from sparqlkg.model.answer import Answer


def run(
    graphs: Graphs,
    sparql: Annotated[
        str,
        Argument(metavar="QUERY", help="The query, a file that holds it, or - for standard input."),
    ],
    graph: NamedGraph = None,
    *,
    shared: Shared,
) -> None:
    """Run one SPARQL query on any source.

    The source's prefixes need no declaration.

    -o writes {ROWS}. For CONSTRUCT and DESCRIBE it writes {TRIPLES}.

    \b
    Example:
      sparqlkg query people.ttl 'SELECT * WHERE { ?s ?p ?o } LIMIT 5'
    """
    from sparqlkg.inspection.query import query

    answer = query(graphs, sparql, graph=graph, output=shared.output, **shared.options)
    shared.show(answer, partial(_show, shared))


def _show(shared: Shared, answer: "Answer") -> None:
    from sparqlkg.formats.inspection.answers import write_rows, write_triples

    if shared.output is not None:
        say(f"{counted(len(answer.terms), 'row')}.")
    elif answer.form == "ASK":
        say(answer.terms[0][0])
    elif answer.form != "SELECT":
        print_data(partial(write_triples, answer))
    elif sys.stdout.isatty() and answer.variables:
        print_table(answer.variables, ([cell or "" for cell in row] for row in answer.rows))
    else:
        write_rows(answer, sys.stdout)
