"""Pairs of properties or classes. They come in the same files as links."""

from pathlib import Path

from sparqlkg.formats.files.folders import holds_files
from sparqlkg.formats.files.text import content_extension, open_text
from sparqlkg.formats.links.link_files import read_links
from sparqlkg.formats.registry import TEXT_TABLES
from sparqlkg.formats.tables.delimited import sniffed_rows


def read_mapping(path: Path) -> tuple[list[tuple[str, str]], tuple[str, str] | None]:
    """The pairs, and a table's first row, which only the graphs can tell from a header."""
    pairs = [(link.left, link.right) for link in read_links(path)]
    if holds_files(path) or content_extension(path) not in TEXT_TABLES.split():
        return pairs, None
    with open_text(path, quiet=True) as stream:
        lines = (line for line in stream if not line.startswith("#"))
        _, cells = next(sniffed_rows(lines, path), (0, []))
    return pairs, (cells[0].strip(), cells[1].strip()) if len(cells) > 1 else None
