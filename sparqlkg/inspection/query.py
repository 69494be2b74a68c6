"""`query`: run one SPARQL query on any source."""

import os
from pathlib import Path
from typing import Unpack

from sparqlkg.errors import InputError, QueryError, file_error
from sparqlkg.formats import registry
from sparqlkg.formats.inspection.query_file import read_query, require_shallow
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.graph.backend import MalformedError
from sparqlkg.graph.embedded import Embedded, require_no_service
from sparqlkg.graph.gateway import Graph, rows_of
from sparqlkg.graph.query_text import form_of, with_prefixes
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.model.answer import Answer
from sparqlkg.progress import step


def query(
    source: Source,
    sparql: FilePath,
    *,
    graph: str | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Answer:
    """Run a SELECT, ASK, CONSTRUCT or DESCRIBE query, given as text, a file's path or `-`.

    The query may use the source's prefixes without declaring them. Updates are refused.
    """
    path = _file_of(sparql)
    with Run(**options) as run:
        text = read_query(path) if path else require_shallow(str(sparql), "the query")
        form = _form(text, path)
        writers = registry.ROWS if form in ("SELECT", "ASK") else registry.TRIPLES
        target = Output(output, writers, (source, path))
        opened = run.open(source, graph, as_it_is=True)
        text = with_prefixes(text, opened.prefixes)
        if path and isinstance(opened.backend, Embedded):
            require_no_service(text, path)
        answer = _parse(form, _run(opened, text))
    target.write(answer)
    return answer


def _file_of(sparql: FilePath) -> Path | None:
    if not isinstance(sparql, str):
        return Path(sparql)
    looks_like_file = sparql.lower().endswith((".rq", ".sparql")) and "{" not in sparql
    # Unlike Path.exists, this does not fail on a text that is too long for a file name.
    exists = os.path.exists(sparql)  # noqa: PTH110
    return Path(sparql) if looks_like_file or exists or sparql == "-" else None


def _form(text: str, path: Path | None) -> str:
    if form := form_of(text):
        return form
    kinds = "a SELECT, ASK, CONSTRUCT or DESCRIBE query"
    advice = "Name the graph first. sparqlkg never changes a source."
    if path:
        raise file_error(path, f"this is not {kinds}. {advice}")
    raise InputError(f"The query must be {kinds}, or a .rq file that holds one. {advice}")


def _run(graph: Graph, text: str) -> bytes:
    try:
        with step("Running the query"):
            return graph.run("query", text)
    except QueryError as error:
        if isinstance(error.__cause__, MalformedError):
            raise InputError(f"The query is malformed: {error.message}\n\n{error.query}") from None
        raise


def _parse(form: str, answer: bytes) -> Answer:
    if form == "ASK":
        return Answer(form, ("answer",), ((answer.decode().strip(),),))
    if form == "SELECT":
        variables = tuple(name[1:] for name in answer[: answer.index(b"\n")].decode().split())
        return Answer(form, variables, tuple(map(tuple, rows_of(answer))))
    lines = sorted(set(answer.decode().split("\n")[:-1]))
    triples = tuple(tuple(line.removesuffix(" .").split(" ", 2)) for line in lines)
    return Answer(form, ("subject", "property", "object"), triples)
