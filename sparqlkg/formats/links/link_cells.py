"""Values that several link formats share."""

from pathlib import Path

from sparqlkg.errors import file_error
from sparqlkg.formats.reading import notice
from sparqlkg.formats.tables.delimited import Row
from sparqlkg.terms import OWL, RDFS, SAMENESS, SKOS

RELATIONS = {
    "=": True,
    "!=": False,
    **{
        spelling.lower(): same
        for iri, same in SAMENESS.items()
        for spelling in (iri, f"<{iri}>", iri.replace(OWL, "owl:").replace(SKOS, "skos:"))
    },
    "sameas": True,
}
VERDICTS = {
    **dict.fromkeys(("same", "right", "yes", "true", "accept", "1"), True),
    **dict.fromkeys(("different", "wrong", "no", "false", "reject", "0"), False),
    **RELATIONS,
}


def standard_name(predicate: str) -> str | None:
    """Such as skos:exactMatch, if it is in a vocabulary that SSSOM knows without a declaration."""
    for prefix, namespace in (("owl", OWL), ("rdfs", RDFS), ("skos", SKOS)):
        if predicate.startswith(namespace) and predicate[len(namespace) :].isalpha():
            return f"{prefix}:{predicate[len(namespace) :]}"
    return None


def parse_verdict(text: str, path: Path, line: int | None) -> bool:
    if text.lower() not in VERDICTS:
        raise file_error(path, f"the verdict {text!r} is neither same nor different.", line)
    return VERDICTS[text.lower()]


def parse_confidence(text: str | None, path: Path, line: int | None = None) -> float:
    """A missing confidence is 1."""
    if text is None or not text.strip():
        return 1.0
    try:
        number = text.strip().replace(",", ".")
        confidence = float(f"{number[:-1].rstrip()}e-2" if number.endswith("%") else number)
    except ValueError:
        confidence = -1.0
    if not 0 <= confidence <= 1:
        raise file_error(path, f"the confidence {text!r} is not a number from 0 to 1.", line)
    return confidence


def require_whole_last_row(lines: list[str], header: Row, last: Row, path: Path) -> None:
    """Editors drop empty columns at a line's end, so a short row alone proves nothing."""
    if len(last[1]) < len(header[1]) - 1 and not lines[-1].endswith(("\n", "\r")):
        raise file_error(path, "the file ends in the middle of a row. Copy it again.", last[0])


def report_other_relations(count: int, path: Path) -> None:
    if count:
        notice(path, f"left out {count:,} mapping(s) that state no equivalence.")
