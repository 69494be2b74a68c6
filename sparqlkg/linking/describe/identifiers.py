"""Running numbers and ids: evidence only if the other values show that both sides share them."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.paths import OWN_NAME, Description
from sparqlkg.linking.describe.rows import CodedRows, Rows
from sparqlkg.linking.describe.values import shown_text
from sparqlkg.model.links import PropertyPath
from sparqlkg.shared.normalise import words
from sparqlkg.terms import NAME_START, Term

_SERIAL = re.compile(r"(\D{0,12})0*(\d{1,15})(?:\.0+)?", re.ASCII)
# What a row is called if its table has no id for it.
_ROW_NAME = re.compile(r".*#\d+")


@dataclass(frozen=True)
class Withheld:
    """What is no evidence. Each list has an entry for each side."""

    running_numbers: tuple[list[PropertyPath], list[PropertyPath]] = field(
        default_factory=lambda: ([], [])
    )
    equal_ids: int = 0
    """The ids that both tables have, if nothing confirms that they mean the same."""

    def __bool__(self) -> bool:
        return any(self.running_numbers) or bool(self.equal_ids)


def withhold_identifiers(
    descriptions: list[Description], compared: list[set[PropertyPath]], known: set[tuple[int, int]]
) -> Withheld:
    """Drops each side's own running numbers, and adds ids that are shared.

    The `compared` paths, which a saved linker uses, stay as they are. `known` has right links.
    """
    serials = [
        {path for path, rows in each.values.items() if not path[1:] and is_running_number(rows)}
        - {OWN_NAME}
        for each in descriptions
    ]
    witness = _Witness(descriptions, serials, known)
    kept = [set(own) for own in compared]
    for paths in _meeting(descriptions, serials):
        rows = [each.values[path] for each, path in zip(descriptions, paths, strict=True)]
        if witness.confirms(_equal_pairs(*rows), paths):
            kept[0].add(paths[0])
            kept[1].add(paths[1])
    equal_ids = _admit_ids(descriptions, witness)
    left, right = (sorted(own - safe) for own, safe in zip(serials, kept, strict=True))
    for description, own in zip(descriptions, (left, right), strict=True):
        # A neighbour's running number says no more than the entity's own.
        for path in [path for path in description.values if path[-1:] in own]:
            del description.values[path]
    return Withheld((left, right), equal_ids)


def is_running_number(rows: Rows) -> bool:
    """Integers after one prefix, of which no two are the same, that fill much of their range."""
    found = []
    for _, term in rows:
        if not (match := _SERIAL.fullmatch(shown_text(term))):
            return False
        found.append(match)
    numbers = {int(each[2]) for each in found}
    if len({each[1] for each in found}) != 1 or len(numbers) < len(rows):
        return False
    span = max(numbers) - min(numbers) + 1
    if len(numbers) < tuning.SERIAL_ROWS:
        return min(numbers) <= 1 and len(numbers) == span
    if not found[0][1] and all(each in tuning.YEARS for each in numbers):
        return len(numbers) == span
    return len(numbers) >= tuning.SERIAL_DENSITY * span


def _meeting(
    descriptions: list[Description], serials: list[set[PropertyPath]]
) -> Iterator[tuple[PropertyPath, PropertyPath]]:
    """Each running number, with each near column of the other side that could hold the same."""
    for end, own in enumerate(serials):
        others = [
            path
            for path, rows in (descriptions[1 - end].values.items() if own else ())
            if len(path) <= 2 and rows and _SERIAL.fullmatch(shown_text(next(iter(rows))[1]))
        ]
        for path in sorted(own):
            yield from ((other, path) if end else (path, other) for other in others)


def _admit_ids(descriptions: list[Description], witness: "_Witness") -> int:
    """Returns the number of equal ids that stay unused."""
    if any(OWN_NAME in each.values for each in descriptions):
        return 0
    ids = [
        [
            (at, term)
            for at, term in enumerate(each.entities.terms)
            if term.startswith(NAME_START)
            and not ("%" in term and _ROW_NAME.fullmatch(shown_text(term)))
        ]
        for each in descriptions
    ]
    pairs = _equal_pairs(*ids)
    # Long ids do not meet by chance, so they need only that no other value can tell otherwise.
    is_unchallenged = (
        len(pairs) >= tuning.FEW_PAIRS
        and not any(map(is_running_number, ids))
        and not witness.has_anything_to_say
    )
    if not (is_unchallenged or witness.confirms(pairs, (OWN_NAME, OWN_NAME))):
        return len(pairs)
    for description, rows in zip(descriptions, ids, strict=True):
        description.values[OWN_NAME], description.closeness[OWN_NAME] = rows, 1.0
    return 0


def _equal_pairs(left: Rows, right: Rows) -> list[tuple[int, int]]:
    """The entities with equal values, in the order of those values."""
    holders = [{_plain(term): at for at, term in rows} for rows in (left, right)]
    shared = sorted(holders[0].keys() & holders[1].keys(), key=lambda text: (len(text), text))
    return [(holders[0][text], holders[1][text]) for text in shared]


def _plain(term: Term) -> str:
    text = shown_text(term)
    return "".join(match.groups()) if (match := _SERIAL.fullmatch(text)) else text


class _Witness:
    """The words of each entity's other values."""

    def __init__(
        self,
        descriptions: list[Description],
        serials: list[set[PropertyPath]],
        known: set[tuple[int, int]],
    ) -> None:
        self._descriptions, self._serials, self._known = descriptions, serials, known

    def _words(
        self, end: int, entities: Collection[int], without: PropertyPath
    ) -> dict[int, set[str]]:
        found: dict[int, set[str]] = defaultdict(set)
        for path, rows in self._descriptions[end].values.items():
            if len(path) <= 2 and path[-1:] not in (without, OWN_NAME, *self._serials[end]):
                own = CodedRows.of(rows)
                for entity, term in own.take(np.isin(own.entities, list(entities))):
                    found[entity].update(words(shown_text(term)))
        return found

    @cached_property
    def has_anything_to_say(self) -> bool:
        left, right = (
            set[str]().union(*self._words(end, range(len(each.entities)), OWN_NAME).values())
            for end, each in enumerate(self._descriptions)
        )
        return not left.isdisjoint(right)

    def confirms(self, pairs: list[tuple[int, int]], paths: tuple[PropertyPath, ...]) -> bool:
        """Each pair is set against the next row, which is as alike if both tables are sorted."""
        vouched = len(self._known.intersection(pairs))
        if vouched >= max(tuning.LEAST_SUPPORT, tuning.CONFIRMED * len(self._known)):
            return True
        if len(pairs) < tuning.FEW_PAIRS:
            return False
        places = range(0, len(pairs) - 1, len(pairs) // tuning.RANDOM_PAIRS + 1)
        left, right = (
            self._words(end, {pairs[at + step][end] for at in places for step in (0, 1)}, path)
            for end, path in enumerate(paths)
        )
        holders = Counter(word for side in (left, right) for own in side.values() for word in own)

        def shared(one: int, other: int) -> float:
            common = sorted(left[pairs[one][0]] & right[pairs[other][1]])
            return sum(math.log1p(len(places) / holders[word]) for word in common)

        leads = [shared(at, at) - shared(at, at + 1) for at in places]
        return sum((lead > 0) + (lead == 0) / 2 for lead in leads) >= tuning.CONFIRMED * len(leads)
