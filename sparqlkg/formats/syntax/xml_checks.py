"""Every XML file passes through here before it is read."""

from pathlib import Path
from xml.parsers import expat

from sparqlkg.errors import InputError, file_error
from sparqlkg.formats import limits

_RUNAWAY = (
    f"its entities expand it to over {limits.EXPANDED_RATIO} times its size, which is the limit."
)


class XmlChecker:
    """Refuses what is malformed, cut off or over a limit, and entities from other files.

    The line of each element is added to `lines`.
    """

    def __init__(self, path: Path, deepest: int, lines: list[int] | None = None) -> None:
        self._path = path
        self._deepest = deepest
        self._lines = lines
        self._depth = self._entities = self._read = self._expanded = 0
        self._may_expand = False
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.StartDoctypeDeclHandler = self._watch_expansion
        parser.EntityDeclHandler = self._count_entity
        parser.ExternalEntityRefHandler = parser.SkippedEntityHandler = self._refuse_entity

    def feed(self, text: str, *, is_last: bool = False) -> None:
        self._read += len(text)
        try:
            self._parser.Parse(text, is_last)
        except expat.ExpatError as error:
            raise malformed_xml(self._path, error.code, error.lineno) from None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > self._deepest:
            raise limits.too_deep(self._path, self._deepest, self._parser.CurrentLineNumber)
        if self._lines is not None:
            self._lines.append(self._parser.CurrentLineNumber)
        if self._may_expand:
            self._count_text("".join((f"<{name}/>", *attributes, *attributes.values())))

    def _end(self, _name: str) -> None:
        self._depth -= 1

    def _watch_expansion(self, *_: object) -> None:
        self._may_expand = True
        self._parser.CharacterDataHandler = self._count_text

    def _count_text(self, text: str) -> None:
        self._expanded += len(text)
        if self._expanded > max(limits.EXPANDED_FREELY, limits.EXPANDED_RATIO * self._read):
            raise self._error(_RUNAWAY)

    def _count_entity(self, *_: object) -> None:
        self._entities += 1
        if self._entities > limits.ENTITIES:  # a long chain of them overflows expat's stack
            raise self._error(f"it declares over {limits.ENTITIES:,} entities, which is the limit.")

    def _refuse_entity(self, *_: object) -> int:
        raise self._error(
            "an entity here is defined in another file, which is never read. Write it out."
        )

    def _error(self, cause: str) -> InputError:
        return file_error(self._path, cause, self._parser.CurrentLineNumber)


def malformed_xml(path: Path, code: int, line: int) -> InputError:
    reason = expat.ErrorString(code)
    if "amplification" in reason:  # within an attribute, expat's own limit comes first
        return file_error(path, _RUNAWAY, line)
    return file_error(path, f"the XML is malformed or cut off ({reason}).", line)
