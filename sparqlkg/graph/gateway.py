"""The gateway: a graph that answers templates, wherever it is stored."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial

from markupsafe import Markup

from sparqlkg.errors import QueryError
from sparqlkg.graph.backend import Backend, Cut, Reply, StoreError, row_count
from sparqlkg.graph.batches import Parameters, answer_in_parts
from sparqlkg.graph.body import Body
from sparqlkg.graph.cache import Cache
from sparqlkg.graph.paging import completed
from sparqlkg.graph.profile import Profile
from sparqlkg.graph.query_text import form_of, is_repeatable, within_graph
from sparqlkg.graph.templates import render
from sparqlkg.graph.trace import QueryRecord, Tracer
from sparqlkg.graph.waiting import interruptible
from sparqlkg.terms import Term

Row = list[Term]
"""A term for each selected variable, or the empty string where it is unbound."""


@dataclass
class Graph:
    """Safe to use from several threads. `template` is a path below queries/, without `.rq`."""

    label: str
    backend: Backend
    tracer: Tracer
    named_graph: Term | None = None
    prefixes: Mapping[str, str] = field(default_factory=dict)
    cache: Cache | None = None

    @property
    def profile(self) -> Profile:
        return self.backend.profile

    @property
    def is_remote(self) -> bool:
        return self.backend.is_remote

    def select(self, template: str, /, **parameters: object) -> list[Row]:
        return rows_of(self.answer(template, **parameters))

    def iterate(self, template: str, /, **parameters: object) -> Iterator[Row]:
        """As `select`, but the rows are made one by one. A server's answer is not held whole."""
        blocks = self._answer(template, parameters).rows()
        return (line.split("\t") for block in blocks for line in block.decode().split("\n")[:-1])

    def iterate_columns(self, template: str, /, **parameters: object) -> Iterator[list[list[Term]]]:
        """The columns of some rows at a time."""
        answer = self._answer(template, parameters)
        for block in answer.rows():
            yield columns_of(answer.header + block)

    def count(self, template: str, /, **parameters: object) -> int:
        """The number that a query of one row and one column gives."""
        rows = self.select(template, **parameters)
        return int(rows[0][0]) if rows else 0  # some engines give no row for an empty count

    def size(self, template: str, /, **parameters: object) -> int:
        """How many rows a query has, without fetching them."""
        query = render(template, self.profile, **parameters)
        outer = render("graph/row_count", self.profile, query=Markup("\0"))
        return int(rows_of(self.run("graph/row_count", outer.replace("\0", query)))[0][0])

    def ask(self, template: str, /, **parameters: object) -> bool:
        return self.answer(template, **parameters).strip() == b"true"

    def answer(self, template: str, /, **parameters: object) -> bytes:
        """The complete answer: SPARQL TSV with a header line, or N-Triples."""
        return bytes(self._answer(template, parameters))

    def rows_sent(self, template: str, /, **parameters: object) -> int:
        """How many rows the store sends for a SELECT query by itself, with no further pages."""
        query = render(template, self.profile, **parameters)
        try:
            return row_count(self._send(template, query, "SELECT").body, "SELECT")
        except StoreError as error:
            raise QueryError(template, query, str(error)) from error

    def run(self, name: str, query: str) -> bytes:
        """Run finished text. Algorithms use templates: this is for a query that a user wrote."""
        return bytes(self._run(name, query))

    def _answer(self, template: str, parameters: Parameters) -> Body:
        def answer(given: Parameters) -> Body:
            return self._run(template, render(template, self.profile, **given))

        return answer_in_parts(template, parameters, answer)

    def _run(self, name: str, query: str) -> Body:
        form = form_of(query)
        if form is None:
            raise QueryError(name, query, "it is no SELECT, ASK, CONSTRUCT or DESCRIBE query.")
        cache = self.cache if self.cache and is_repeatable(query) else None
        if self.named_graph is not None:
            query = within_graph(query, self.named_graph, by_pattern=self.profile.prefers_graph)
        if cache and (answer := cache.get(query)) is not None:
            rows = row_count(answer, form)
            self.tracer.record(QueryRecord(name, self.label, query, rows, 0, 0, cached=True))
            return answer
        try:
            answer = self._whole_answer(name, query, form)
        except StoreError as error:
            raise QueryError(name, query, str(error)) from error
        if cache:
            cache.put(query, answer)
        return answer

    def _whole_answer(self, name: str, query: str, form: str) -> Body:
        reply = self._send(name, query, form)
        if form == "SELECT":
            return completed(query, reply, self.profile, partial(self._send, form=form))
        if reply.cut is Cut.ANNOUNCED:
            raise StoreError("the result reached the server's limit on rows. Use SELECT instead.")
        return reply.body

    def _send(self, name: str, query: str, form: str) -> Reply:
        started, rows, size = time.perf_counter(), None, 0
        try:
            reply = interruptible(partial(self.backend.run, query, form))
            rows, size = row_count(reply.body, form), reply.size
        finally:
            seconds = time.perf_counter() - started
            self.tracer.record(QueryRecord(name, self.label, query, rows, seconds, size))
        return reply


def rows_of(tsv: bytes) -> list[Row]:
    return [line.split("\t") for line in tsv.decode().split("\n")[1:-1]]


def columns_of(tsv: bytes) -> list[list[Term]]:
    """Cutting a large answer by column is several times faster than making its rows."""
    header, _, rows = tsv.decode().partition("\n")
    cells, width = rows.replace("\n", "\t").split("\t")[:-1], header.count("\t") + 1
    return [cells[column::width] for column in range(width)]
