"""Lets the values of two graphs meet on the endpoint that holds both, without being fetched.

The server groups entities by fingerprints: numbers that values share if they count as equal.
SPARQL can fingerprint terms, texts, and the words of ASCII texts. The other values are odd. If
they are few, Python reads them and sends their fingerprints along with the query.
"""

import hashlib
import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal

from sparqlkg.errors import QueryError
from sparqlkg.graph.backend import UnavailableError
from sparqlkg.graph.gateway import Graph
from sparqlkg.shared.normalise import words
from sparqlkg.shared.placeholders import Placeholders
from sparqlkg.terms import NAME, XSD, Term, literal, text_of

Route = tuple[tuple[Term, bool], ...]
"""Properties, each with whether it is followed backwards."""

_MOST_WORDS = 24
# Each choice of one value for every column is a row on the server.
_MOST_ROWS_AN_ENTITY = 100
_WORD, _GAP = "[A-Za-z0-9]", "[^A-Za-z0-9]"
_ODD_TEXT = f"[^ -~]|&[#A-Za-z][A-Za-z0-9_]*;|^{_GAP}*({_WORD}+{_GAP}+){{{_MOST_WORDS}}}{_WORD}"
_PLAIN_TRIAL, _ODD_TRIAL = ("The 2nd, (last) WORD", " x ", "?!"), ("Zoë", "a &amp; b")


class CannotMeetError(Exception):
    """The values must be copied. The message is a clause that says why."""

    @property
    def sentence(self) -> str:
        return f"The values are compared here, since {self}."


@dataclass(frozen=True)
class Comparison:
    by: Literal["term", "text", "words"]
    also_odd: str = ""
    """A regular expression for further texts that are not compared by their words."""

    names = literal(NAME)
    # An engine that keeps these by value writes them one way in an answer, and another in STR.
    respelled = tuple(f"<{XSD}{name}>" for name in ("boolean", "double", "float", "dateTime"))

    @property
    def odd_text(self) -> Term:
        return literal("|".join(filter(None, (_ODD_TEXT, self.also_odd))))

    def fingerprint(self, form: str) -> int:
        """As the macro `fingerprint` computes it from a value that has this form."""
        if self.by == "text" and not form.isascii():  # Virtuoso hashes other bytes than UTF-8
            raise CannotMeetError("some names from a table are not in ASCII")
        return sum(map(_number, form.split() if self.by == "words" else [form]))


@dataclass(frozen=True)
class Column:
    """The values that some entities of one graph have at the end of any of some routes."""

    kinds: Sequence[tuple[Term, ...] | None]
    """An entity has all classes of one of these. () stands for no class, and None for any."""
    routes: Sequence[Route]
    comparison: Comparison = Comparison("term")
    placeholders: Placeholders | None = None
    named_classes: bool = False
    """Whether a class that is a blank node counts as none."""
    graph: Term | None = None
    # The rest is what `Meeting.surveyed` finds.
    values: int = 0
    holders: int = 0
    nameless: int = 0
    """The values whose entity is a blank node. Such entities meet nothing."""
    words: int = 1
    has_odd: bool = False
    given: Sequence[tuple[Term, int, Term]] = ()
    """For each form of an odd value: its entity, its fingerprint, and a mark of its spelling."""
    blank: int = 0
    """The fingerprint of blank nodes, which differs between the two sides."""


class Meeting:
    def __init__(self, left: Graph, right: Graph, comparison: Comparison) -> None:
        self._sides, self._comparison = (left, right), comparison
        self.graph = replace(left, label="both", named_graph=None)
        """The whole endpoint. A query on it names each side's graph."""
        self._try_fingerprints()

    def surveyed(self, side: int, column: Column, forms: Callable[[Term], list[str]]) -> Column:
        """Make a column ready for the macro `prints`. `forms` reads an odd value."""
        graph = self._sides[side].named_graph
        column = replace(column, graph=graph, comparison=self._comparison, blank=-1 - side)
        rows = self.graph.select("meeting/survey", column=column) if column.kinds else []
        values, holders, odd, nameless, triples, most = (
            int(cell or 0) for cell in (rows[0] if rows else [""] * 6)
        )
        if triples:
            raise CannotMeetError("some values are triples")
        if odd > self.graph.profile.values_rows:
            raise CannotMeetError(f"SPARQL cannot normalise {odd:,} of the values")
        given = {
            (entity, self._comparison.fingerprint(form), f'"{_number(value)}"')
            for entity, value in (
                self.graph.iterate("meeting/odd_values", column=column) if odd else ()
            )
            for form in forms(value)
        }
        return replace(
            column,
            values=values,
            holders=holders,
            nameless=nameless,
            words=max(most, 1),
            has_odd=bool(odd),
            given=sorted(given),
        )

    def _try_fingerprints(self) -> None:
        comparison, texts = self._comparison, [*_PLAIN_TRIAL]
        column = Column((), (), comparison, has_odd=True, given=[("<t:given>", 1, '""')])
        forms = [f"{each}  {XSD}string" if comparison.by == "term" else each for each in texts]
        if comparison.by == "words":
            forms = [" ".join(words(each)) for each in texts]
            texts, column = [*texts, *_ODD_TRIAL], replace(column, words=4)
        trial = [(f"<t:{at}>", literal(text)) for at, text in enumerate(texts)]
        rows = self.graph.select("meeting/trial", column=column, rows=trial)
        if rows != [[str(1 + sum(map(comparison.fingerprint, forms)))]]:
            raise CannotMeetError("the server does not compute text functions as SPARQL defines")


@contextmanager
def meeting_of(left: Graph, right: Graph, comparison: Comparison) -> Iterator[Meeting]:
    """Raises CannotMeetError, also if the server fails on a query of the block."""
    if not (left.is_remote and left.backend.identity == right.backend.identity):
        raise CannotMeetError("the two graphs are not on one endpoint")
    try:
        yield Meeting(left, right, comparison)
    except QueryError as error:
        if isinstance(error.__cause__, UnavailableError):
            raise
        cause = error.message.partition("\n")[0].rstrip(".")
        raise CannotMeetError(f"the query {error.template} failed ({cause})") from error


def require_few_choices(columns: Sequence[Column]) -> None:
    if math.prod(each.values / max(each.holders, 1) for each in columns) > _MOST_ROWS_AN_ENTITY:
        raise CannotMeetError("the entities have too many combinations of values")


def sides_of(members: Term) -> tuple[list[Term], list[Term]]:
    """The left and the right entities in a group: IRIs, each after the letter of its side."""
    names = text_of(members).split(" ")
    left, right = ([f"<{name[1:]}>" for name in names if name[:1] == side] for side in "lr")
    return left, right


def _number(text: str) -> int:
    digest = hashlib.md5(text.encode(), usedforsecurity=False).hexdigest()
    digits = re.sub("[a-f]", "", digest) + "0" * 7
    return int(digits[:6]) * 10**6 + int(digits[6:12])
