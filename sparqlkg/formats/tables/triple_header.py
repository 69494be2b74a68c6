"""The header that names a table's columns as the parts of a triple."""

import re
from collections.abc import Iterable, Iterator

from sparqlkg.formats.tables.delimited import Row, unquoted

_NAMES = (
    ("subject", "head", "source", "from", "subj", "s"),
    ("predicate", "relation", "relationship", "property", "pred", "rel", "p"),
    ("object", "tail", "target", "to", "value", "obj", "o"),
)
_PART = {name: part for part, names in enumerate(_NAMES) for name in names}
# Letters and stumps also name measurements and entities, so they count only as a set.
_SHORT = ({"s", "p", "o"}, {"subj", "pred", "obj"}, {"subj", "rel", "obj"})
_ALL_SHORT = set[str]().union(*_SHORT)
_NUMBERING = re.compile(r"|unnamed: ?\d+|(?:fact|triple|edge|row)?[ _]?(?:id|index|no|number)")


def _name(cell: str) -> str:
    return unquoted(cell.strip()).lower().removeprefix("#").strip()


def triple_columns(header: list[str]) -> list[int] | None:
    """The places of the subject, the relation and the object, if each is named once."""
    names = [*map(_name, header)]
    ignored = _ALL_SHORT - next((each for each in _SHORT if each <= {*names}), set())
    parts = [None if name in ignored else _PART.get(name) for name in names]
    if all(parts.count(part) == 1 for part in range(3)):
        return [parts.index(part) for part in range(3)]
    return None


def further_columns(header: list[str]) -> list[str]:
    """The names of a triples header's other columns."""
    columns = triple_columns(header) or []
    return [cell for at, cell in enumerate(header) if at not in columns]


def numbers_rows(column: str) -> bool:
    """Whether it is the name of a data frame's index, or of a fact's id."""
    return bool(_NUMBERING.fullmatch(_name(column)))


def in_triple_order(header: list[str], rows: Iterable[Row]) -> Iterator[Row]:
    """The rows below such a header, each with its subject, relation and object first.

    Files that were joined repeat the header, each in its own spelling and order.
    """
    columns, names = triple_columns(header) or [], {*map(_name, header)}
    for line, cells in rows:
        if len(cells) <= max(columns):
            yield line, [cells[at] if at < len(cells) else "" for at in columns]
        elif _name(cells[columns[1]]) in _PART and (again := _as_header(cells, names)):
            columns = again
        else:
            rest = [cell for at, cell in enumerate(cells) if at not in columns]
            yield line, [cells[at] for at in columns] + rest


def _as_header(cells: list[str], first: set[str]) -> list[int] | None:
    """`s p o` may be a triple, unless the first header was the same."""
    columns = triple_columns(cells)
    short = {_name(cells[at]) for at in columns or ()} & _ALL_SHORT
    return columns if short <= first else None
