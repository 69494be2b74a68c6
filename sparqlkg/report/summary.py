"""The figures at the top of the review page."""

from collections import Counter
from dataclasses import asdict

from sparqlkg.model.linker import EVERY_CLASS
from sparqlkg.model.linking import Linking, SideCounts
from sparqlkg.model.links import PropertyPath, path_text
from sparqlkg.report.review import Review
from sparqlkg.terms import local_name


def summary_of(review: Review) -> dict[str, object]:
    linking = review.linking
    return {
        "method": review.method,
        "sides": [_side(review.left.title, linking.left), _side(review.right.title, linking.right)],
        "classes": [(_class(x.left), _class(x.right), x.links) for x in linking.classes],
        "properties": _learned_pairs(linking) or _cited_pairs(linking),
        "keys": [
            ([(path_text(left), path_text(right)) for left, right in key.pairs], key.links)
            for key in linking.keys
        ],
        "whyNone": linking.why_none,
        "notices": linking.notices,
    }


def _side(title: str, counts: SideCounts) -> dict[str, object]:
    duplicates = ["any class" if x == EVERY_CLASS else local_name(x) for x in counts.duplicates]
    return {**asdict(counts), "title": title, "duplicates": duplicates}


def _class(name: str | None) -> str:
    return "(no class)" if name is None else local_name(name)


def _learned_pairs(linking: Linking) -> list[dict[str, object]]:
    return [
        _pair((each.left, each.right), each.support, each.measure, each.agreement)
        for each in linking.properties
    ]


def _cited_pairs(linking: Linking) -> list[dict[str, object]]:
    """For a method that learns no comparisons: the pairs that its evidence rests on."""
    counts = Counter(
        paths
        for link in linking
        for paths in {(each.left_path, each.right_path) for each in link.evidence}
    )
    return [_pair(paths, counts[paths]) for paths in sorted(counts, key=lambda x: (-counts[x], x))]


def _pair(
    paths: tuple[PropertyPath, PropertyPath],
    links: int,
    measure: str | None = None,
    agreement: float | None = None,
) -> dict[str, object]:
    return {
        "paths": [(" / ".join(path), path_text(path)) for path in paths],
        "links": links,
        "measure": measure,
        "agreement": agreement,
    }
