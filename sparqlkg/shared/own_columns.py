"""The user's own rows, for a result that is written beside them."""

from collections.abc import Mapping, Sequence

from sparqlkg.errors import InputError
from sparqlkg.formats import registry
from sparqlkg.formats.graph_files import graph_files_in, records_of
from sparqlkg.formats.links.beside import stacked
from sparqlkg.formats.output import FilePath
from sparqlkg.formats.reading import unreported
from sparqlkg.formats.tables.records import Records
from sparqlkg.graph.sources import Source, file_of, flatten
from sparqlkg.shared.parts import Part
from sparqlkg.terms import Term, text_of


def wants_columns(output: FilePath | None, *, with_columns: bool) -> bool:
    """A workbook always has them."""
    name = str(output).lower()
    fits = name.endswith(tuple(registry.WITH_COLUMNS)) and not name.endswith(".sssom.tsv")
    if with_columns and not fits:
        raise InputError(f"--with-columns needs -o with {registry.WITH_COLUMNS.listed()}.")
    return with_columns or name.endswith(".xlsx")


def own_records(source: Source) -> Records:
    """Of a source that the run has opened. Only its record tables have any."""
    with unreported():
        files = graph_files_in(filter(None, map(file_of, flatten(source))))
    return stacked(records_of(files))


def records_of_parts(parts: Sequence[Part], renamed: Sequence[Mapping[Term, Term]]) -> Records:
    """`renamed` has each part's new names for the rows whose ids another table has too."""
    tables = []
    for part, names in zip(parts, renamed, strict=True):
        table = own_records(part.table or [])
        new = {text_of(old): text_of(name) for old, name in names.items()}
        tables.append(table._replace(rows=[(new.get(name, name), row) for name, row in table.rows]))
    return stacked(tables)


def require_columns(*tables: Records) -> None:
    if not any(table.columns for table in tables):
        raise InputError("--with-columns needs a table of records, and no source is one.")
