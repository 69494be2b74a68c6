"""Gathers what the review page needs beyond the links, while the graphs are still open."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.remote.urls import is_url
from sparqlkg.graph.run import Run
from sparqlkg.graph.sources import Source, flatten, title_of
from sparqlkg.graph.templates import render
from sparqlkg.model.linking import Linking
from sparqlkg.model.links import Link, PropertyPath, Verdict
from sparqlkg.report.review import Excerpt, Review
from sparqlkg.report.surroundings import Surroundings
from sparqlkg.shared.link_sets import Pair
from sparqlkg.terms import node_term, text_of


class Verdicts(Protocol):
    """The pairs that the run was told are the same, or different."""

    @property
    def same(self) -> frozenset[Pair]: ...

    @property
    def different(self) -> frozenset[Pair]: ...


def prepare_review(
    run: Run,
    sources: Sequence[Source],
    graphs: Sequence[Graph],
    linking: Linking,
    method: str,
    known: Verdicts,
    alternatives: Sequence[Link] = (),
) -> Review:
    """`alternatives` are scored pairs that were not linked, which the reviewer may choose."""
    left, right = (_surroundings(run, graphs[end], linking.links, end) for end in (0, 1))
    links = tuple(
        link
        if link.left_sparql
        else replace(
            link,
            left_sparql=_values_query(graphs[0], left, link.left, _paths(link, 0)),
            right_sparql=_values_query(graphs[1], right, link.right, _paths(link, 1)),
        )
        for link in linking
    )
    titles = [_title(source, graph) for source, graph in zip(sources, graphs, strict=True)]
    if titles[0] == titles[1]:
        titles = [f"{titles[0]} (left)", f"{titles[1]} (right)"]
    verdicts = (Verdict(*pair, pair in known.same) for pair in sorted(known.same | known.different))
    return Review(
        replace(linking, links=links),
        method,
        Excerpt(titles[0], left.facts),
        Excerpt(titles[1], right.facts),
        tuple(verdicts),
        tuple(alternatives),
    )


def _title(source: Source, graph: Graph) -> str:
    """A page gets passed on, so it does not name the folders of whoever made it."""
    names = map(title_of, flatten(source))
    title = ", ".join(name if is_url(name) else Path(name).name or name for name in names)
    return f"{text_of(graph.named_graph)} in {title}" if graph.named_graph else title


def _paths(link: Link, end: int) -> list[PropertyPath]:
    return [each.right_path if end else each.left_path for each in link.evidence]


def _surroundings(run: Run, graph: Graph, links: Sequence[Link], end: int) -> Surroundings:
    paths = {path for link in links for path in _paths(link, end)}
    values = {x.right_value if end else x.left_value for link in links for x in link.evidence}
    surroundings = Surroundings(graph, paths, values)
    surroundings.fetch(run, {link.right if end else link.left for link in links})
    return surroundings


def _values_query(graph: Graph, found: Surroundings, entity: str, paths: list[PropertyPath]) -> str:
    """A query for the values that were compared, or for all the entity's facts if none were."""
    terms = found.terms
    steps = [
        [(terms[each.removeprefix("^")], each.startswith("^")) for each in path]
        for path in dict.fromkeys(paths)
        if path and all(each.removeprefix("^") in terms for each in path)
    ]
    term = terms.get(entity) or node_term(entity)
    return render("report/values", entity=term, paths=steps, graph=graph.named_graph)
