"""Tells a file's format from its first lines."""

import re

from sparqlkg.formats.reading import given_id_columns

XML_START = re.compile(r"\s*<(?:\?xml|!--|!DOCTYPE|[\w:.-]+\s+[\w:.-]+\s*=)", re.IGNORECASE)
JSON_START = re.compile(r'\s*(?:\[\s*)?\{\s*"')

_JSON_LD = re.compile(r'"@(?:context|id|graph|type)"\s*:')
_JSON_LINES = re.compile(r'\s*\{.*\}[^\S\n]*\n\s*\{|\s*\{\s*"left".*\}\s*\Z')
_CLOSED_XML = re.compile(r"\s*<([\w.-]+)>\s*<.*</\1>", re.DOTALL)
_COMMENTS = re.compile(r"(?:\s++|#.*+)*+")
_NODE = r"(?:<[^<>\n]*+>|_:\S++)"
_VALUE = rf'(?:{_NODE}|"(?:[^"\\\n]|\\.)*+"(?:@[\w-]++|\^\^{_NODE})?+)'
_QUAD = re.compile(rf"^(?:{_NODE}[ \t]*+){{2}}{_VALUE}[ \t]*+{_NODE}[ \t]*+\.", re.MULTILINE)
_TURTLE = re.compile(
    rf"@prefix\s|@base\s|prefix\s+\S*:\s*<|base\s*<|graph\s+<|\[[\s\]<]|\{{|<<"
    rf"|{_NODE}\s*+(?:[{{]|(?:{_NODE}|a\s)\s*+[^\s,;])",
    re.IGNORECASE,
)
_GRAPH_BLOCK = re.compile(r"^[ \t]*+(?:graph\s+)?(?:[^\s\"'#{]++\s*+)?\{(?!\|)", re.I | re.M)
# Tables also put names in angle brackets, but only Turtle ends its statements.
_ROW = re.compile(r"[^\t\n]++(?:\t[^\t\n]++){1,2}(?<![.;,\[(])(?:\n[^\t\n]++\t|\n*\Z)")


def extension_of(head: str) -> str:
    if XML_START.match(head) or _CLOSED_XML.match(head):
        return ".rdf"
    if JSON_START.match(head):
        if _JSON_LD.search(head):
            return ".jsonld"
        return ".jsonl" if _JSON_LINES.match(head) else ".json"
    text = _COMMENTS.sub("", head, count=1)
    if _TURTLE.match(text) and (text[0] in "@pPbB" or not _ROW.match(text)):
        return ".nq" if _QUAD.search(text) else ".trig" if _GRAPH_BLOCK.search(text) else ".ttl"
    lines = [line for line in text.split("\n") if line.strip()][:50]
    is_tabbed = 2 * sum("\t" in line for line in lines) >= len(lines)
    return ".tsv" if is_tabbed and "id" not in _first_row(text) else ".csv"


def is_record_table(head: str) -> bool:
    """Whether a text with tabs has a header with `id`, and a width that triples do not have."""
    header = _first_row(head)
    if any(name.lower() in header for name in given_id_columns()):
        return True
    return "id" in header and len(header) != 3 and header[-1] != "."


def _first_row(head: str) -> list[str]:
    """The cells in lower case of the first row with tabs, which is below any title."""
    rows = (line.strip() for line in head.lower().split("\n") if not line.startswith("#"))
    return [cell.strip(' "') for cell in next((row for row in rows if "\t" in row), "").split("\t")]
