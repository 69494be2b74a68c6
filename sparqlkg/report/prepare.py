"""Gathers what the review page needs beyond the links, while the graphs are still open."""

from collections.abc import Iterable, Sequence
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
from sparqlkg.report.order import near_misses_and_rivals
from sparqlkg.report.review import Excerpt, Review
from sparqlkg.report.steps import made_up_steps, real_paths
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
    verdicts = [Verdict(*pair, pair in known.same) for pair in sorted(known.same | known.different)]
    near_misses, rivals = near_misses_and_rivals(alternatives, linking.links, verdicts)
    pairs = [*linking, *near_misses, *rivals]
    left, right = (_Side(run, graphs[end], pairs, end) for end in (0, 1))

    def with_queries(links: Iterable[Link]) -> tuple[Link, ...]:
        return tuple(
            link
            if link.left_sparql and link.right_sparql
            else replace(
                link,
                left_sparql=link.left_sparql or left.values_query(link),
                right_sparql=link.right_sparql or right.values_query(link),
            )
            for link in links
        )

    titles = [page_title(source, graph) for source, graph in zip(sources, graphs, strict=True)]
    if titles[0] == titles[1]:
        titles = [f"{titles[0]} (left)", f"{titles[1]} (right)"]
    return Review(
        replace(linking, links=with_queries(linking)),
        method,
        Excerpt(titles[0], left.found.facts, left.made_up),
        Excerpt(titles[1], right.found.facts, right.made_up),
        tuple(verdicts),
        with_queries(near_misses),
        tuple(rivals),
    )


def page_title(source: Source, graph: Graph) -> str:
    """A page gets passed on, so it does not name the folders of whoever made it."""
    names = map(title_of, flatten(source))
    title = ", ".join(name if is_url(name) else Path(name).name or name for name in names)
    return f"{text_of(graph.named_graph)} in {title}" if graph.named_graph else title


class _Side:
    """What one graph says about its end of the pairs."""

    def __init__(self, run: Run, graph: Graph, pairs: Sequence[Link], end: int) -> None:
        self._graph, self._end = graph, end
        paths = {path for pair in pairs for path in self._paths(pair)}
        values = {x.right_value if end else x.left_value for pair in pairs for x in pair.evidence}
        self.found = Surroundings(graph, paths, values)
        self.found.fetch(run, set(map(self._entity, pairs)))
        self.made_up = made_up_steps(paths, self.found.terms)

    def values_query(self, pair: Link) -> str:
        """A query for the values that were compared, or for all the entity's facts if none were."""
        terms, entity = self.found.terms, self._entity(pair)
        paths = (real for path in self._paths(pair) for real in real_paths(path, self.made_up))
        steps = [
            [(terms[each.removeprefix("^")], each.startswith("^")) for each in path]
            for path in dict.fromkeys(paths)
            if all(each.removeprefix("^") in terms for each in path)
        ]
        term = terms.get(entity) or node_term(entity)
        return render("report/values", entity=term, paths=steps, graph=self._graph.named_graph)

    def _entity(self, pair: Link) -> str:
        return pair.right if self._end else pair.left

    def _paths(self, pair: Link) -> list[PropertyPath]:
        paths = (each.right_path if self._end else each.left_path for each in pair.evidence)
        return [path for path in paths if path]
