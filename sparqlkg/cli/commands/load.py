from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from sparqlkg.cli.display import counted, say
from sparqlkg.cli.options import FILES, Shared

if TYPE_CHECKING:
    from sparqlkg.model.inspection import Loaded


def run(
    files: Annotated[list[str], Argument(metavar="FILE...", help=f"{FILES}.")],
    store: Annotated[Path, Option(metavar="DIR", help="The store folder to make or add to.")],
    *,
    shared: Shared,
) -> None:
    """Put files into a store folder on disk.

    Any command takes the folder in place of a file. A load that fails changes nothing.

    -o writes {PLAIN}.

    \b
    Examples:
      sparqlkg load people.ttl places.nt.gz --store my-store
      sparqlkg load dumps/ --store my-store
    """
    from sparqlkg.inspection.load import load

    shared.show(load(files, store=store, output=shared.output, **shared.options), _show)


def _show(result: "Loaded") -> None:
    for name in result.skipped:
        say(f"Skipped {name}, which the store has already read.")
    say(f"{result.store} holds {counted(result.triples, 'triple')}.")
