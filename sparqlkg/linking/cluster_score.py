"""Counts the pairs of entities that share a cluster, without listing them."""

import logging
from collections import Counter
from collections.abc import Iterable, Set
from math import comb

from sparqlkg.shared.closure import closure
from sparqlkg.shared.link_sets import Pair

_log = logging.getLogger(__name__)


def pair_counts(
    found: Set[Pair], wanted: Set[Pair], among: Set[str] | None
) -> tuple[int, int, int]:
    """The pairs in the closure of `found`, in that of `wanted`, and in both."""
    ours, theirs = (
        {
            entity: number
            for number, cluster in enumerate(closure(pairs))
            for entity in cluster
            if among is None or entity in among
        }
        for pairs in (found, wanted)
    )
    both = ((number, theirs[entity]) for entity, number in ours.items() if entity in theirs)
    return _pairs(ours.values()), _pairs(theirs.values()), _pairs(both)


def _pairs(clusters: Iterable[object]) -> int:
    return sum(comb(size, 2) for size in Counter(clusters).values())


def labelled_clusters(
    rows: Set[Pair], other: Set[Pair], title: str, *, is_clusters: bool
) -> set[Pair] | None:
    """If the rows are no links but each give an entity and its cluster: links within those.

    With no header, only the `other` file can tell. It joins entities of one column to each
    other, and names nothing that is only in the second. `is_clusters` is about that file.
    """
    named = {entity for pair in other for entity in pair}
    for end, place in ((0, "second"), (1, "first")):
        labels = {row[end]: row[1 - end] for row in sorted(rows)}
        if (
            len(set(labels.values())) < len(labels) == len(rows)
            and named.isdisjoint(label for label in labels.values() if label not in labels)
            and all(labels.get(label, label) == label for label in labels.values())
            and any(a != b and a in labels and b in labels for a, b in other)
            and (is_clusters or rows.isdisjoint(other))
        ):
            _log.warning("Took the %s column of %s as the name of a cluster.", place, title)
            first: dict[str, str] = {}
            return {(first.setdefault(label, entity), entity) for entity, label in labels.items()}
    return None
