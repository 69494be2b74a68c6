"""What to call an entity whose facts are at hand, in any vocabulary."""

import re
from collections.abc import Iterable
from functools import cache

from sparqlkg.terms import local_name

_LABELS = ("preflabel", "label", "name", "title")
_WORD = re.compile(r"[^\W\d_]{2}")


def name_from(texts: Iterable[tuple[str, str]], *, any_text: bool) -> str:
    """Of properties with a text each: a name or title, two parts of a name, or else any words."""
    ranked = [(_rank(prop), text) for prop, text in texts if text.strip()]
    best = min((rank for rank, _ in ranked), default=0)
    chosen = [text for rank, text in ranked if rank == best]
    if best > len(_LABELS):
        chosen = [text for text in chosen if any_text and _WORD.search(text)]
    return " ".join(chosen[: 2 if best == len(_LABELS) else 1])


@cache
def _rank(prop: str) -> int:
    name = local_name(prop).lower()
    if name in _LABELS:
        return _LABELS.index(name)
    return len(_LABELS) + (not name.endswith(_LABELS))
