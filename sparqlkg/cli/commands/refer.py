from functools import partial
from typing import TYPE_CHECKING, Annotated

from typer import Option

from sparqlkg.cli.display import UNTYPED, counted, print_section, say
from sparqlkg.cli.options import Classes, Graphs, NamedGraph, Shared

if TYPE_CHECKING:
    from sparqlkg.model.expressions import Referred

_SHOWN = 40


def run(
    graphs: Graphs,
    graph: NamedGraph = None,
    classes: Classes = None,
    entity: Annotated[
        str | None,
        Option(
            metavar="ENTITY", help="Only this entity: an IRI, a prefixed or local name, or a label."
        ),
    ] = None,
    with_keys: Annotated[bool, Option("--with-keys", help="Add instantiated keys.")] = False,
    no_diversity: Annotated[
        bool,
        Option("--no-diversity", help="Give all minimal expressions, even if they reuse a fact."),
    ] = False,
    depth: Annotated[
        int, Option(metavar="N", help="1 or 2, which also describes an IRI by its own facts.")
    ] = 1,
    expand: Annotated[
        int, Option(metavar="N", help="Replace IRIs by their instantiated keys, N levels deep.")
    ] = 0,
    max_size: Annotated[
        int | None, Option(metavar="N", help="Give expressions of at most N atoms.")
    ] = None,
    *,
    shared: Shared,
) -> None:
    """Find the descriptions that single out each entity.

    An entity is set apart from the others of its class.

    -o writes {EXPRESSIONS}.

    \b
    Example:
      sparqlkg refer films.ttl --class Film --with-keys -o expressions.jsonl
    """
    from sparqlkg.expressions.command import refer

    result = refer(
        graphs,
        graph=graph,
        classes=classes,
        entity=entity,
        with_keys=with_keys,
        diversity=not no_diversity,
        depth=depth,
        expand=expand,
        max_size=max_size,
        keep=None if shared.json or shared.output or entity else _SHOWN,
        output=shared.output,
        **shared.options,
    )
    shared.show(result, partial(_show, with_keys=with_keys))


def _show(result: "Referred", with_keys: bool) -> None:
    rows = [(each.entity, each.text) for each in result.expressions]
    print_section(("entity", "expression"), rows, result.count)
    print_section(
        ("instances", "identified", "expressions", "class"),
        [
            (each.instances, each.identified, sum(each.sizes.values()), each.name or UNTYPED)
            for each in result.classes
        ],
    )
    say(f"{counted(result.count, 'expression')}.")
    if not with_keys and not result.count:
        say("Expressions that only instantiate a key are left out. --with-keys adds them.")
