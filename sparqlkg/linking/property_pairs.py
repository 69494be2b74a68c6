"""The pairs of properties that a linker compares, as links of their own."""

from collections.abc import Iterable

from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.model.linker import Comparison
from sparqlkg.model.links import JOINED, Link


def property_links(comparisons: Iterable[Comparison]) -> list[Link]:
    """The confidence is the share of links that agree. Longer paths are no properties."""
    best: dict[tuple[str, str], float] = {}
    for each in comparisons:
        if len(each.left) == len(each.right) == 1 and not MEASURES[each.measure].is_additional:
            (left,), (right,) = each.left, each.right
            is_made_up = any(x.startswith("(") and x.endswith(")") for x in (left, right))
            if each.support and not is_made_up and left.startswith("^") == right.startswith("^"):
                parts = [x.removeprefix("^").split(JOINED) for x in (left, right)]
                for pair in zip(*parts, strict=True) if len(parts[0]) == len(parts[1]) else ():
                    best[pair] = max(best.get(pair, 0), each.agreement)
    return [Link(left, right, share) for (left, right), share in sorted(best.items())]
