"""Links that the user knows to be right or wrong."""

import logging
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from sparqlkg.errors import InputError, file_error
from sparqlkg.formats.links.link_files import read_verdicts
from sparqlkg.formats.output import FilePath
from sparqlkg.model.links import Link
from sparqlkg.shared.link_sets import Pair, pair_of

_log = logging.getLogger(__name__)

Files = FilePath | Iterable[FilePath] | None


@dataclass(frozen=True)
class Known:
    same: frozenset[Pair] = frozenset()
    different: frozenset[Pair] = frozenset()
    stated: frozenset[Pair] = frozenset()
    """Those of `same` that come from the graphs, and not from the user."""

    def swapped(self) -> "Known":
        return Known(
            *(
                frozenset((b, a) for a, b in pairs)
                for pairs in (self.same, self.different, self.stated)
            )
        )

    def impose(self, links: Sequence[Link]) -> list[Link]:
        """For a method that cannot use the verdicts while it works."""
        lefts, rights = ({pair[end] for pair in self.same} for end in (0, 1))
        found = {pair_of(link.left, link.right): link for link in links}
        kept = [
            link
            for (left, right), link in found.items()
            if (left, right) not in self.different and left not in lefts and right not in rights
        ]
        given = (found.get(pair) or Link(*pair, 1.0) for pair in self.same)
        return kept + [replace(link, confidence=1.0, known=True) for link in given]


def _paths(files: Files) -> list[Path]:
    return [Path(files)] if isinstance(files, str | os.PathLike) else [*map(Path, files or ())]


def read_known(known: Files, wrong: Files) -> Known:
    """A `known` file may hold verdicts both ways. Every pair in a `wrong` file is no link."""
    same: set[Pair] = set()
    different: set[Pair] = set()
    for path, may_affirm in (*product(_paths(known), [True]), *product(_paths(wrong), [False])):
        for verdict in read_verdicts(path):
            pair = pair_of(verdict.left, verdict.right)
            (same if verdict.same and may_affirm else different).add(pair)
            if pair in same and pair in different:
                raise file_error(
                    path, f"{pair[0]} and {pair[1]} are given as both the same and different."
                )
    return Known(frozenset(same), frozenset(different))


def report_strangers(strangers: Sequence[Pair], given: int) -> None:
    """Verdicts outlive entities, so a few unknown ones are no error. All of them are."""
    if not strangers:
        return
    example = " and ".join(min(strangers))
    if len(strangers) == given:
        raise InputError(
            f"No known pair, such as {example}, is among the entities to link. "
            "Check that the left entity comes first, and that the classes include them."
        )
    _log.warning(
        "%d known pairs, such as %s, are not among the entities to link.", len(strangers), example
    )
