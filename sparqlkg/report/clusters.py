"""The review page of `dedupe`, on which the members of a cluster stand side by side."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TextIO

from sparqlkg.graph.run import Run
from sparqlkg.model.clusters import Clustering, links_of
from sparqlkg.model.links import path_text
from sparqlkg.report.blocks import Numbers, record_blocks
from sparqlkg.report.page import write_page
from sparqlkg.report.prepare import Verdicts, page_title
from sparqlkg.report.review import Excerpt
from sparqlkg.report.surroundings import Surroundings
from sparqlkg.shared.closure import closure
from sparqlkg.shared.parts import Part
from sparqlkg.terms import Term, text_of

_SCRIPTS = ("dom", "data", "download", "search", "list", "keys", "members", "columns", "clusters")


@dataclass(frozen=True)
class ClusterReview:
    clustering: Clustering
    sources: Sequence[Excerpt]
    known: Verdicts


def prepare_cluster_review(
    run: Run,
    parts: Sequence[Part],
    renamed: Sequence[Mapping[Term, Term]],
    clustering: Clustering,
    known: Verdicts,
) -> ClusterReview:
    """`renamed` has, for each part, the names that its rows have in the clusters."""
    evidence = [each for link in links_of(clustering) for each in link.evidence]
    paths = {path for each in evidence for path in (each.left_path, each.right_path)}
    values = {value for each in evidence for value in (each.left_value, each.right_value)}
    members = {entity for cluster in clustering for entity in cluster.entities}
    sources = []
    for part, own in zip(parts, renamed, strict=True):
        names = {text_of(old): text_of(new) for old, new in own.items()}
        found = Surroundings(part.graph, paths, values)
        found.fetch(run, [old for old, new in names.items() if new in members] if own else members)
        facts = {names.get(name, name): each for name, each in found.facts.items()}
        sources.append(Excerpt(page_title(part.source, part.graph), facts))
    return ClusterReview(clustering, sources, known)


def write_cluster_report(review: ClusterReview, stream: TextIO) -> None:
    write_page("clusters", _SCRIPTS, _blocks(review), stream)


def _blocks(review: ClusterReview) -> Iterator[tuple[str, object]]:
    """A member's number is that of its node, and those of a cluster follow each other."""
    clustering, known, numbers = review.clustering, review.known, Numbers()
    # Beside the centre stands the most doubtful member.
    members = [x for each in clustering for x in (each.members[0], *each.members[:0:-1])]
    compared = {(x.left_path, x.right_path) for each in members for x in each.evidence}
    rows = closure((path_text(one), path_text(other)) for one, other in compared)
    for member in members:
        homes = (at for at, each in enumerate(review.sources) if member.entity in each.facts)
        numbers.node(next(homes, 0), member.entity)
    homes_of_members = [home for home, _ in numbers.nodes]
    yield from record_blocks("reasons", (each.reason for each in members))
    yield from numbers.fact_blocks([each.facts for each in review.sources])
    verdicts = [(*pair, pair in known.same) for pair in sorted(known.same | known.different)]
    # Stored decisions go by position, so they belong to these clusters in this order.
    identity = json.dumps([[each.entities for each in clustering], verdicts])
    yield (
        "index",
        {
            "id": hashlib.sha256(identity.encode()).hexdigest()[:32],
            "sources": [each.title for each in review.sources],
            "homes": homes_of_members,
            "sizes": [len(each.members) for each in clustering],
            "confidences": [each.confidence for each in members],
            "rows": [(name, own[0]) for own in rows for name in own],
            "known": verdicts,
            "summary": clustering.summary(),
            **numbers.index(),
        },
    )
