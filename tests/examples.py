"""Reads the code blocks of the manual. docs/architecture.md gives the convention."""

import re
import shlex
from dataclasses import dataclass

from tests.support import ROOT

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
PROGRAMS = ("sparqlkg", "scripts/run")
_BLOCK = re.compile(r"^( *)```([^\n]*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
_QUOTED = re.compile(r"'[^']*'|\"[^\"]*\"| #.*")
_TIME = re.compile(r"\d+\.\d+ s\b")


@dataclass(frozen=True)
class Step:
    command: str
    shown: str = ""

    @property
    def words(self):
        return shlex.split(self.command, comments=True)

    @property
    def needs_shell(self):
        return self.words[0] not in PROGRAMS or bool(
            re.search(r"[|<>*$;&]", _QUOTED.sub("", self.command))
        )

    def is_shown_in(self, printed):
        """Whether all that the page shows was printed, in that order."""
        rest = _plain(printed)
        for piece in filter(None, map(_plain, re.split(r"[\n…]", self.shown))):
            _, found, rest = rest.partition(piece)
            if not found:
                return False
        return True


@dataclass(frozen=True)
class Block:
    language: str
    text: str
    needs: str = ""
    title: str = ""

    @property
    def steps(self):
        text = self.text.replace("\\\n", " ")
        if self.language == "console":
            return [Step(*part.split("\n", 1)) for part in re.split(r"(?m)^\$ ", text)[1:]]
        lines = text.splitlines() if self.language == "sh" else ()
        return [Step(line) for line in lines if line.strip() and not line.startswith("#")]


def blocks(page):
    for indent, info, text in _BLOCK.findall(page.read_text(encoding="utf-8")):
        language, *words = info.split(" ")
        attributes = dict(word.split("=") for word in words)
        yield Block(language, re.sub(rf"(?m)^{indent}", "", text), **attributes)


def _plain(text):
    return _TIME.sub("0 s", " ".join(text.split()))
