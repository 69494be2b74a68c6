"""The values of one path: which entity has which term."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import TypeAlias

import numpy as np

from sparqlkg.shared.arrays import Ints, Mask, first_places
from sparqlkg.shared.texts import Numbering
from sparqlkg.terms import Term

Row = tuple[int, Term]
_AT_ONCE = 1024


@dataclass(frozen=True, eq=False)
class CodedRows:
    """Rows without an object for each."""

    entities: Ints
    codes: Ints
    """Each row's position in `terms`."""
    terms: list[Term]
    """Distinct, in the order in which the rows have them."""

    @classmethod
    def of(cls, rows: "Rows") -> "CodedRows":
        if isinstance(rows, CodedRows):
            return rows
        numbering = Numbering()
        codes = numbering.of(map(itemgetter(1), rows))
        return cls(np.fromiter(map(itemgetter(0), rows), np.int64), codes, numbering.texts)

    @classmethod
    def renumbered(cls, entities: Ints, codes: Ints, terms: Sequence[Term]) -> "CodedRows":
        """From terms in any order, of which some may be unused."""
        used = codes[first_places(codes)]
        numbers = np.empty(len(terms), np.int64)
        numbers[used] = np.arange(len(used))
        return cls(entities, numbers[codes], [terms[at] for at in used.tolist()])

    def take(self, keep: Mask) -> "CodedRows":
        return self.renumbered(self.entities[keep], self.codes[keep], self.terms)

    def __len__(self) -> int:
        return len(self.entities)

    def __iter__(self) -> Iterator[Row]:
        for start in range(0, len(self), _AT_ONCE):
            entities, codes = (x[start : start + _AT_ONCE] for x in (self.entities, self.codes))
            yield from zip(
                entities.tolist(), map(self.terms.__getitem__, codes.tolist()), strict=True
            )


Rows: TypeAlias = list[Row] | CodedRows
"""In the order of their entities."""
