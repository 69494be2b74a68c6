"""Pairs of properties or classes. They come in the same files as links."""

from pathlib import Path

from sparqlkg.formats.delimited import sniffed_rows
from sparqlkg.formats.folders import is_folder
from sparqlkg.formats.links import TABLES, read_links
from sparqlkg.formats.text import content_name, open_text


def read_mapping(path: Path) -> tuple[list[tuple[str, str]], tuple[str, str] | None]:
    """The pairs, and a table's first row, which only the graphs can tell from a header."""
    pairs = [(link.left, link.right) for link in read_links(path)]
    if is_folder(path) or not content_name(path).endswith(TABLES):
        return pairs, None
    with open_text(path, quiet=True) as stream:
        lines = (line for line in stream if not line.startswith("#"))
        _, cells = next(sniffed_rows(lines, path), (0, []))
    return pairs, (cells[0].strip(), cells[1].strip()) if len(cells) > 1 else None
