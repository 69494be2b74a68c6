"""SSSOM's TSV format: a YAML header that declares prefixes, and a table of CURIEs."""

import os
import re
import uuid
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import TextIO

from sparqlkg.errors import file_error
from sparqlkg.formats.files.text import read_text
from sparqlkg.formats.links.link_cells import (
    parse_confidence,
    report_other_relations,
    require_whole_last_row,
    standard_name,
)
from sparqlkg.formats.output import write_table
from sparqlkg.formats.tables.delimited import sniffed_rows
from sparqlkg.model.links import Link, Verdict
from sparqlkg.terms import NAME, OWL, SAMENESS, STANDARD_PREFIXES, name_in, node_term

_COLUMNS = ("subject_id", "predicate_id", "object_id", "mapping_justification", "confidence")
_EXTENSIONS = re.compile(r"(?:\.sssom)?\.(?:tsv|csv|txt)(?:\.\w+)?$", re.IGNORECASE)
_INCOMPLETE = "a mapping needs a subject, a predicate and an object."
# Where sssom-py names the sets that have no name. It would take a URN for a CURIE.
_SETS = "https://w3id.org/sssom/mappings/"
_NO_LICENCE = "https://w3id.org/sssom/license/unspecified"


def write_sssom(links: Iterable[Link], stream: TextIO, predicate: str = f"{OWL}sameAs") -> None:
    links = list(links)
    prefixes: dict[str, str] = {}

    def curie(entity: str) -> str:
        full = node_term(entity)[1:-1]
        cut = len(NAME) if full.startswith(NAME) else max(map(full[:-1].rfind, "/#:")) + 1
        cut = cut or len(full)
        # sssom-py drops a row whose CURIE is not ASCII. Escapes would make it another IRI.
        if not full[cut:].isascii():
            cut = max(at for at, letter in enumerate(full, 1) if not letter.isascii())
        return f"{prefixes.setdefault(full[:cut], f'ns{len(prefixes) + 1}')}:{full[cut:]}"

    relation = standard_name(predicate) or curie(predicate)
    rows = [
        (
            curie(link.left),
            relation,
            curie(link.right),
            "semapv:CompositeMatching",
            link.confidence,
            link.reason,
        )
        for link in links
    ]
    # The identifier follows from the links, so that two runs write the same bytes.
    content = "\n".join(f"{link.left}\t{link.right}" for link in links)
    header = {
        "curie_map": {prefix: namespace for namespace, prefix in prefixes.items()},
        "mapping_set_id": f"{_SETS}{uuid.uuid5(uuid.NAMESPACE_URL, content)}",
        "license": _NO_LICENCE,
        "mapping_tool": "sparqlkg",
    }
    import yaml  # every table of links is looked at by this module, and few are SSSOM

    text = yaml.safe_dump(header, sort_keys=False, width=1 << 20)
    stream.writelines(f"#{line}\n" for line in text.splitlines())
    write_table([(*_COLUMNS, "comment"), *rows], stream)


def is_sssom(lines: list[str]) -> bool:
    top = "".join(lines[: len(_header(lines)) + 1])
    return bool(re.search(r"curie_map:|\b(?:subject_id|predicate[_ ]id)\b", top, re.IGNORECASE))


def read_sssom(lines: list[str], path: Path) -> Iterator[Verdict]:
    """The rows that state or deny an equivalence."""
    header = _header(lines)
    prefixes = STANDARD_PREFIXES | _external_curie_map(path) | _curie_map("\n".join(header), path)
    rows = list(sniffed_rows(lines[len(header) :], path, len(header) + 1))
    line, names = rows.pop(0) if rows else (len(header) + 1, [])
    columns = ["_".join(name.lower().split()) for name in names]
    if not {"subject_id", "object_id"} <= set(columns):
        raise file_error(path, "SSSOM needs the columns subject_id and object_id.", line)
    if rows:
        require_whole_last_row(lines, (line, names), rows[-1], path)

    def expand(curie: str, line: int) -> str:
        prefix, colon, rest = curie.partition(":")
        if colon and prefix in prefixes:
            return name_in(prefixes[prefix] + rest)
        if rest.startswith("//") or prefix == "urn":
            return name_in(curie)
        if not curie:
            raise file_error(path, _INCOMPLETE, line)
        raise file_error(path, f"curie_map does not declare the prefix of {curie!r}.", line)

    others = 0
    for line, cells in rows:
        row = dict(zip_longest(columns, map(str.strip, cells), fillvalue=""))
        ends = row["subject_id"], row["object_id"]
        predicate = row.get("predicate_id", f"{OWL}sameAs")
        if len(cells) <= columns.index("object_id") or not predicate:
            raise file_error(path, _INCOMPLETE, line)
        # A row that is left out needs no declared prefix.
        prefix, _, rest = predicate.partition(":")
        predicate = prefixes[prefix] + rest if prefix in prefixes else predicate
        if "sssom:NoTermFound" in ends or predicate not in SAMENESS:
            others += 1
            continue
        left, right = (expand(each, line) for each in ends)
        same = SAMENESS[predicate] != (row.get("predicate_modifier", "").lower() == "not")
        yield Verdict(left, right, same, parse_confidence(row.get("confidence"), path, line))
    report_other_relations(others, path)


def _header(lines: list[str]) -> list[str]:
    """The YAML above the table, without the quotes and separators that a spreadsheet adds."""
    header = []
    for line in lines:
        text = line.rstrip("\r\n\t ,;")
        if text.startswith('"#') and text.endswith('"'):
            text = text[1:-1].replace('""', '"')
        if text and not text.startswith("#"):
            break
        header.append(text[1:])
    return header


def _external_curie_map(path: Path) -> dict[str, str]:
    """The metadata of `a.sssom.tsv` may be in `a.sssom.yml` beside it."""
    stem = _EXTENSIONS.sub("", path.name)
    beside = (path.parent / f"{stem}{each}" for each in (".sssom.yml", ".sssom.yaml"))
    found = next(filter(os.path.isfile, beside), None)
    return _curie_map(read_text(found), found) if found else {}


def _curie_map(header: str, path: Path) -> dict[str, str]:
    from sparqlkg.formats.syntax.yaml_text import parse_yaml

    fields = parse_yaml(header, path)
    declared = fields.get("curie_map") if isinstance(fields, dict) else None
    if not isinstance(declared, dict):
        return {}
    return {
        prefix: namespace for prefix, namespace in declared.items() if isinstance(namespace, str)
    }
