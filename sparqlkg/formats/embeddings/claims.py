"""Triples to check: a graph file, a table with a column for the truth, or predictions."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from pyoxigraph import Literal, NamedNode, Quad

from sparqlkg.errors import file_error
from sparqlkg.formats.empty_files import EmptyFiles
from sparqlkg.formats.files.folders import files_in
from sparqlkg.formats.files.text import (
    content_extension,
    read_head,
    read_lines,
    read_text,
)
from sparqlkg.formats.graph_files import read_graph_files, read_triples
from sparqlkg.formats.graph_union import GraphUnion
from sparqlkg.formats.output import unguard_cell
from sparqlkg.formats.reading import notice
from sparqlkg.formats.registry import CLAIM_FILES
from sparqlkg.formats.syntax.json_text import parse_json, parse_json_lines, require_version
from sparqlkg.formats.tables.delimited import (
    Row,
    numbered_rows,
    sniffed_rows,
    unquoted,
    without_title,
)
from sparqlkg.formats.tables.literals import quoted_literal
from sparqlkg.formats.tables.triple_header import (
    further_columns,
    in_triple_order,
    numbers_rows,
    triple_columns,
)
from sparqlkg.model.embeddings import Claim, Claims
from sparqlkg.terms import name_in, text_of

_PREDICTIONS_VERSION = 1
_PREDICTION_COLUMNS = ("subject", "relation", "object", "score")
_PREDICTIONS_COMMENT = "# sparqlkg predictions, format version "
_TRUTHS = {"true": True, "yes": True, "false": False, "no": False, 1: True, 0: False, -1: False}


def read_claims(path: Path) -> Claims:
    """In the order of the file. Either all have their truth, or none has."""
    files = files_in(path, CLAIM_FILES.extensions, CLAIM_FILES.last_resort)
    parts, empty = [], EmptyFiles()
    for file in files:
        with empty.allowed():
            parts.append(CLAIM_FILES.reader(file, content_extension(file))(file))
    empty.report()
    claims = [claim for part in parts for claim in part.claims]
    if not claims:
        raise file_error(path, "the file holds no triples.")
    if len({claim.truth is None for claim in claims}) > 1:
        raise file_error(path, "some of its files mark triples as true or false, and some do not.")
    return Claims(claims, any(part.are_predictions for part in parts))


def read_json_lines(path: Path) -> Claims:
    records = parse_json_lines(read_lines(path), path)
    return Claims([_prediction(record, path, line) for line, record in records], True)


def read_json(path: Path) -> Claims:
    match parse_json(read_text(path), path):
        case {"facts": list(facts), **rest}:
            require_version(rest.get("format_version"), _PREDICTIONS_VERSION, path)
            return Claims([_prediction(record, path, None) for record in facts], True)
    raise file_error(path, 'the document has no list "facts", as `complete` writes it.')


def read_rdf_claims(path: Path) -> Claims:
    _, is_ours, version = read_head(path).partition(_PREDICTIONS_COMMENT)
    if is_ours:
        require_version(version.partition("\n")[0], _PREDICTIONS_VERSION, path, 1)
    quads = read_graph_files([path], {})
    return Claims(list(_stated(quads, path, has_reasons=bool(is_ours))), bool(is_ours))


def _stated(quads: Iterable[Quad], path: Path, *, has_reasons: bool) -> Iterator[Claim]:
    unnamed = 0
    for subject, relation, value, _ in quads:
        if isinstance(subject, NamedNode) and isinstance(value, NamedNode | Literal):
            yield Claim(name_in(subject.value), name_in(relation.value), text_of(str(value)))
        else:
            unnamed += 1
    if unnamed and not has_reasons:
        notice(path, f"left out {unnamed:,} triple(s) with a blank node, which has no name.")


def _prediction(record: object, path: Path, line: int | None) -> Claim:
    match record:
        case {"subject": str(subject), "relation": str(relation), "object": str(value), **rest}:
            require_version(rest.get("format_version"), _PREDICTIONS_VERSION, path, line)
            return Claim(subject, relation, value, None, _score(rest.get("score"), path, line))
    raise file_error(path, 'a fact needs the strings "subject", "relation" and "object".', line)


def _score(stated: object, path: Path, line: int | None) -> float | None:
    if stated in (None, ""):
        return None
    with suppress(ValueError):
        if 0 <= (score := float(str(stated).replace(",", "."))) < float("inf"):
            return score
    raise file_error(path, f"a score must be a number of at least 0, not {stated!r}.", line)


def read_table(path: Path) -> Claims:
    lines, is_csv = read_lines(path), content_extension(path) == ".csv"
    # Tab-separated names are not quoted, though some begin with a quotation mark.
    split = ((line, text.rstrip("\r\n\t ").split("\t")) for line, text in enumerate(lines, 1))
    rows = [
        (line, [cell.strip(" ") for cell in cells])
        for line, cells in (sniffed_rows(lines, path) if is_csv else split)
        if any(map(str.strip, cells)) and not (cells[0].startswith("#") and len(cells) < 3)
    ]
    rows = without_title(rows, path)
    header = [unquoted(cell).lower() for cell in rows[0][1]] if rows else []
    if set(_PREDICTION_COLUMNS) <= set(header):
        table = rows if is_csv else numbered_rows(lines, path, "\t")
        below = (row for row in table if row[0] > rows[0][0])
        columns = list(map(header.index, _PREDICTION_COLUMNS))
        return Claims([_predicted(row, columns, path) for row in below], True)
    if not is_csv and (len(header) == 3 or header[3:] == ["."]):
        quads = read_triples([path], union := GraphUnion({}, Counter()))
        claims = list(_stated(quads, path, has_reasons=False))
        union.empty.report()
        return Claims(claims)
    if is_csv and not any(cells[-1] for _, cells in rows):  # a separator ends each row
        rows, header = [(line, cells[:-1]) for line, cells in rows], header[:-1]
    if not triple_columns(header):
        return Claims([_marked(row, path, has_truth=len(header) != 3) for row in rows])
    further = further_columns(header)
    # After the three, any name will do for the truth. An index stands before them.
    indexes = header.index(further[0]) == 0 and numbers_rows(further[0]) if further else False
    body = in_triple_order(header, rows[1:])
    body = ((line, cells[:3] + cells[3 + indexes :]) for line, cells in body)
    return Claims([_marked(row, path, has_truth=len(further) > indexes) for row in body])


def _predicted(row: Row, columns: list[int], path: Path) -> Claim:
    line, cells = row
    cells = [cells[at] for at in columns if at < len(cells)]
    if len(cells) < len(columns) or not all(cells[:2]):
        raise file_error(path, "a row needs a subject, a relation, an object and a score.", line)
    subject, relation, value = map(unguard_cell, cells[:3])
    return Claim(subject, relation, value, None, _score(cells[3], path, line))


def _marked(row: Row, path: Path, *, has_truth: bool) -> Claim:
    line, cells = row
    if all(cell != unquoted(cell) for cell in cells[:2]):  # by a spreadsheet
        cells = list(map(unquoted, cells))
    if len(cells) != 3 + has_truth or not all(cells):
        needed = "a subject, a relation and an object" + ", and 1 or -1" * has_truth
        found = f"{sum(map(bool, cells))} of {len(cells)} columns filled"
        raise file_error(path, f"a line needs {needed}. This one has {found}.", line)
    subject, relation, value, *mark = cells
    truth = _truth(mark[0], path, line) if mark else None
    try:
        stated = quoted_literal(value)
    except ValueError as error:
        raise file_error(path, str(error), line) from None
    return Claim(subject, relation, text_of(stated) if stated else value, truth)


def _truth(mark: str, path: Path, line: int) -> bool:
    spelling: object = mark.lower()
    with suppress(ValueError):
        spelling = float(mark.replace("−", "-").replace(",", "."))
    if spelling not in _TRUTHS:
        raise file_error(path, f"the fourth column must be 1 or -1, not {mark[:50]!r}.", line)
    return _TRUTHS[spelling]
