"""The header that names a table's columns as the parts of a triple."""

from collections.abc import Iterable, Iterator

from sparqlkg.formats.tables.delimited import Row

_NAMES = (
    ("subject", "head", "source", "from"),
    ("predicate", "relation", "relationship", "property"),
    ("object", "tail", "target", "to", "value"),
)


def triple_columns(header: list[str]) -> list[int] | None:
    """The places of the subject, the relation and the object, if each is named once."""
    names = [cell.lower().removeprefix("#").strip() for cell in header]
    places = [[at for at, name in enumerate(names) if name in part] for part in _NAMES]
    return [at for (at,) in places] if all(len(each) == 1 for each in places) else None


def is_triples_header(cells: list[str]) -> bool:
    return len(cells) == 3 and triple_columns(cells) is not None


def in_triple_order(header: list[str], rows: Iterable[Row]) -> Iterator[Row]:
    """The rows below such a header, each with its subject, relation and object first."""
    columns = triple_columns(header[:3]) or []
    for line, cells in rows:
        if cells != header:  # files that were joined repeat it
            yield line, [cells[at] for at in columns] + cells[3:] if len(cells) > 2 else cells
