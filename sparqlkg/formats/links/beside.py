"""Links and clusters beside the columns of the tables that they came from."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TextIO

from sparqlkg.formats.output import write_table
from sparqlkg.formats.tables.records import Records, joined, unused_name
from sparqlkg.model.clusters import Clustering
from sparqlkg.model.links import Link

Table = Sequence[Sequence[object]]

SIDES = ("left: ", "right: ")
"""What the names of the two tables' columns begin with."""


def write_csv(table: Table, stream: TextIO, delimiter: str = ",") -> None:
    stream.write("\ufeff")  # without it, Excel takes the text for a code page
    write_table(table, stream, delimiter)


def write_tsv(table: Table, stream: TextIO) -> None:
    write_csv(table, stream, "\t")


def stacked(tables: Sequence[Records]) -> Records:
    """One below the other, with the columns of one name together."""
    if len(tables) == 1:
        return tables[0]
    columns = [*dict.fromkeys(name for table in tables for name in table.columns)]
    rows = []
    for table in tables:
        places = [[at for at, own in enumerate(table.columns) if own == name] for name in columns]
        for entity, cells in table.rows:
            rows.append((entity, [joined([cells[at] for at in each]) for each in places]))
    return Records(columns, rows)


def links_beside(links: Iterable[Link], left: Records, right: Records) -> Table:
    """Each left row with its partners, in the table's order, and then the right rows with none."""
    header = ["left", "right", "confidence", "reason"]
    for side, table in zip(SIDES, (left, right), strict=True):
        header += [side + name for name in table.columns]
    return [header, *_link_rows([*links], left, right)]


def _link_rows(links: list[Link], left: Records, right: Records) -> Iterator[list[object]]:
    no_left, no_right = ([""] * len(table.columns) for table in (left, right))
    partners: dict[str, list[Link]] = {}
    for link in links:
        partners.setdefault(link.left, []).append(link)
    right_rows = _by_entity(right)
    in_table = {entity for entity, _ in left.rows}
    others = [(entity, no_left) for entity in partners if entity not in in_table]
    for entity, cells in (*left.rows, *others):
        if entity not in partners:
            yield [entity, None, None, None, *cells, *no_right]
        for link in partners.get(entity, ()):
            for theirs in right_rows.get(link.right, [no_right]):
                yield [entity, link.right, link.confidence, link.reason, *cells, *theirs]
    linked = {link.right for link in links}
    for entity, cells in right.rows:
        if entity not in linked:
            yield [None, entity, None, None, *no_left, *cells]


def clusters_beside(clustering: Clustering, table: Records) -> Table:
    """The rows of each cluster together, and then those with no duplicate, in the table's order."""
    header, *members = clustering.table_rows()
    own = [str(name) for name in header]
    by_entity = _by_entity(table)
    together = (
        [*member, *cells]
        for member in members
        for cells in by_entity.get(str(member[1]), [[""] * len(table.columns)])
    )
    clustered = {member[1] for member in members}
    alone = (
        [None, name, None, None, *cells] for name, cells in table.rows if name not in clustered
    )
    return [[*own, *(unused_name(name, own) for name in table.columns)], *together, *alone]


def _by_entity(table: Records) -> dict[str, list[list[str]]]:
    """Several rows may have one id."""
    rows: dict[str, list[list[str]]] = {}
    for entity, cells in table.rows:
        rows.setdefault(entity, []).append(cells)
    return rows
