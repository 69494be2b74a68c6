"""What tables of records share, whatever their syntax."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sparqlkg.formats.empty_files import empty_file
from sparqlkg.formats.reading import notice


class Records(NamedTuple):
    """A table as its owner knows it."""

    columns: list[str]
    """Without the id."""
    rows: list[tuple[str, list[str]]]
    """Each row's entity, and its cells."""
    is_nested: bool = False
    """Whether it was flattened."""


class Tally:
    """What a user should hear about a table's rows."""

    def __init__(self, path: Path, *, has_ids: bool, place: str = "on line") -> None:
        self._place = place
        self._path = path
        self._has_ids = has_ids
        self._is_empty = True
        self._ids: set[str] = set()
        self._repeats: list[int] = []
        self._bare: list[int] = []
        self._unnamed: list[int] = []

    def add(self, name: str, line: int, *, has_values: bool) -> None:
        if not has_values:
            self._bare.append(line)
            return
        self._is_empty = False
        if name in self._ids:
            self._repeats.append(line)
        elif name:
            self._ids.add(name)
        elif self._has_ids:
            self._unnamed.append(line)

    def report(self) -> None:
        if self._is_empty:
            cause = "the table holds no values. It needs a header and at least one row."
            raise empty_file(self._path, cause)
        for lines, what, outcome in (
            (self._repeats, "repeat an id", "Rows with one id are one entity"),
            (self._bare, "hold only an id", "They state nothing, and were left out"),
            (self._unnamed, "have no id", "They are named by their number"),
        ):
            if lines:
                notice(
                    self._path,
                    f"{len(lines):,} row(s) {what}, first {self._place} {lines[0]}. {outcome}.",
                )


def joined(values: Sequence[str]) -> str:
    """Several values in one cell."""
    if len(values) == 1:
        return values[0]
    return " | ".join(each.replace("\\", "\\\\").replace("|", "\\|") for each in values)


def unused_name(name: str, taken: Sequence[str]) -> str:
    while name in taken:
        name += "_"
    return name
