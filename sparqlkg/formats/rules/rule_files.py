"""Reads rule files. The content tells the format, since other tools name their files freely."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from sparqlkg.errors import InputError, file_error
from sparqlkg.formats.files.folders import files_in
from sparqlkg.formats.files.text import read_lines
from sparqlkg.formats.rules.rule_table import Entry, bare_rule, count_of, table_entries
from sparqlkg.formats.rules.rule_text import RuleSyntaxError, parse_rule
from sparqlkg.formats.syntax.json_text import parse_json, require_version
from sparqlkg.model.rule_sets import FORMAT_VERSION
from sparqlkg.model.rules import StatedRule

_MOST_FAULTS_SHOWN = 10
_SPARQL_HEADER = re.compile(r"# sparqlkg rules, format version (\d+)")
_SPARQL_RULE = re.compile(r"\s*# rule:(.*)")


def read_rules(path: Path) -> list[StatedRule]:
    """The rules of a file, or of the files in a folder, in their order."""
    return [rule for file in files_in(path) for rule in _read_file(file)]


def _read_file(path: Path) -> list[StatedRule]:
    """The first bad lines are reported together."""
    rules, faults = [], list[str]()
    for line, parse in _entries(path):
        try:
            rules.append(parse())
        except RuleSyntaxError as error:
            if len(faults) == _MOST_FAULTS_SHOWN:
                faults.append("More bad lines follow.")
                break
            faults.append(str(file_error(path, str(error), line)))
    if faults:
        raise InputError("\n".join(faults))
    return rules


def _entries(path: Path) -> Iterator[Entry]:
    whole = read_lines(path)
    lines = [(number, line.rstrip("\r\n")) for number, line in enumerate(whole, 1) if line.strip()]
    if not lines:
        raise file_error(path, "the file holds no rules.")
    first = lines[0][1].strip()
    if header := _SPARQL_HEADER.match(first):
        require_version(header[1], FORMAT_VERSION, path, lines[0][0])
        comments = ((number, _SPARQL_RULE.match(line)) for number, line in lines)
        return ((number, partial(bare_rule, found[1])) for number, found in comments if found)
    if first == "{" or (first.startswith("{") and '"rules":' in first):
        return _json_document(whole, path)
    lines = [(number, line) for number, line in lines if not line.lstrip().startswith("#")]
    if lines and lines[0][1].lstrip().startswith("{"):
        return ((number, partial(_json_line, line, path, number)) for number, line in lines)
    return table_entries(lines, path, is_ended=whole[-1].endswith(("\n", "\r")))


def _json_document(lines: list[str], path: Path) -> Iterator[Entry]:
    document = parse_json("".join(lines), path)
    fields = document if isinstance(document, dict) else {}
    require_version(fields.get("format_version"), FORMAT_VERSION, path)
    if not isinstance(fields.get("rules"), list):
        raise file_error(path, 'the document has no list of "rules".')
    places = (number for number, line in enumerate(lines, 1) if '"rule":' in line)
    return ((next(places, 0), partial(_json_record, record)) for record in fields["rules"])


def _json_line(line: str, path: Path, number: int) -> StatedRule:
    record = parse_json(line, path, number)
    if isinstance(record, dict):
        require_version(record.get("format_version"), FORMAT_VERSION, path, number)
    return _json_record(record)


def _json_record(record: object) -> StatedRule:
    if not isinstance(record, dict) or not isinstance(record.get("rule"), str):
        raise RuleSyntaxError('each record needs the text of a "rule".')
    support, size = (count_of(str(record.get(name, ""))) for name in ("support", "pca_body_size"))
    return StatedRule(parse_rule(record["rule"]), support, size)
