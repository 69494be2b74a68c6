"""Names that differ only in what cannot be seen: their Unicode form, or a kind of space."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path

from sparqlkg.formats.reading import repaired

_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u205f]")
# Not the joiners, which are part of the spelling in several scripts.
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2060\ufeff]")


class LookAlikes:
    def __init__(self) -> None:
        self._odd: dict[str, dict[str, tuple[Path, int]]] = defaultdict(dict)

    def add(self, names: list[str], path: Path, line: int) -> None:
        for name in names:
            if not name.isascii() and name[0] != '"' and (plain := _plain(name)) != name:
                self._odd[plain].setdefault(name, (path, line))

    def respellings(self, all_names: Callable[[], Iterable[str]]) -> dict[str, str]:
        """One spelling for each name that has several. A name with only one stays as it is."""
        present = self._odd.keys() & all_names() if self._odd else set()
        found: dict[str, str] = {}
        for plain, odd in self._odd.items():
            kept = plain if plain in present else min(odd)
            found |= {name: kept for name in odd if name != kept}
        if found:
            name, kept = next(iter(found.items()))
            path, line = self._odd[_plain(name)][name]
            fault = (
                f"{len(found):,} name(s) differ from another only in Unicode form or in invisible "
                f"characters, such as {name[:50]!a} and {kept[:50]!a}"
            )
            repaired(path, fault, "Took each pair as one name", line)
        return found


def _plain(name: str) -> str:
    return unicodedata.normalize("NFC", _SPACE.sub(" ", _INVISIBLE.sub("", name))).strip(" ")
