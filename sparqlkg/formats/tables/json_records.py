"""JSON records: a key is a property, a list is several values, and an object is a blank node."""

import secrets
from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats import limits
from sparqlkg.formats.reading import notice
from sparqlkg.formats.tables.grid import cell_text
from sparqlkg.formats.tables.id_column import id_column_of, report_missing_id
from sparqlkg.formats.tables.json_documents import Record, records_in
from sparqlkg.formats.tables.records import Records, Tally, joined
from sparqlkg.formats.tables.triple_header import triple_columns
from sparqlkg.formats.tables.triple_table import Triple
from sparqlkg.terms import Term, literal, name_term


def read_json_records(path: Path, table_name: str) -> Iterator[Triple]:
    """A record without an id is named by `table_name` and its number."""
    records, by_line = records_in(path)
    keys = _keys(records)
    report_missing_id(keys, path)
    if triple_columns(keys):
        notice(path, "each object was read as a record. If it is a triple, save the file as CSV.")
    tally = Tally(
        path, has_ids=id_column_of(keys) is not None, place="on line" if by_line else "item"
    )
    # A label must not meet that of another file in the same graph.
    labels = map(f"_:r{secrets.token_hex(8)}n{{}}".format, count())
    for number, (place, name, fields) in enumerate(_named(records, keys, path), 1):
        triples = [*_triples(name_term(name or f"{table_name}#{number}"), fields, labels)]
        if any(len(value) > limits.VALUE for _, _, value in triples):
            raise file_error(path, limits.LONG_VALUE, place if by_line else None)
        tally.add(name, place, has_values=bool(triples))
        yield from triples
    tally.report()


def json_records(path: Path, table_name: str) -> Records:
    """Flat, with a column such as `address.city` for each nested value."""
    records, _ = records_in(path)
    flat: list[tuple[str, dict[str, list[str]]]] = []
    is_nested = False
    for number, (_, name, fields) in enumerate(_named(records, _keys(records), path), 1):
        cells: dict[str, list[str]] = {}
        flat.append((name or f"{table_name}#{number}", cells))
        for keys, text in _leaves(fields, ()):
            cells.setdefault(".".join(keys), []).append(text)
            is_nested = is_nested or len(keys) > 1
    columns = [*dict.fromkeys(column for _, cells in flat for column in cells)]
    rows = [(name, [joined(cells.get(each, [])) for each in columns]) for name, cells in flat]
    return Records(columns, rows, is_nested)


def _keys(records: list[tuple[int, Record]]) -> list[str]:
    return [*dict.fromkeys(key for _, record in records for key in record)]


def _named(
    records: list[tuple[int, Record]], keys: list[str], path: Path
) -> Iterator[tuple[int, str, Record]]:
    """Each record's place, its id, and its other fields."""
    at = id_column_of(keys)
    spellings = [] if at is None else [k for k in keys if _folded(k) == _folded(keys[at])]
    for place, record in records:
        key = next((each for each in spellings if each in record), None)
        ids = [] if key is None else [text for _, text in _leaves(record.pop(key), ())]
        if len(ids) > 1:
            cause = f"a record has {len(ids)} values as its {key}, first {ids[0][:50]!r}."
            raise file_error(path, f"{cause} Name another column with --id-column.")
        yield place, "".join(ids), record


def _folded(key: str) -> str:
    return key.strip().casefold()


def _values(value: object) -> Iterator[str | Record]:
    if isinstance(value, list):
        for each in value:
            yield from _values(each)
    elif isinstance(value, dict):
        yield value
    elif text := cell_text(value).strip():
        yield text.replace("\r\n", "\n").replace("\r", "\n")


def _triples(subject: Term, fields: Record, labels: Iterator[str]) -> Iterator[Triple]:
    for key, values in fields.items():
        for value in _values(values):
            if isinstance(value, str):
                yield subject, _property(key), literal(value)
            elif nested := [*_triples(node := next(labels), value, labels)]:
                yield subject, _property(key), node
                yield from nested


def _leaves(value: object, keys: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str]]:
    for each in _values(value):
        if isinstance(each, str):
            yield keys, each
        else:
            for key, inner in each.items():
                yield from _leaves(inner, (*keys, _name(key)))


def _name(key: str) -> str:
    return key.strip() or "unnamed"


@lru_cache(maxsize=1024)
def _property(key: str) -> Term:
    return name_term(_name(key))
