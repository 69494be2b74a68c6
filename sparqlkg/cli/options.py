"""The arguments and options that commands share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar, cast

from typer import Argument, Option

from sparqlkg.cli.display import reporting, say
from sparqlkg.cli.help import ENDPOINTS, EVERY_COMMAND, with_formats
from sparqlkg.cli.streams import print_data, printing

if TYPE_CHECKING:
    from sparqlkg.formats.entries import Result
    from sparqlkg.graph.run import RunOptions

FILES = "RDF files, tables, folders of them, or - for standard input"
_SOURCE = "an RDF file, a table, a folder of them, - for standard input, a store or an endpoint"
_CLASS = "an IRI, a prefixed name or a local name"

Graphs = Annotated[
    list[str],
    Argument(metavar="GRAPH...", help=f"{FILES}. Or else one store folder, or an endpoint's URL."),
]
Sources = Annotated[
    list[str], Argument(metavar="GRAPH...", help=f"One graph or several, each {_SOURCE}.")
]
Left = Annotated[str, Argument(metavar="LEFT", help=f"One graph: {_SOURCE}.")]
Right = Annotated[str, Argument(metavar="RIGHT", help="The other graph.")]
NamedGraph = Annotated[str | None, Option("--graph", metavar="IRI", help="Read this named graph.")]
LeftGraph = Annotated[str | None, Option(metavar="IRI", help="Read this named graph of LEFT.")]
RightGraph = Annotated[str | None, Option(metavar="IRI", help="Read this named graph of RIGHT.")]
Classes = Annotated[
    list[str] | None,
    Option("--class", metavar="CLASS", help=f"Only this class: {_CLASS}. Repeat it for several."),
]
LeftClasses = Annotated[
    list[str] | None,
    Option(metavar="CLASS", help=f"Only this class of LEFT: {_CLASS}. Repeat it for several."),
]
RightClasses = Annotated[
    list[str] | None,
    Option(metavar="CLASS", help="Only this class of RIGHT. Repeat it for several."),
]


def choice(*values: str, **settings: Any) -> Any:
    """An option whose values the shell can complete. The library refuses any other."""

    def starting_with(incomplete: str) -> list[str]:
        return [value for value in values if value.startswith(incomplete)]

    return Option(metavar="NAME", autocompletion=starting_with, **settings)


_common = partial(Option, rich_help_panel=EVERY_COMMAND)
_remote = partial(Option, rich_help_panel=ENDPOINTS)


Shown = TypeVar("Shown", bound="Result")


@dataclass(frozen=True)
class Shared:
    """The options that every command takes."""

    output: Annotated[
        Path | None,
        _common(
            "--output",
            "-o",
            metavar="FILE",
            help="Write the result. The extension picks the format.",
        ),
    ] = None
    json: Annotated[bool, _common("--json", help="Print one JSON document, and nothing else.")] = (
        False
    )
    strict: Annotated[
        bool, _common("--strict", help="Refuse a faulty file, rather than repair it and say so.")
    ] = False
    id_column: Annotated[
        list[str] | None,
        _common(
            metavar="COLUMN",
            help="The column that names a table's rows, if not `id`. Repeat it for several tables.",
        ),
    ] = None
    encoding: Annotated[
        str | None,
        _common(
            metavar="CODEPAGE",
            help="The encoding of files that are not Unicode, such as cp1251. By default detected.",
        ),
    ] = None
    tables: Annotated[
        str | None,
        choice(
            "triples",
            "records",
            help="triples or records: the rows of a table that can be read as either.",
            rich_help_panel=EVERY_COMMAND,
        ),
    ] = None
    show_sparql: Annotated[
        bool, _common("--show-sparql", help="Print each query on standard error.")
    ] = False
    trace: Annotated[
        Path | None, _common(metavar="DIR", help="Save each query as a .rq file in this folder.")
    ] = None
    workers: Annotated[
        int | None,
        _common(metavar="N", help="Queries or parts at once. By default one a core, up to 8."),
    ] = None
    cache: Annotated[
        Path | None, _common(metavar="DIR", help="Keep answers here, so that a later run resumes.")
    ] = None
    cache_tag: Annotated[
        str | None,
        _remote(
            metavar="TEXT", help="The version of the data for --cache, in place of a checksum."
        ),
    ] = None
    engine: Annotated[
        str | None,
        _remote(
            metavar="NAME", help="The endpoint's engine, such as stardog. By default detected."
        ),
    ] = None
    timeout: Annotated[
        float | None, _remote(metavar="SECONDS", help="How long an endpoint may take for a query.")
    ] = None
    reasoning: Annotated[
        bool, _remote("--reasoning", help="Count what Stardog, GraphDB or RDF4J infers, too.")
    ] = False
    work_endpoint: Annotated[
        str | None,
        _remote(metavar="URL", help="Keep the work graph on this server, in its own named graph."),
    ] = None

    @property
    def options(self) -> "RunOptions":
        given = {
            name: value for name, value in vars(self).items() if name not in ("output", "json")
        }
        return cast("RunOptions", given)

    def show(self, result: Shown, for_people: Callable[[Shown], None]) -> None:
        """Print a result: as JSON if that was asked for, and else for people."""
        from sparqlkg.formats.output import write_result

        with printing():
            if self.json:
                print_data(partial(write_result, result))
                return
            for_people(result)
            if self.output is not None:
                say(f"Wrote {self.output}.")


def with_shared_options(run: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's parameter `shared` by the options that it stands for."""
    shared = dict(inspect.signature(Shared).parameters)
    own = [each for each in inspect.signature(run).parameters.values() if each.name != "shared"]
    if not any(each.annotation is Left or each.annotation is Sources for each in own):
        del shared["work_endpoint"]  # only work across graphs builds a work graph

    def command(**arguments: Any) -> None:
        values = Shared(**{name: arguments.pop(name) for name in shared})
        with reporting(live=not values.show_sparql):
            run(**arguments, shared=values)

    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*own, *shared.values())]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    command.__doc__ = with_formats(run.__doc__ or "")
    return command
