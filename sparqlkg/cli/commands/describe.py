from typing import TYPE_CHECKING

from sparqlkg.cli.display import counted, print_table, say
from sparqlkg.cli.options import Graphs, NamedGraph, Shared

if TYPE_CHECKING:
    from sparqlkg.model.inspection import Description


def run(graphs: Graphs, graph: NamedGraph = None, *, shared: Shared) -> None:
    """List a graph's classes and properties, with counts.

    -o writes {DESCRIPTION}.

    \b
    Example:
      sparqlkg describe people.ttl
    """
    from sparqlkg.inspection.describe import describe

    shared.show(describe(graphs, graph=graph, output=shared.output, **shared.options), _show)


def _show(result: "Description") -> None:
    say(
        f"{counted(result.triples, 'triple')} about {counted(result.subjects, 'subject')}, "
        f"of which {result.untyped_subjects:,} {'has' if result.untyped_subjects == 1 else 'have'} "
        "no class."
    )
    if result.classes:
        say()
        print_table(("instances", "class"), ((size, name) for name, size in result.classes.items()))
    say()
    print_table(
        ("triples", "subjects", "values", "property"),
        (
            (each.triples, each.subjects, each.values, name)
            for name, each in result.properties.items()
        ),
    )
