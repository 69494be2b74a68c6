"""Makes docs/commands.md from the Typer app.

It reads the parameters and not the printed help, whose layout changes with Typer's version.
"""

import inspect
import re
import textwrap
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import typer

from scripts.manual.markdown import prose, table
from sparqlkg.cli.app import build_app
from sparqlkg.cli.options import Shared

INTRODUCTION = """\
# Command reference

`scripts/docs` generates this page from the commands' help. `sparqlkg COMMAND --help` prints the
same, `sparqlkg --version` prints the version, and `sparqlkg --install-completion` sets up tab
completion for your shell.

Results go to standard output, and progress and notices to standard error.

| Exit status | Meaning |
|---|---|
| 0 | Done |
| 1 | A failure, such as a server's |
| 2 | Bad usage or input |
| 130 | Interrupted |"""
_HEADER = ("Argument", "Meaning", "Default")
_SHARED = {field.name for field in fields(Shared)}


def all_commands() -> dict[str, Any]:
    """Each command by its words, such as `link` or `embed train`."""
    return dict(sorted(_leaves(typer.main.get_command(build_app()), ())))


def function_name(command: str) -> str:
    return command.replace(" ", "_")


def _leaves(group: Any, words: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from _leaves(command, (*words, name))
        else:
            yield " ".join((*words, name)), command


def page() -> str:
    commands = all_commands()
    options = [{*map(_row, _shared(command))} for command in commands.values()]
    everywhere = [
        row
        for row in map(_row, _shared(next(iter(commands.values()))))
        if all(row in own for own in options)
    ]
    index = (
        (f"[`{name}`](#{name.replace(' ', '-')})", next(_help(command)))
        for name, command in commands.items()
    )
    parts = [INTRODUCTION, table(("Command", "Does"), index)]
    parts += ["## Options of every command", table(_HEADER, everywhere)]
    for name, command in commands.items():
        arguments = [_spelling(each) for each in command.params if not _is_option(each)]
        own = [each for each in command.params if _row(each) not in everywhere]
        usage = " ".join(("sparqlkg", name, *arguments, "[OPTIONS]"))
        parts += [f"## {name}", f"`{usage}`", *_help(command), *_tables(own)]
    return "\n\n".join(parts) + "\n"


def _tables(parameters: list[Any]) -> Iterator[str]:
    """A table for each heading that the help has."""
    groups: dict[str | None, list[Any]] = {}
    for each in parameters:
        groups.setdefault(each.rich_help_panel, []).append(each)
    for heading, members in groups.items():
        if heading:
            yield f"{prose(heading)}:"
        yield table(_HEADER, map(_row, members))


def _shared(command: Any) -> list[Any]:
    return [each for each in command.params if each.name in _SHARED]


def _is_option(parameter: Any) -> bool:
    return parameter.param_type_name == "option"


def _help(command: Any) -> Iterator[str]:
    for paragraph in inspect.cleandoc(command.help).split("\n\n"):
        if paragraph.startswith("\b"):  # Typer's mark for lines that keep their breaks
            text = re.sub(r"^\x08\n(Examples?:\n)?", "", paragraph)
            kind = "sh needs=data" if paragraph.startswith("\b\nExample") else "text"
            yield f"```{kind}\n{textwrap.dedent(text)}\n```"
        else:
            yield prose(paragraph)


def _spelling(parameter: Any) -> str:
    value = parameter.metavar or parameter.name.upper()
    if not _is_option(parameter):
        return value
    flags = ", ".join([*sorted(parameter.opts, key=len), *parameter.secondary_opts])
    return flags if parameter.is_flag else f"{flags} {value}"


def _row(parameter: Any) -> tuple[str, str, str]:
    default = parameter.default
    if parameter.required:
        shown = "required"
    elif isinstance(default, bool):
        shown = "on" if default else ""
    else:
        shown = "" if default is None else f"`{default}`"
    return f"`{_spelling(parameter)}`", prose(parameter.help or ""), shown
