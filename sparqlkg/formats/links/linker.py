"""Saved linkers: YAML or JSON that a person can read and edit. docs/reviewing.md has the format."""

import json
import math
from collections.abc import Collection
from difflib import get_close_matches
from pathlib import Path
from typing import TextIO, cast

import yaml

from sparqlkg.errors import file_error
from sparqlkg.formats.files.folders import files_in
from sparqlkg.formats.files.text import content_extension, read_text
from sparqlkg.formats.output import write_json
from sparqlkg.formats.registry import LINKER_FILES
from sparqlkg.formats.syntax.json_text import require_version
from sparqlkg.formats.syntax.yaml_text import parse_yaml
from sparqlkg.model.linker import (
    BY_ENCODER,
    BY_NEIGHBOURS,
    LEVELS,
    VERSION,
    Comparison,
    Duplicates,
    Linker,
)

FORMAT = "sparqlkg-linker"
_AUTO = "auto"
_SIDES = ("left", "right")

_PREFACE = f"""\
# A linker that sparqlkg learned. Edit it, and apply it with `sparqlkg link --linker FILE`.
# A pair's match weight is the sum of the weights below. A positive one speaks for a link.
# A comparison's weights apply from these similarities upwards: {", ".join(map(str, LEVELS))}.
"""


def _document(linker: Linker) -> dict[str, object]:
    document = {
        "format": FORMAT,
        "version": linker.version,
        **({"encoder": linker.encoder} if linker.encoder else {}),
        "base": linker.base,
        "likeness": linker.likeness,
        "comparisons": [vars(each) for each in linker.comparisons],
        "conflicts": linker.conflicts,
        "duplicates": dict(zip(_SIDES, linker.duplicates, strict=True))
        if linker.duplicates
        else _AUTO,
        "class_weights": [[*pair, weight] for pair, weight in sorted(linker.class_weights.items())],
    }
    return cast(dict[str, object], json.loads(json.dumps(document)))  # tuples become lists


def write_yaml(linker: Linker, stream: TextIO) -> None:
    stream.write(_PREFACE)
    yaml.safe_dump(
        _document(linker),
        stream,
        sort_keys=False,
        default_flow_style=None,
        allow_unicode=True,
        width=200,
    )


def write_linker_json(linker: Linker, stream: TextIO) -> None:
    write_json(_document(linker), stream)


def read_linker(path: Path, measures: Collection[str]) -> Linker:
    """`measures` are the names that a comparison may use."""
    path, *others = files_in(path, LINKER_FILES.extensions)
    if others:
        raise file_error(path.parent, "this folder holds several linkers. Name one of them.")
    extension = content_extension(path)
    parse = (
        LINKER_FILES.reader(path, extension) if extension in LINKER_FILES.extensions else parse_yaml
    )
    document = parse(read_text(path), path)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise file_error(path, "this is not a linker. Make one with `link --save-linker`.")
    require_version(document.get("version", ""), VERSION, path)
    try:
        return _linker(document, measures)
    except ValueError as error:
        raise file_error(path, f"{error}.") from None


def _linker(document: object, measures: Collection[str]) -> Linker:
    fields = _fields(document, "the file", ("format", *vars(Linker())))
    version = max(int(_number(fields["version"] or 1, "version")), 1)
    if version > 1:
        measures = [each for each in measures if each != BY_NEIGHBOURS]
    weights = _items(fields.get("class_weights", []), "class_weights")
    conflicts = [
        _names(each, "a conflict", 2) for each in _items(fields.get("conflicts", []), "conflicts")
    ]
    comparisons = tuple(
        _comparison(each, f"comparison {at}", measures)
        for at, each in enumerate(_items(fields.get("comparisons"), "comparisons"), 1)
    )
    return Linker(
        comparisons=comparisons,
        base=_number(fields.get("base"), "base"),
        likeness=_number(fields.get("likeness", 0), "likeness"),
        class_weights=dict(map(_class_weight, weights)),
        conflicts=tuple((one, other) for one, other in conflicts),
        duplicates=_duplicates(fields.get("duplicates", _AUTO if version > 1 else {}), version),
        version=version,
        encoder=_encoder(fields.get("encoder"), comparisons),
    )


def _encoder(given: object, comparisons: tuple[Comparison, ...]) -> str | None:
    if given is None and any(each.measure == BY_ENCODER for each in comparisons):
        raise ValueError(f"the measure {BY_ENCODER} needs the field encoder")
    if given is None or (isinstance(given, str) and given):
        return given
    raise ValueError("encoder must be the name or the folder of a model")


def _duplicates(given: object, version: int) -> Duplicates | None:
    if given == _AUTO and version > 1:
        return None
    sides = _fields(given, "duplicates", _SIDES)
    left, right = (_names(sides.get(side, []), "duplicates") for side in _SIDES)
    return left, right


def _class_weight(given: object) -> tuple[tuple[str, str], float]:
    *pair, weight = _items(given, "a class weight", 3)
    one, other = _names(pair, "the start of a class weight")
    return (one, other), _number(weight, "a class weight")


def _comparison(given: object, place: str, measures: Collection[str]) -> Comparison:
    fields = _fields(given, place, tuple(Comparison.__annotations__))
    left, right = (_names(fields.get(side), f"{side} in {place}") for side in _SIDES)
    if not (left and right and all(left + right)):
        raise ValueError(f"{place} has an empty path")
    measure = fields.get("measure", "text")
    if not isinstance(measure, str) or measure not in measures:
        raise ValueError(f"the measure of {place} must be one of {', '.join(measures)}")
    weights = _items(fields.get("weights"), f"weights in {place}", len(LEVELS))
    rarity, frequency, agreement, support = (
        _number(fields.get(name, default), f"{name} in {place}")
        for name, default in (("rarity", 0), ("frequency", 1), ("agreement", 0), ("support", 0))
    )
    if not 0 < frequency <= 1:
        raise ValueError(f"frequency in {place} must be above 0 and at most 1")
    levels = tuple(_number(each, f"a weight in {place}") for each in weights)
    return Comparison(left, right, measure, levels, rarity, frequency, agreement, int(support))


def _fields(given: object, place: str, names: tuple[str, ...]) -> dict[str, object]:
    if not isinstance(given, dict):
        raise ValueError(f"{place} must be a mapping")
    for name in sorted(given.keys() - set(names)):
        nearest = get_close_matches(str(name), names, n=1, cutoff=0)[0]
        raise ValueError(f"{place} has an unknown field {name!r}. The nearest is {nearest!r}")
    return given


def _items(given: object, place: str, size: int | None = None) -> list[object]:
    if not isinstance(given, list) or size not in (None, len(given)):
        raise ValueError(f"{place} must be a list" + (f" of {size} items" if size else ""))
    return given


def _names(given: object, place: str, size: int | None = None) -> tuple[str, ...]:
    items = _items(given, place, size)
    if not all(isinstance(each, str) for each in items):
        raise ValueError(f"{place} must be a list of names")
    return tuple(map(str, items))


def _number(given: object, place: str) -> float:
    try:
        number = float(given) if isinstance(given, str | int | float) else math.nan
    except (ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{place} must be a number")
    return number
