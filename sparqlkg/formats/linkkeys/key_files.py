"""Saved link keys: the JSON that `linkkeys` writes, or EDOAL."""

import json
from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats.files.folders import files_in
from sparqlkg.formats.files.text import content_extension, read_text
from sparqlkg.formats.linkkeys.checks import BadKey, require_path
from sparqlkg.formats.registry import LINK_KEY_FILES
from sparqlkg.formats.syntax.json_text import parse_json, require_version
from sparqlkg.model.linkkeys import (
    FORMAT_VERSION,
    ClassExpression,
    ClassPair,
    Condition,
    LinkKey,
    SavedKeys,
)
from sparqlkg.model.links import PropertyPath


def read_link_keys(path: Path) -> SavedKeys:
    """The keys of a file, or of the files in a folder."""
    files = [_read_file(each) for each in files_in(path, LINK_KEY_FILES.extensions)]
    settings = {each.normalise for each in files} - {None}
    if len(settings) > 1:
        raise file_error(path, 'its files differ in "normalise". Name one of them.')
    keys = tuple(key for each in files for key in each.keys)
    return SavedKeys(keys, settings.pop() if settings else None)


def _read_file(path: Path) -> SavedKeys:
    saved = LINK_KEY_FILES.reader(path, content_extension(path))(path)
    if not saved.keys:
        raise file_error(path, "it holds no link key. `sparqlkg linkkeys -o FILE` saves some.")
    return saved


def read_json(path: Path) -> SavedKeys:
    document = parse_json(read_text(path), path)
    document = document if isinstance(document, dict) else {}
    require_version(document.get("version"), FORMAT_VERSION, path)
    records, normalise = document.get("link_keys"), document.get("normalise")
    if not isinstance(records, list):
        raise file_error(path, 'it has no list "link_keys", as `sparqlkg linkkeys` writes it.')
    if not isinstance(normalise, bool | None):
        raise file_error(path, '"normalise" must be true or false.')
    keys, faults = [], []
    for number, record in enumerate(records, 1):
        try:
            keys.append(_key(record))
        except BadKey as fault:
            faults.append(f"link key {number}: {fault}")
    if faults:
        raise file_error(path, "\n  ".join(faults))
    return SavedKeys(tuple(keys), normalise)


def _key(record: object) -> LinkKey:
    match record:
        case {"classes": {"left": left, "right": right}, "conditions": [_, *_] as conditions}:
            classes = ClassPair(_classes(left), _classes(right))
            return LinkKey(classes, tuple(dict.fromkeys(map(_condition, conditions))))
    raise BadKey('it needs "classes" with "left" and "right", and at least one of "conditions".')


def _classes(value: object) -> ClassExpression:
    match value:
        case str(name):
            return ClassExpression.any_of((name,))
        case [_, *_] if all(isinstance(kind, list) for kind in value):
            return ClassExpression.any_of(*map(_names, value))
    raise BadKey('classes must be one name, or lists in a list: [["A", "B"], ["C"]].')


def _condition(record: object) -> Condition:
    match record:
        case {"left": left, "right": right, "match": "eq" | "in" as how}:
            return Condition(_path(left), _path(right), how == "eq")
    raise BadKey('a condition needs "left", "right" and "match", which is "eq" or "in".')


def _path(value: object) -> PropertyPath:
    return require_path(_names([value] if isinstance(value, str) else value))


def _names(value: object) -> tuple[str, ...]:
    if isinstance(value, list) and all(isinstance(name, str) and name for name in value):
        return tuple(value)
    raise BadKey(f"{json.dumps(value)} is not a list of names.")
