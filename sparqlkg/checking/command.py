"""`check`: asks a server questions with known answers, and says which commands it can run."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

from sparqlkg.checking.probes import COMMANDS, INLINE, ON_THE_SAMPLE, PAGES, Probe
from sparqlkg.checking.sample import Sample, take_sample
from sparqlkg.checking.values import rows_by_value
from sparqlkg.errors import InputError, QueryError
from sparqlkg.formats import registry
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.graph import default_graph
from sparqlkg.graph.backend import TooHeavyError, UnavailableError
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.profile import OWN_SUBJECTS
from sparqlkg.graph.remote.urls import is_url
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.model.checking import DefaultGraph, FormCheck, Outcome, ServerCheck, Trust
from sparqlkg.progress import step
from sparqlkg.terms import text_of

_TIMEOUT = 30
# The squares of these are the rows that are asked for, to find the server's limit.
_SIDES = (101, 317)
_UNCOUNTABLE = ("repeating", "with settings", "empty")


def check(
    source: Source,
    *,
    graph: str | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> ServerCheck:
    """Check that an endpoint answers each form of query that the commands use. It only reads.

    A wrong answer is part of the result, and raises nothing. `timeout` is 30 by default, and no
    cache is used.
    """
    if options.get("work_endpoint") is not None:
        raise InputError("check only reads, so it takes no work_endpoint.")
    if options.get("timeout") is None:
        options["timeout"] = _TIMEOUT
    options["cache"] = options["cache_tag"] = None
    target = Output(output, registry.SERVER_CHECK, [source])
    with Run(**options) as run:
        opened = run.open(source, graph, as_it_is=True)
        with step("Looking at the server"):
            nature = _nature(replace(opened, named_graph=None))
            needs_graph = graph is None and nature in (*_UNCOUNTABLE, "unknown")
            if needs_graph and is_url(source) and (names := default_graph.named_graphs(opened, 10)):
                opened = run.open(source, names[0])
            row_limit, rows_asked = _row_limit(opened)
        forms, sample = _try_forms(run, opened, row_limit)
    result = ServerCheck(
        engine=opened.profile.name,
        row_limit=row_limit,
        rows_asked=rows_asked,
        default_graph=nature,
        sampled_graph=opened.named_graph and text_of(opened.named_graph),
        sampled_triples=len(sample.triples),
        forms=tuple(forms),
        commands={each: _trust(each, forms, needs_graph=needs_graph) for each in COMMANDS},
    )
    target.write(result)
    return result


def _nature(graph: Graph) -> DefaultGraph:
    try:
        if not graph.ask("graph/any_triple"):
            return "empty"
        if any(graph.ask("graph/has_subject", subject=each) for each in OWN_SUBJECTS):
            return "with settings"
        if default_graph.repeats_triples(graph):
            return "repeating"
        if default_graph.includes_named_graphs(graph):
            return "union"
        return "separate" if default_graph.named_graphs(graph, 1) else "only"
    except QueryError as error:
        _pass_on_outage(error)
        return "unknown"


def _row_limit(graph: Graph) -> tuple[int | None, int]:
    """The limit, and the most rows that were asked for without an error."""
    asked = 0
    for side in _SIDES:
        try:
            rows = graph.rows_sent(PAGES.template, side=side, empty=True)
        except QueryError as error:
            _pass_on_outage(error)
            break  # a refusal cuts nothing silently
        if rows < (asked := side**2):
            return rows, asked
    return None, asked


def _try_forms(run: Run, graph: Graph, row_limit: int | None) -> tuple[list[FormCheck], Sample]:
    try:
        with step("Taking a sample"):
            sample, lack = take_sample(graph, row_limit), "There is no named entity to sample."
    except QueryError as error:
        sample, lack = Sample(()), f"No sample could be taken: {_failure(error)[1]}"
    reference = run.work_graph()
    reference.add(sample.triples)
    parameters = {
        "sample": sample,
        "numbers": range(graph.profile.values_rows),
        "last": graph.profile.values_rows - 1,
        "empty": False,
        "side": math.isqrt(row_limit or 0) + 2,
    }

    def try_form(probe: Probe) -> FormCheck:
        outcome: tuple[Outcome, str] = "not run", lack
        if sample.entities or probe not in ON_THE_SAMPLE:
            right = rows_by_value(reference.answer(probe.template, **parameters))
            try:
                given = rows_by_value(graph.answer(probe.template, **parameters))
                outcome = _compared(given, right)
            except QueryError as error:
                outcome = _failure(error)
        return FormCheck(probe.form, probe.template, *outcome, tuple(sorted({*probe.commands})))

    probes = [*INLINE, *([] if row_limit is None else [PAGES]), *ON_THE_SAMPLE]
    forms = []
    with step("Trying each form of query", len(probes)) as advance:
        for form in run.map(try_form, probes):
            forms.append(form)
            advance(1)
    return forms, sample


def _compared(given: Counter[str], right: Counter[str]) -> tuple[Outcome, str]:
    if given == right:
        return "right" if right else "no example", ""
    differences = [
        f"{rows.total():,} {kind}, such as: {' '.join(min(rows).split())}"
        for kind, rows in (("missing", right - given), ("extra", given - right))
        if rows
    ]
    return "wrong", f"Rows: {'; '.join(differences)}"


def _pass_on_outage(error: QueryError) -> None:
    if isinstance(error.__cause__, UnavailableError):
        raise error


def _failure(error: QueryError) -> tuple[Outcome, str]:
    _pass_on_outage(error)
    outcome: Outcome = "too heavy" if isinstance(error.__cause__, TooHeavyError) else "refused"
    return outcome, error.message.partition("\n")[0]


def _trust(command: str, forms: Sequence[FormCheck], *, needs_graph: bool) -> Trust:
    outcomes = {form.outcome for form in forms if command in form.commands}
    if outcomes & {"wrong", "refused"}:
        return "no"
    if outcomes & {"too heavy", "not run"}:
        return "unknown"
    return "with --graph" if needs_graph else "yes"
