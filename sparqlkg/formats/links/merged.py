"""The merged graph as RDF, or as a table with a row for each thing."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import TextIO

from sparqlkg.formats.output import write_table
from sparqlkg.formats.tables.records import joined, unused_name
from sparqlkg.model.merging import Merged
from sparqlkg.terms import Term, datatype_of, is_literal, literal, text_of

_IDS = "merged_ids"


def write_triples(merged: Merged, stream: TextIO) -> None:
    for subject, prop, value in merged.triples:
        stream.write(f"{subject} {prop} {_in_full(value)} .\n")


def _in_full(term: Term) -> Term:
    """N-Triples has no short form for a number or a truth value."""
    is_short = is_literal(term) and not term.startswith('"')
    return literal(term, datatype=datatype_of(term)) if is_short else term


def write_records(merged: Merged, stream: TextIO, columns: Sequence[str], delimiter: str) -> None:
    own = (unused_name(name, columns) for name in ("id", _IDS))
    write_table([(*own, *columns), *_rows(merged, columns)], stream, delimiter)


def _rows(merged: Merged, columns: Sequence[str]) -> Iterator[list[str]]:
    for subject, facts in groupby(merged.triples, key=itemgetter(0)):
        name, cells = text_of(subject), dict[str, list[str]]()
        for _, prop, value in facts:
            cells.setdefault(text_of(prop), []).append(text_of(value))
        ids = joined([name, *merged.names.get(name, ())])
        yield [name, ids, *(joined(cells.get(each, [])) for each in columns)]
