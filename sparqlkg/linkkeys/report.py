"""All candidates of a discovery, ranked, with their redundancy and the best disjunctions."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Set

from sparqlkg.graph.run import Run
from sparqlkg.linkkeys.correspondence import class_pair
from sparqlkg.linkkeys.counting import count_links
from sparqlkg.linkkeys.discovery import Discovery
from sparqlkg.linkkeys.disjunctions import Choice
from sparqlkg.linkkeys.measures import standing
from sparqlkg.linkkeys.redundancy import Partitions, equal_groups, similar_groups
from sparqlkg.linkkeys.reference import Reference
from sparqlkg.linkkeys.settings import Settings
from sparqlkg.model.linkkeys import (
    Candidate,
    ClassPair,
    Disjunction,
    LinkKey,
    LinkKeyReport,
    Quality,
)
from sparqlkg.progress import step
from sparqlkg.shared.bitsets import Bits
from sparqlkg.shared.link_sets import Pair

_log = logging.getLogger(__name__)


def build_report(
    run: Run,
    found: Discovery,
    settings: Settings,
    reference: Set[Pair] | None,
    similarity: float,
    *,
    with_partitions: bool,
) -> tuple[LinkKeyReport, Callable[[int, int], bool]]:
    """Also whether one candidate's partition refines another's, by their places."""
    with step("Measuring candidates"):
        keys, notices = _all_candidates(found, settings.max_candidates)
        extents = [*keys, *(each.extent for each in found.choices)]
        counts = count_links(run, found.space, found.measures.pairs, extents)

    def measured(extent: Bits, members: Iterable[LinkKey], classes: ClassPair) -> Quality:
        unseen = sum(map(found.measures.unseen, members))
        return found.measures.quality(counts[extent], unseen, classes)

    qualities = {extent: measured(extent, [key], key.classes) for extent, key in keys.items()}
    best_first = sorted(keys, key=lambda extent: standing(keys[extent], qualities[extent]))
    ranked = _ranked_by_classes(found, keys, best_first)
    places = {extent: place for place, extent in enumerate(ranked)}
    judge = Reference(reference, found.space, found.measures.pairs) if reference else None

    def scored(extent: Bits, quality: Quality) -> Quality:
        return judge.scored(extent, quality) if judge else quality

    partitions = Partitions(found.space, found.measures)
    with step("Comparing partitions"):
        blocks = [partitions.fingerprints(extent) for extent in ranked]
        order = [places[extent] for extent in best_first]
        equal, similar = equal_groups(blocks, order), similar_groups(blocks, order, similarity)
    candidates = (
        Candidate(
            keys[extent],
            scored(extent, qualities[extent]),
            rank,
            partitions.named(extent) if with_partitions else None,
        )
        for extent, rank in ranked.items()
    )
    disjunctions = []
    for each in found.choices:
        quality = measured(each.extent, each.keys.values(), each.classes)
        disjunctions.append(_disjunction(each, places, scored(each.extent, quality)))
    report = LinkKeyReport(
        candidates=tuple(candidates),
        disjunctions=tuple(disjunctions),
        equal_groups=tuple(equal),
        similar_groups=tuple(similar),
        normalise=settings.normalise,
        inexact=(*found.inexact, *notices),
    )
    listed = list(ranked)
    return report, lambda one, other: partitions.refines(listed[one], listed[other])


def _disjunction(choice: Choice, places: dict[Bits, int], quality: Quality) -> Disjunction:
    members = tuple(places[extent] for extent in choice.keys)
    return Disjunction(
        choice.classes, members, quality, choice.antichains, choice.maximal_antichains
    )


def _all_candidates(found: Discovery, limit: int) -> tuple[dict[Bits, LinkKey], list[str]]:
    """Class disjunctions can be exponentially many, so they are the first to give way."""
    if (keys := found.lattice.whole(limit)) is not None:
        return keys, []
    kinds = {(each.left_kind, each.right_kind) for each in found.measures.pairs.descriptions}
    simple = (class_pair(found.space, [left], [right]) for left, right in sorted(kinds))
    closure = found.lattice.within(simple, limit)
    notice = (
        f"There are more than {limit:,} candidates. Among classes that do not correspond, those "
        f"with a disjunction of classes {'' if closure.complete else 'and some others '}were left "
        "out. Name the classes with --left-class and --right-class, or raise --max-candidates."
    )
    _log.warning("%s", notice)
    return closure.keys | found.searched, [notice]


def _ranked_by_classes(
    found: Discovery, keys: dict[Bits, LinkKey], best_first: list[Bits]
) -> dict[Bits, int]:
    """Each extent's rank in its pair of classes. Pairs with a best disjunction's key come first."""
    groups = defaultdict[ClassPair, list[Bits]](list)
    for choice in found.choices:
        for classes in (choice.classes, *(key.classes for key in choice.keys.values())):
            groups[classes] = []
    for extent in best_first:
        groups[keys[extent].classes].append(extent)
    return {extent: rank for each in groups.values() for rank, extent in enumerate(each, 1)}
