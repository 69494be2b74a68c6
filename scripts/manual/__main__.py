"""Writes the pages of the manual that are made from the code."""

from pathlib import Path

from scripts.manual import commands, formats, python

DOCS = Path(__file__).parent.parent.parent / "docs"
GENERATED = {
    DOCS / "commands.md": commands.page,
    DOCS / "python.md": python.page,
    DOCS / "formats.md": formats.page,
}

if __name__ == "__main__":
    for path, page in GENERATED.items():
        path.write_text(page(), encoding="utf-8")
