"""Finds the commands: a module is a command, and a package is a group of them."""

import pkgutil
from importlib import import_module
from types import ModuleType

import typer

from sparqlkg.cli.help import Command
from sparqlkg.cli.options import with_shared_options


def add_commands(app: typer.Typer, package: ModuleType, wanted: str | None = None) -> None:
    """If `wanted` is a command, the others are left out, as it takes time to set each up."""
    every = list(pkgutil.iter_modules(package.__path__))
    for found in [each for each in every if each.name == wanted] or every:
        module = import_module(f"{package.__name__}.{found.name}")
        if found.ispkg:
            group = typer.Typer(help=module.__doc__, no_args_is_help=True, rich_markup_mode=None)
            add_commands(group, module)
            app.add_typer(group, name=found.name)
        else:
            app.command(found.name, cls=Command)(with_shared_options(module.run))
