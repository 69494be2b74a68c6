"""A large table of records is its own description, so it need not go through a store."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from sparqlkg.formats.files.conversion import converted
from sparqlkg.formats.files.folders import holds_files
from sparqlkg.formats.files.places import place_of
from sparqlkg.formats.graph_files import is_record_table
from sparqlkg.formats.reading import is_stream
from sparqlkg.formats.tables.record_table import RecordColumn, record_columns
from sparqlkg.graph.run import Run
from sparqlkg.graph.sources import Source, file_of, flatten
from sparqlkg.linking import tuning
from sparqlkg.linking.describe.entities import NOT_EVIDENCE, STATED, Entities
from sparqlkg.linking.describe.paths import Description
from sparqlkg.linking.describe.rows import CodedRows
from sparqlkg.model.links import Step, property_path
from sparqlkg.progress import step
from sparqlkg.shared.arguments import Names
from sparqlkg.shared.arrays import Ints, distinct
from sparqlkg.shared.selection import Selection, open_selection
from sparqlkg.terms import Term, plain_literals


def open_side(run: Run, label: str, source: Source, graph: str | None, classes: Names) -> Selection:
    """For the automatic linker. A run whose queries are inspected loads every table."""
    path, *others = [*map(file_of, flatten(source))] or [None]
    is_plain = not (others or graph or classes or run.is_inspected)
    if is_plain and path and (size := _size_of(path)) >= tuning.LARGE_TABLE:
        run.executor.expect(2 * size // tuning.BYTES_A_CELL, "sparqlkg.linking.pipeline")
        return Selection(run.open_later(path, label), None, path)
    return open_selection(run, label, source, graph, classes)


def _size_of(path: Path) -> int:
    """That of a table of records as text, and 0 for anything else."""
    if is_stream(path) or holds_files(path) or not is_record_table(path):
        return 0
    table = converted(path)
    return (table.place if table else place_of(path)).stat().st_size


def describe_table(path: Path) -> Description:
    """Just what `describe_entities` finds in the table's graph."""
    with step(f"Reading {path}"):
        names, columns = record_columns(path)
    order = np.array(sorted(range(len(names)), key=names.__getitem__))
    terms = np.array(names, object)[order]
    is_new = np.append(True, terms[1:] != terms[:-1])
    entities = Entities(
        terms[is_new].tolist(), [()] * int(is_new.sum()), {prop: [] for prop in STATED}
    )
    by_property: dict[Term, list[CodedRows]] = defaultdict(list)
    owners = np.cumsum(is_new) - 1
    while columns:
        column = columns.pop()
        if column.property not in NOT_EVIDENCE and len(rows := _rows(column, order, owners)):
            by_property[column.property].append(rows)
    description = Description(entities)
    for prop, own in sorted(by_property.items()):
        rows, steps = own[0], (Step(prop, False),)
        if len(own) > 1 or not np.diff(rows.entities).all():  # a repeated name or id
            rows = CodedRows.of(sorted({row for each in own for row in each}))
        name = property_path(steps)
        description.values[name], description.closeness[name] = rows, 1.0
        description.steps[name], description.holders[name[0]] = steps, distinct(rows.entities)
    return description


def _rows(column: RecordColumn, order: Ints, owners: Ints) -> CodedRows:
    codes = np.frombuffer(column.codes, np.int64)[order]
    is_filled = codes > 0
    return CodedRows.renumbered(owners[is_filled], codes[is_filled], plain_literals(column.cells))
