"""Reads clusters as links: from the first member of each to every other."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats.links.link_cells import parse_confidence
from sparqlkg.formats.output import unguard_cell
from sparqlkg.formats.tables.delimited import Row
from sparqlkg.model.links import Verdict
from sparqlkg.terms import name_in

_COLUMN_NAMES = {
    "cluster": ("cluster", "clusterid"),
    "entity": ("entity", "id", "recordid", "uniqueid", "record", "entityid", "member"),
    "confidence": ("confidence",),
}


def cluster_columns(header: list[str]) -> dict[str, int] | None:
    """The column of each role, if this is the header of a table of clusters."""
    names = [re.sub(r"[\s_.#-]", "", cell).lower() for cell in header]
    columns = {
        role: names.index(known[0])
        for role, spellings in _COLUMN_NAMES.items()
        if (known := [name for name in spellings if name in names])
    }
    # Ours may go on with the user's columns, which can have any name.
    is_links = {"left", "right"} <= set(names) and names[:2] != ["cluster", "entity"]
    return columns if {"cluster", "entity"} <= columns.keys() and not is_links else None


def read_cluster_rows(header: Row, rows: list[Row], path: Path) -> Iterator[Verdict]:
    """A row with no cluster is an entity that has no duplicate."""
    columns = cluster_columns(header[1]) or {}
    homes: dict[str, str] = {}
    clusters: dict[str, list[tuple[str, float]]] = {}
    for line, cells in rows:
        if cells == header[1]:
            # Both parts would number their clusters from 1.
            raise file_error(path, "a second table starts here. Give each its own file.", line)
        row = {role: cells[at] if at < len(cells) else "" for role, at in columns.items()}
        if not row["entity"]:
            raise file_error(path, "this row names no entity.", line)
        entity, cluster = name_in(unguard_cell(row["entity"])), row["cluster"]
        if cluster and homes.setdefault(entity, cluster) != cluster:
            cause = f"{entity} is in two clusters, {homes[entity]} and {cluster}."
            raise file_error(path, cause, line)
        if cluster:
            confidence = parse_confidence(row.get("confidence"), path, line)
            clusters.setdefault(cluster, []).append((entity, confidence))
    for members in clusters.values():
        yield from _from_the_first(members)


def read_cluster_record(members: object, path: Path, line: int | None) -> Iterator[Verdict]:
    found = []
    for member in members if isinstance(members, list) else [None]:
        match member:
            case {"entity": str(entity), **rest} if entity.strip():
                stated = str(rest.get("confidence", ""))
                found.append((name_in(entity), parse_confidence(stated, path, line)))
            case _:
                raise file_error(path, 'each of the "members" needs the string "entity".', line)
    return _from_the_first(found)


def _from_the_first(members: Iterable[tuple[str, float]]) -> Iterator[Verdict]:
    first, *others = [*dict(members).items()] or [("", 0.0)]
    return (Verdict(first[0], entity, True, sure, in_cluster=True) for entity, sure in others)
