"""Finds the records in JSON: an array of objects, perhaps under a key, or one on each line."""

import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sparqlkg.errors import file_error
from sparqlkg.formats.empty_files import empty_file
from sparqlkg.formats.files.places import part_of
from sparqlkg.formats.files.text import blocks_of, content_extension, open_text, read_head
from sparqlkg.formats.reading import notice
from sparqlkg.formats.syntax.json_text import parse_json
from sparqlkg.formats.tables.id_column import id_column_of

Record = dict[str, Any]

_START = re.compile(r'\s*(?:\{|\[\s*[\[{"\d\]-])')
_KEY = re.compile(r'(?<!\\)"([^"\\\n]*)"\s*:')
_KEYWORDS = {"@id", "@type", "@graph", "@value"}
_FIRST_LINE = re.compile(r"\s*\{.*\}[^\S\n]*(?:\n\s*(?P<next>\{)?|\Z)")
_WANTED = "Records are an array of objects, which may be under a key, or an object on each line."


def is_plain_json(path: Path) -> bool:
    """JSON-LD has a context, or else IRIs as its keys."""
    head = read_head(path)
    if part_of(path) is not None:
        return True
    if not _START.match(head):
        return False
    keys = set(_KEY.findall(head))
    plain = {key for key in keys if not key.startswith("@") and ":" not in key}
    has_iris = any(":" in key for key in keys)
    if keys and (not plain or (has_iris and keys & _KEYWORDS)):
        return False
    with open_text(path, quiet=True) as text:
        return not any('"@context"' in block for block in blocks_of(text))


def records_in(path: Path) -> tuple[list[tuple[int, Record]], bool]:
    """Each record with its place, and whether that is its line and not its number."""
    with open_text(path, newline=None) as stream:
        text = stream.read().replace("\n\ufeff", "\n")
    if not text.strip():
        raise empty_file(path, "the file holds no records.")
    first = _FIRST_LINE.match(text)
    if first and part_of(path) is None and (first["next"] or content_extension(path) != ".json"):
        lines = ((at, line) for at, line in enumerate(text.split("\n"), 1) if line.strip())
        parsed = ((at, parse_json(line, path, at, as_text=True)) for at, line in lines)
        return [(at, _record(each, path, at, "this line")) for at, each in parsed], True
    items = enumerate(_array(parse_json(text, path, as_text=True), path), 1)
    return [(at, _record(each, path, None, f"item {at}")) for at, each in items], False


def _record(item: object, path: Path, line: int | None, place: str) -> Record:
    if item is None:
        return {}
    if not isinstance(item, dict):
        raise file_error(path, f"{place} is no object. {_WANTED}", line)
    if "@context" in item:
        raise file_error(path, f"{place} is JSON-LD. Put it in an array, in a .jsonld file.", line)
    return item


def _array(document: object, path: Path) -> list[object]:
    part = part_of(path)
    if isinstance(document, list) and part is None:
        return document
    arrays = dict(_arrays(document, ""))
    listed = ", ".join(map(repr, arrays)) or "none"
    if part is not None:
        if part not in arrays:
            raise file_error(path, f"no array of records has this key. The keys are {listed}.")
        return arrays[part]
    if len(arrays) > 1:
        example = shlex.quote(f"{path}#{next(iter(arrays))}")
        cause = f"{len(arrays)} keys hold records: {listed}. Name one, as in {example}."
        raise file_error(path, cause)
    fields = document if isinstance(document, dict) else {}
    for key, items in arrays.items():
        if len(fields) > 1 or "." in key:
            notice(path, f"read the records under {key!r}, and left out what is around them.")
        return items
    at = id_column_of([*fields])
    if at is None or not isinstance([*fields.values()][at], str):
        raise file_error(path, f"the file holds no records. {_WANTED} JSON-LD needs an @context.")
    return [fields]


def _arrays(value: object, prefix: str) -> Iterator[tuple[str, list[object]]]:
    for key, each in value.items() if isinstance(value, dict) else ():
        if isinstance(each, list) and any(isinstance(item, dict) for item in each):
            yield prefix + key, each
        yield from _arrays(each, f"{prefix}{key}.")
