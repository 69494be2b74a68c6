"""Many links in little memory. Their evidence is unpacked only when it is asked for."""

import pickle
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import starmap
from operator import attrgetter
from typing import Any, NamedTuple

from sparqlkg.model.links import Clue, Evidence, Link, PropertyPath, reason_of

Key = tuple[tuple[PropertyPath, PropertyPath], ...]
Row = tuple[str, str, float, str]

_FIELDS_OF = attrgetter(*Clue._fields)


class Draft(NamedTuple):
    """The fields of `Link`."""

    left: str
    right: str
    confidence: float
    evidence: Sequence[Clue]
    left_sparql: str
    right_sparql: str
    known: bool
    stated: bool

    @classmethod
    def of(cls, link: Link) -> "Draft":
        clues = [Clue(*_FIELDS_OF(each)) for each in link.evidence]
        return cls(**{**vars(link), "evidence": clues})


def link_of(fields: Sequence[Any]) -> Link:
    """From a draft, or a plain tuple like one."""
    left, right, confidence, clues, *rest = fields
    return Link(left, right, confidence, tuple(starmap(Evidence, clues)), *rest)


@dataclass(frozen=True)
class Batch:
    rows: list[Row]
    """Each link's entities, confidence and reason."""
    keys: Counter[Key]
    """How many links each set of paths singles out."""
    stated: int
    content: bytes

    @classmethod
    def of(cls, links: Sequence[Draft], *, is_one_of_many: bool = False) -> "Batch":
        keys = Counter(
            tuple(sorted([x[:2] for x in link.evidence if x.singles_out])) for link in links
        )
        rows = [(*x[:3], reason_of(x.evidence, known=x.known, stated=x.stated)) for x in links]
        plain = [(*x[:3], [*map(tuple, x.evidence)], *x[4:]) for x in links]
        stated = sum(each.stated for each in links)
        return cls(rows, keys, stated, zlib.compress(pickle.dumps(plain), int(is_one_of_many)))


@dataclass(frozen=True)
class PackedLinks:
    batches: Sequence[Batch]

    @classmethod
    def of(cls, links: Sequence[Link]) -> "PackedLinks":
        """In the order of their entities."""
        return cls([Batch.of(sorted(map(Draft.of, links), key=lambda link: link[:2]))])

    def __len__(self) -> int:
        return sum(len(each.rows) for each in self.batches)

    def __iter__(self) -> Iterator[Link]:
        for each in self.batches:
            yield from map(link_of, pickle.loads(zlib.decompress(each.content)))

    def rows(self) -> Iterator[Row]:
        return (row for each in self.batches for row in each.rows)


class UnpackedOnUse:
    """For a field that is a tuple of links, and may be given packed ones."""

    def __set__(self, owner: object, links: object) -> None:
        vars(owner)["links"] = links

    def __get__(self, owner: object, _: type | None = None) -> Any:
        if owner is None:
            return self
        if isinstance(links := vars(owner)["links"], PackedLinks):
            links = vars(owner)["links"] = tuple(links)
        return links
