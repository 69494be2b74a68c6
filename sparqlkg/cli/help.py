"""The layout of a command's help: its arguments, then its options under headings."""

import re
from collections import defaultdict
from typing import Any

from typer.core import TyperArgument, TyperCommand

from sparqlkg.formats import registry

_OWN = "Options"
EVERY_COMMAND = "Options of every command"
ENDPOINTS = "Options for endpoints"


def with_formats(text: str) -> str:
    """`{LINKS}` stands for the formats that the registry has under that name."""
    return re.sub(r"\{([A-Z_]+)\}", lambda name: getattr(registry, name[1]).listed(), text)


class Command(TyperCommand):
    """An option's heading is its `rich_help_panel`, which Typer heeds only when it draws boxes."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(name for name, _ in self._arguments())]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = defaultdict(list)
        sections["Arguments"] = self._arguments()
        for each in self.get_params(ctx):
            if not isinstance(each, TyperArgument) and (record := each.get_help_record(ctx)):
                heading = getattr(each, "rich_help_panel", None) or _OWN
                sections[EVERY_COMMAND if "--help" in each.opts else heading].append(record)
        last = (EVERY_COMMAND, ENDPOINTS)
        for heading in sorted(sections, key=lambda heading: heading in last):
            if sections[heading]:
                with formatter.section(heading):
                    formatter.write_dl(sections[heading], col_max=24)

    def _arguments(self) -> list[tuple[str, str]]:
        arguments = (each for each in self.params if isinstance(each, TyperArgument))
        return [(_spelled(each), each.help or "") for each in arguments]


def _spelled(argument: TyperArgument) -> str:
    name = argument.metavar or str(argument.name).upper()
    return name if argument.required else f"[{name}]"
