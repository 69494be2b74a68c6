"""Completes an answer that a server cut at its limit on rows, or whose numbers it rounded."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise

from markupsafe import Markup

from sparqlkg.graph.backend import Cut, Reply, StoreError, TooHeavyError, row_count
from sparqlkg.graph.body import Body
from sparqlkg.graph.profile import Profile
from sparqlkg.graph.query_text import as_subquery, top_level_limit, top_level_words, with_dataset
from sparqlkg.graph.templates import render

Send = Callable[[str, str], Reply]
"""Takes a template's name and the text of a SELECT query."""

_HASHES = 16**8
# Hashes spread evenly but not exactly, so a page is planned to be this full.
_FILL = 0.9
_PLACE = "\0"
_XSD = b"http://www.w3.org/2001/XMLSchema#"
_FLOAT = re.compile(
    rb'(?<![^\t\n])(?:"[^"\t]*"\^\^<%s(?:(float)|double)>|[+-]?[0-9.]+[eE][+-]?[0-9]+)' % _XSD
)


def completed(query: str, first: Reply, profile: Profile, send: Send) -> Body:
    """The whole answer to a SELECT query, given the store's `first` reply."""
    rows = row_count(first.body, "SELECT")
    is_rounded = profile.rounds_floats and first.body.has(_FLOAT)
    if (first.cut is Cut.NO or top_level_limit(query) == rows) and not is_rounded:
        return first.body
    pager = _Pager(query, first.body, profile, send)
    total = rows if first.cut is Cut.NO else pager.count()
    if total == rows and not is_rounded:
        return first.body
    if total > rows and "ORDER" in top_level_words(query):
        raise StoreError(
            f"the server sends at most {rows:,} of the {total:,} rows, and pages cannot keep "
            "their order. Add a LIMIT or leave out ORDER BY."
        )
    pages = pager.pages(total, rows) if total > rows else [pager.page()]
    whole = Body.of(chain([first.body.header], (block for x in pages for block in x.rows())))
    if (found := row_count(whole, "SELECT")) != total:
        raise StoreError(
            f"the server counts {total:,} rows, but sent {found:,}. Its data may have changed."
        )
    return whole


class _Pager:
    def __init__(self, query: str, first: Body, profile: Profile, send: Send) -> None:
        self._prologue, self._inner, self._dataset = as_subquery(query)
        self._first, self._profile, self._send = first, profile, send
        self._variables = first.header.decode().split()
        self._exact: list[int] = []
        self._note_rounded_columns(first)

    def count(self) -> int:
        return int(next(self._ask("graph/row_count").rows()))

    def pages(self, total: int, limit: int) -> Iterator[Body]:
        blanks = None if self._profile.stable_blanks else False
        if blanks is False:
            page = self.page(blanks=True)
            if row_count(page, "SELECT") >= limit:
                raise TooHeavyError(
                    f"the server sends at most {limit:,} rows, and more than that hold blank "
                    "nodes, whose labels cannot be joined across pages. Raise its limit."
                )
            yield page
        pending = _ranges(0, _HASHES, math.ceil(total / (limit * _FILL)))
        while pending:
            low, high = pending.pop()
            page = self.page(blanks=blanks, hashes=(_bound(low), _bound(high)))
            if row_count(page, "SELECT") < limit:
                yield page
            elif high - low > 1:
                pending += _ranges(low, high, 2)
            else:
                raise TooHeavyError(
                    f"the server sends at most {limit:,} rows, and more than that are alike. "
                    "Raise its limit."
                )

    def page(self, *, blanks: bool | None = None, hashes: Sequence[str] = ()) -> Body:
        exact = [self._variables[column] for column in self._exact]
        body = self._ask(
            "graph/page",
            variables=self._variables,
            exact=exact,
            blanks=blanks,
            hashes=hashes,
            may_limit={"LIMIT", "VALUES"}.isdisjoint(top_level_words(self._inner)),
        )
        if self._note_rounded_columns(body):
            return self.page(blanks=blanks, hashes=hashes)
        if not exact:
            return body
        if "ORDER" in top_level_words(self._inner):
            # A query loses its order inside another, so take that of the first answer.
            places = {row: place for place, row in enumerate(bytes(self._first).split(b"\n"))}
            rows = bytes(body).splitlines(keepends=True)[1:]
            rows.sort(key=lambda row: places.get(row.rsplit(b"\t", len(exact))[0], 0))
            body = Body.of([body.header, *rows])
        return body.with_rows(lambda block: b"".join(map(self._unrounded, block.split(b"\n")[:-1])))

    def _ask(self, template: str, **parameters: object) -> Body:
        # The query goes in last, so that nothing in it is taken for a template's layout.
        outer = render(template, self._profile, query=Markup(_PLACE), **parameters)
        outer = with_dataset(outer, self._dataset) if self._dataset else outer
        return self._send(template, self._prologue + outer.replace(_PLACE, self._inner)).body

    def _note_rounded_columns(self, body: Body) -> bool:
        """Whether there are new ones."""
        if not self._profile.rounds_floats:
            return False
        columns = {
            block.count(b"\t", block.rfind(b"\n", 0, found.start()) + 1, found.start())
            for block in body.rows()
            for found in _FLOAT.finditer(block)
        }
        new = sorted(columns.difference(self._exact))
        self._exact += new
        return bool(new)

    def _unrounded(self, row: bytes) -> bytes:
        cells, width = row.split(b"\t"), len(self._variables)
        for column, text in zip(self._exact, cells[width:], strict=True):
            if found := _FLOAT.fullmatch(cells[column]):
                number = _shortest(text.strip(b'"').decode(), single=bool(found[1]))
                cells[column] = b'"%s"^^<%s%s>' % (number.encode(), _XSD, found[1] or b"double")
        return b"\t".join(cells[:width]) + b"\n"


def _shortest(text: str, *, single: bool) -> str:
    """The number as the embedded store writes it."""
    import numpy as np

    number = np.float32(text) if single else np.float64(text)
    written = np.format_float_positional(number, trim="-")
    return {"inf": "INF", "-inf": "-INF", "nan": "NaN"}.get(written, written)


def _ranges(low: int, high: int, parts: int) -> list[tuple[int, int]]:
    return list(pairwise(low + (high - low) * part // parts for part in range(parts + 1)))


def _bound(position: int) -> str:
    return f'"{position:08x}"' if position < _HASHES else '"g"'
