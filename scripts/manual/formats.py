"""Makes docs/formats.md from the registry of formats."""

from collections.abc import Iterable, Iterator
from typing import Any

from scripts.manual.markdown import table
from sparqlkg.formats import registry
from sparqlkg.formats.entries import Readers, Writers

INTRODUCTION = """\
# File formats

`scripts/docs` generates this page from the registry of formats. [Sources](sources.md) says how each
is read. Rule files and queries may have any name, as their content tells the format."""


def page() -> str:
    entries = vars(registry).values()
    read = (
        row for each in entries if isinstance(each, Readers) and each.kind for row in _read(each)
    )
    written = (_written(each) for each in entries if isinstance(each, Writers))
    parts = (
        INTRODUCTION,
        "## Input",
        "Where several formats have one extension, the content decides.",
        table(("Files of", "Format", "Extensions"), read),
        "## Output",
        table(("Command", "Writes"), sorted(written)),
    )
    return "\n\n".join(parts) + "\n"


def _read(readers: Readers[Any]) -> Iterator[tuple[str, str, str]]:
    by_name: dict[str, list[str]] = {}
    for each in readers.accepted:
        by_name.setdefault(each.name, []).extend(each.extensions)
    for at, (name, extensions) in enumerate(by_name.items()):
        yield "" if at else readers.kind.capitalize(), name, _code(extensions)


def _written(writers: Writers[Any]) -> tuple[str, str]:
    formats = (
        _code(each.extensions) + (f" ({each.name})" if each.name else "")
        for each in writers.formats
    )
    return _code(writers.kind.split(", ")), ", ".join(formats)


def _code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in dict.fromkeys(names))
