from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Annotated

from typer import Option

from sparqlkg.cli.display import counted, print_table, say, say_more
from sparqlkg.cli.options import Classes, Graphs, NamedGraph, Shared

if TYPE_CHECKING:
    from sparqlkg.model.keys import ClassKeys, Keys

_SHOWN_ROWS = 20


def run(
    graphs: Graphs,
    graph: NamedGraph = None,
    classes: Classes = None,
    exceptions: Annotated[
        int, Option(metavar="N", help="Let up to N entities clash on a key, and list them.")
    ] = 0,
    conditional: Annotated[
        bool, Option("--conditional", help="Also find keys that hold under a condition.")
    ] = False,
    min_support: Annotated[
        float | None,
        Option(
            metavar="N|SHARE",
            help="Entities that a conditional key must cover, or below 1 a share of the class. "
            "By default 0.05, and at least 2 entities.",
        ),
    ] = None,
    max_size: Annotated[
        int | None, Option(metavar="N", help="Try sets of at most N properties.")
    ] = None,
    *,
    shared: Shared,
) -> None:
    """Find the properties that identify each class's entities.

    -o writes {KEYS}.

    \b
    Example:
      sparqlkg keys people.ttl --class Person --exceptions 4
    """
    from sparqlkg.keys.command import keys

    result = keys(
        graphs,
        graph=graph,
        classes=classes,
        exceptions=exceptions,
        conditional=conditional,
        min_support=min_support,
        max_size=max_size,
        output=shared.output,
        **shared.options,
    )
    shared.show(result, _show)


def _show(result: "Keys") -> None:
    for at, each in enumerate(result.classes):
        if at:
            say()
        _show_class(each)


def _show_class(found: "ClassKeys") -> None:
    counts = [counted(found.instances, "instance"), counted(len(found.keys), "minimal key")]
    if found.conditional_keys is not None:
        counts.append(counted(len(found.conditional_keys), "conditional key"))
    counts.append(counted(len(found.non_keys), "maximal non-key"))
    say(f"{found.name or 'Untyped subjects'}: {', '.join(counts)}")
    _table(("support", "key"), [(key.support, _names(key.properties)) for key in found.keys])
    duplicates = {
        group: _names(key.properties) for key in reversed(found.keys) for group in key.clashes
    }
    _table(
        ("same values of", "likely duplicates"),
        [
            (duplicates[group], ", ".join(group))
            for group in dict.fromkeys(group for key in found.keys for group in key.clashes)
        ],
    )
    _table(
        ("support", "conditional key", "where"),
        [
            (
                key.support,
                _names(key.properties),
                ", ".join(f"{_names([name])} = {value}" for name, value in key.conditions.items()),
            )
            for key in found.conditional_keys or ()
        ],
    )
    _table(("maximal non-key",), [(_names(non_key),) for non_key in reversed(found.non_keys)])


def _names(properties: Iterable[str]) -> str:
    from sparqlkg.terms import local_name

    return ", ".join(map(local_name, properties))


def _table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    if rows:
        say()
        print_table(header, rows[:_SHOWN_ROWS])
        say_more(len(rows) - _SHOWN_ROWS)
