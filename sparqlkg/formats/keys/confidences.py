"""The saved confidences of expressions: a header line, then a line of JSON for each expression."""

from itertools import chain
from pathlib import Path
from typing import TextIO

from sparqlkg.errors import file_error
from sparqlkg.formats.files.text import read_lines
from sparqlkg.formats.output import write_json_lines
from sparqlkg.formats.syntax.json_text import parse_json_lines, require_version
from sparqlkg.model.expressions import Confidences, TrackRecord

_FORMAT, _VERSION = "sparqlkg-confidences", 1


def write_confidences(confidences: Confidences, stream: TextIO) -> None:
    ordered = sorted(
        confidences.items(), key=lambda item: (item[0][0], item[0][1] or "", item[0][2])
    )
    records = (
        {"entity": entity, "class": of_class, "atoms": atoms, **record._asdict()}
        for (entity, of_class, atoms), record in ordered
    )
    write_json_lines(chain([{"format": _FORMAT, "version": _VERSION}], records), stream)


def read_confidences(path: Path) -> Confidences:
    confidences: Confidences = {}
    for at, (line, record) in enumerate(parse_json_lines(read_lines(path), path)):
        if at == 0:
            _check_header(record, path, line)
            continue
        match record:
            case {
                "entity": str(entity),
                "class": str() | None as of_class,
                "atoms": list(atoms),
                "confidence": float() | int() as confidence,
                "runs": int(runs),
            } if 0 <= confidence <= 1 and runs >= 1 and all(map(_is_atom, atoms)):
                key = entity, of_class, tuple(map(tuple, atoms))
                confidences[key] = TrackRecord(float(confidence), runs)
            case _:
                cause = (
                    "a line needs entity, class, atoms, a confidence from 0 to 1, and runs above 0."
                )
                raise file_error(path, cause, line)
    return confidences


def _check_header(record: object, path: Path, line: int) -> None:
    match record:
        case {"format": name, "version": int(version)} if name == _FORMAT:
            require_version(version, _VERSION, path, line)
        case _:
            raise file_error(path, "this is not a file of confidences. Name another file.", line)


def _is_atom(atom: object) -> bool:
    return isinstance(atom, list) and len(atom) == 3 and all(isinstance(end, str) for end in atom)
