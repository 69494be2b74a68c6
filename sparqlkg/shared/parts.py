"""Several sources as one collection, in which two tables may each have a row with the id 1."""

import logging
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from sparqlkg.errors import InputError
from sparqlkg.formats.empty_files import EmptyFiles
from sparqlkg.formats.files.folders import holds_files
from sparqlkg.formats.files.text import content_name
from sparqlkg.formats.graph_files import graph_files_in, holds_records
from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.graph.sources import OneSource, Source, file_of, flatten, title_of
from sparqlkg.terms import NAME_START, Term, name_term, text_of

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Part:
    graph: Graph
    source: Source
    argument: int
    """The first argument that it was read from."""
    table: Path | None
    """Its file, if it is a record table."""


def open_parts(
    run: Run, sources: Sequence[Source], graph: str | None, *, apart: bool
) -> list[Part]:
    """Each record table, store and endpoint by itself, and the union of the other files.

    With `apart`, only the files of one argument make a union.
    """
    groups: dict[object, tuple[int, Path | None, list[OneSource]]] = {}
    for argument, source in enumerate(sources):
        for each in (file for given in flatten(source) for file in _unfolded(given)):
            path = file_of(each)
            table = path if path and holds_records(path) else None
            key: object = ("files", apart and argument)
            if table or not path:
                key = table.resolve() if table else len(groups)
            groups.setdefault(key, (argument, table, []))[2].append(each)
    if not groups:
        raise InputError("Name at least one graph.")
    labels = ["graph"] if len(groups) == 1 else [f"source-{n + 1}" for n in range(len(groups))]
    parts, empty = [], EmptyFiles()
    for label, (argument, table, own) in zip(labels, groups.values(), strict=True):
        with empty.allowed():
            parts.append(Part(run.open(own, graph, label), own, argument, table))
    empty.report()
    return parts


def _unfolded(source: OneSource) -> Sequence[OneSource]:
    path = file_of(source)
    return graph_files_in([path]) if path and holds_files(path) else [source]


def distinct_names(
    parts: Sequence[Part], subjects: Sequence[Collection[Term]]
) -> list[dict[Term, Term]]:
    """For each part, new names for its rows, such as `a.csv#1`, if it shares ids with a table."""
    ids = [
        [each for each in own if each.startswith(NAME_START)] if part.table else []
        for part, own in zip(parts, subjects, strict=True)
    ]
    holders = Counter(each for own in ids for each in own)
    files = Counter(part.table.name for part in parts if part.table)
    names: list[dict[Term, Term]] = [{} for _ in parts]
    for part, own, renamed in zip(parts, ids, names, strict=True):
        if part.table and any(holders[each] > 1 for each in own):
            title = part.table.name if files[part.table.name] == 1 else part.table.as_posix()
            numbered = f"{content_name(part.table)}#"
            for each in own:
                renamed[each] = name_term(f"{title}#{text_of(each).removeprefix(numbered)}")
    if clashing := [(part, own) for part, own in zip(parts, names, strict=True) if own]:
        _log.warning(
            "%s have ids in common. Their rows are kept apart, under names such as %s.",
            " and ".join(title_of(part.source) for part, _ in clashing),
            text_of(min(clashing[0][1].values())),
        )
    return names
