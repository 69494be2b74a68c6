"""`merge`: rewrite graphs with one name for each cluster or linked pair."""

import os
from collections.abc import Sequence
from functools import partial
from typing import Unpack

from sparqlkg.errors import file_error
from sparqlkg.formats import registry
from sparqlkg.formats.graph_files import records_of
from sparqlkg.formats.links.merged import write_records
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.formats.tables.frames import is_frame
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source, title_of
from sparqlkg.graph.work import WorkGraph
from sparqlkg.merging.blanks import BLANK, named, with_labels
from sparqlkg.merging.conflicts import BECOMES, find_conflicts
from sparqlkg.merging.naming import new_names
from sparqlkg.model.clusters import Clustering
from sparqlkg.model.merging import Merged
from sparqlkg.progress import step
from sparqlkg.shared.downloads import download
from sparqlkg.shared.link_sets import Links, read_links_or_clusters
from sparqlkg.shared.parts import Part, distinct_names, open_parts
from sparqlkg.terms import Term, is_iri, text_of

_TABLES = {".csv": ",", ".tsv": "\t"}
_NEEDS_ALL = "A merge keeps every fact, so only a smaller --graph would bound that."


def merge(
    *sources: Source,
    links: Links | Clustering | Sequence[FilePath],
    graph: str | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Merged:
    """Give each cluster or linked pair one name, keep every fact, and list the conflicts.

    `links` is a file, several files, the result of `link` or `dedupe`, or pairs.
    """
    columns: list[str] = []
    tables = {
        extension: partial(write_records, columns=columns, delimiter=delimiter)
        for extension, delimiter in _TABLES.items()
    }
    target = Output(output, registry.MERGED.given(tables), (sources, links))
    with Run(**options) as run:
        given = [read_links_or_clusters(each) for each in _each_of(links)]
        parts = open_parts(run, sources, graph, apart=False)
        if target.path and target.path.suffix.lower() in _TABLES:
            columns += _columns(parts, target.path)
        work = run.work_graph()
        with step("Copying the facts"):
            names = new_names(given, *_copy(parts, work))
            work.add((old, BECOMES, new) for old, new in names.items())
        with step("Merging"):
            triples = with_labels(work.iterate("merging/rewrite", becomes=BECOMES))
            conflicts = find_conflicts(work, names, triples)
    old_names: dict[str, tuple[str, ...]] = {}
    for new, old in sorted((new, old) for old, new in names.items() if old != new):
        old_names[text_of(new)] = (*old_names.get(text_of(new), ()), text_of(old))
    result = Merged(old_names, conflicts, tuple(triples))
    target.write(result)
    return result


def _each_of(links: Links | Clustering | Sequence[FilePath]) -> Sequence[Links | Clustering]:
    if isinstance(links, str | os.PathLike | Clustering) or is_frame(links):
        return [links]
    items = list(links)
    files = [each for each in items if isinstance(each, str | os.PathLike)]
    return [*files, [each for each in items if not isinstance(each, str | os.PathLike)]]


def _columns(parts: Sequence[Part], output: FilePath) -> list[str]:
    columns = []
    for part in parts:
        tables = records_of([part.table]) if part.table else []
        if not tables or tables[0].is_nested:
            fault = "has nested objects" if tables else "is no record table"
            cause = f"{title_of(part.source)} {fault}, so a table could lose facts."
            raise file_error(output, f"{cause} Write .nt or .ttl.")
        columns += tables[0].columns
    return [*dict.fromkeys(columns)]


def _copy(parts: Sequence[Part], work: WorkGraph) -> tuple[list[set[Term]], list[dict[Term, Term]]]:
    """Gives each part's IRIs, and the new names of its rows."""
    facts = [list(download(part.graph, _NEEDS_ALL, "merging/facts")) for part in parts]
    renamed = distinct_names(parts, [{row[0] for row in rows} for rows in facts])
    nodes = []
    for at, (rows, names) in enumerate(zip(facts, renamed, strict=True)):
        triples = [(names.get(s) or named(s, at), p, named(o, at)) for s, p, o in rows]
        work.add(triples)
        terms = {term for triple in triples for term in triple}
        nodes.append({each for each in terms if is_iri(each) and BLANK not in each})
    return nodes, renamed
