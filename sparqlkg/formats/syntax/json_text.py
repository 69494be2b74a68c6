"""JSON, and the checks that all structured files share."""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats import limits
from sparqlkg.formats.reading import repaired

HALF_A_CHARACTER = "an escape such as \\ud800 spells half a character."
SURROGATE = re.compile("[\ud800-\udfff]")

_SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")


def parse_json(text: str, path: Path, line: int | None = None, *, as_text: bool = False) -> object:
    """`line` is given if the text is one line of its file. `as_text` keeps numbers as text."""

    def as_dict(pairs: list[tuple[str, object]]) -> dict[str, object]:
        fields = dict(pairs)
        if len(fields) < len(pairs):
            report_repeated_fields(((name, line) for name, _ in pairs), path)
        return fields

    if text.count("[") + text.count("{") > limits.NESTING:
        limits.Nesting(path, limits.JSON_TEXT, limits.NESTING, line or 1).checked(text.encode())
    try:
        number = _spelled if as_text else None
        document = json.loads(text, object_pairs_hook=as_dict, parse_int=number, parse_float=number)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg.removesuffix(' at').removesuffix(' starting')}."
        raise file_error(path, cause, line or error.lineno) from None
    except ValueError:
        raise file_error(path, "a number has thousands of digits.", line) from None
    if _SURROGATE_ESCAPE.search(text) and SURROGATE.search(
        json.dumps(document, ensure_ascii=False)
    ):
        raise file_error(path, HALF_A_CHARACTER, line)
    return document


def _spelled(number: str) -> str:
    """A column of whole numbers is written as floats once it has a gap."""
    return number.removesuffix(".0")


def parse_json_lines(lines: Iterable[str], path: Path) -> Iterator[tuple[int, object]]:
    for line, text in enumerate(lines, 1):
        if text.strip():
            yield line, parse_json(text, path, line)


def report_repeated_fields(names: Iterable[tuple[str, int | None]], path: Path) -> None:
    seen = set()
    for name, line in names:
        if name in seen:
            repaired(path, f"the field {name!r} is given twice", "The last one counts", line)
        seen.add(name)


def require_version(stated: object, known: int, path: Path, line: int | None = None) -> None:
    """A file that a person or another tool wrote states none."""
    if stated is None:
        return
    version = re.fullmatch(r"\s*([0-9]{1,9})(?:\.0)?\s*", str(stated))
    if not version:
        raise file_error(path, f"the format version must be a number, not {stated!r}.", line)
    if int(version[1]) > known:
        cause = (
            f"format version {version[1]} is newer than this release, which reads version "
            f"{known}. Upgrade sparqlkg."
        )
        raise file_error(path, cause, line)
