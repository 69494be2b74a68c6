"""Sorts the page's pairs into the order of review."""

from collections.abc import Iterable, Sequence

from sparqlkg.model.links import Link, Verdict


def doubtful_first(links: Iterable[Link]) -> list[Link]:
    return sorted(links, key=lambda x: (x.known, x.confidence, _weight(x), x.left, x.right))


def near_misses_and_rivals(
    alternatives: Iterable[Link], links: Sequence[Link], known: Sequence[Verdict]
) -> tuple[list[Link], list[Link]]:
    """A rival shares an entity with a link, and a near miss does not. Both come best first."""
    lefts, rights = {link.left for link in links}, {link.right for link in links}
    # A pair is on the page once, so that it has one verdict. What is known is not asked again.
    seen = {(each.left, each.right) for group in (links, known) for each in group}
    near_misses: list[Link] = []
    rivals: list[Link] = []
    for each in sorted(alternatives, key=lambda x: (-x.confidence, -_weight(x), x.left, x.right)):
        if (each.left, each.right) not in seen:
            seen.add((each.left, each.right))
            (rivals if each.left in lefts or each.right in rights else near_misses).append(each)
    return near_misses, rivals


def _weight(pair: Link) -> float:
    return sum(each.weight for each in pair.evidence)
