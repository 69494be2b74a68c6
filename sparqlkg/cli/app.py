"""The entry point. It finds the commands, and turns every failure into a message and a status."""

import atexit
import gc
import os
import signal
import sys
from typing import Annotated

import typer

from sparqlkg.cli import commands
from sparqlkg.cli.display import printable
from sparqlkg.cli.streams import drop_unwritten, prepare_streams, tell
from sparqlkg.cli.tree import add_commands
from sparqlkg.errors import InputError, SparqlkgError

_INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 500_000


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"sparqlkg {version('sparqlkg')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Link and refine RDF knowledge graphs with rules that a person can read.

    `sparqlkg COMMAND --help` gives a command's options.

    \b
    Examples:
      sparqlkg describe people.ttl
      sparqlkg link left.ttl right.ttl -o links.tsv
    """


def build_app(command: str | None = None) -> typer.Typer:
    app = typer.Typer(
        callback=_root,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    add_commands(app, commands, command)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Without `arguments` it reads the command line, and takes the process to be its own."""
    if arguments is None:
        # The cycle collector would scan all modules again and again, and once more at the exit.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    prepare_streams()
    # Ending a run by a signal cleans up as Ctrl-C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        words = sys.argv[1:] if arguments is None else arguments
        build_app(words[0] if words else None)(arguments, prog_name="sparqlkg")
    except (KeyboardInterrupt, SystemExit) as stop:
        if getattr(stop, "code", _INTERRUPTED) != _INTERRUPTED:
            raise
        tell("Interrupted.")
        os._exit(_INTERRUPTED)  # an embedded query cannot be cancelled, so wait for none
    except InputError as error:
        _fail(str(error), 2)
    except SparqlkgError as error:
        _fail(str(error), 1)
    except MemoryError:
        _fail("Out of memory. Put the graph on disk with `sparqlkg load`, or pick a class.", 1)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _fail(f"{place}{error.strerror or error}.", 1)
    except Exception as error:
        if os.environ.get("SPARQLKG_DEBUG"):
            raise
        _fail(
            f"This is a fault in sparqlkg ({type(error).__name__}: {error}). "
            "Run again with SPARQLKG_DEBUG=1, and report what that prints.",
            1,
        )
    finally:
        signal.signal(signal.SIGTERM, previous)
        drop_unwritten()


def _fail(message: str, status: int) -> None:
    tell(f"Error: {printable(message)}")
    sys.exit(status)
