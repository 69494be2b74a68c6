"""Turns labelled entities into clusters whose members have a confidence and a reason."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.clustering.linkage import with_fellows
from sparqlkg.linking.clustering.pairs import sizes_of
from sparqlkg.linking.clustering.partition import Partition
from sparqlkg.linking.clustering.pipeline import Clustered
from sparqlkg.linking.reasons.findings import value_findings
from sparqlkg.linking.scoring import Scorer
from sparqlkg.model.clusters import Cluster, Member
from sparqlkg.model.links import Evidence, Link
from sparqlkg.progress import step
from sparqlkg.shared.arrays import Floats, Ints, Pairs, costed_slices, is_best, ratio, totals
from sparqlkg.terms import text_of


def clusters_with_reasons(found: Clustered, known: Pairs) -> tuple[Cluster, ...]:
    """`known` are the user's links."""
    labels, given = found.labels, found.given
    names = [*map(text_of, found.dataset.sides[0].entities.terms)]
    centres, confidences = _centres_and_confidences(found)
    others = np.flatnonzero(centres != np.arange(len(labels)))
    by_user = Partition(len(labels))
    for one, other in zip(known.left.tolist(), known.right.tolist(), strict=True):
        by_user.join(one, other)
    members: dict[int, list[Member]] = defaultdict(list)
    with step("Finding each member's reason"):
        for part in costed_slices(np.ones_like(others), tuning.LINKS_AT_ONCE):
            pairs = Pairs(centres[others[part]], others[part])
            findings = value_findings(Scorer(found.dataset, pairs), found.linker)
            for centre, entity, own in zip(*(x.tolist() for x in pairs), findings, strict=True):
                evidence = tuple(
                    sorted((Evidence(*each) for each, _ in own), key=lambda x: -x.weight)
                )
                link = Link(names[centre], names[entity], float(confidences[entity]), evidence)
                if given[centre] == given[entity]:
                    is_known = by_user.first(centre) == by_user.first(entity)
                    link = replace(link, confidence=1.0, known=is_known, stated=not is_known)
                reason = link.reason or "alike in their descriptions as a whole"
                members[centre].append(
                    Member(link.right, link.confidence, reason, evidence, link.known, link.stated)
                )
    groups = [_with_centre(names[centre], own) for centre, own in members.items()]
    groups.sort(key=lambda own: (-len(own), own[0].entity))
    return tuple(Cluster(number, own) for number, own in enumerate(groups, 1))


def _centres_and_confidences(found: Clustered) -> tuple[Ints, Floats]:
    """For each entity: the most typical of its cluster, and its mean chance with the others."""
    labels = found.labels
    pairs = with_fellows(labels)

    def mean(amounts: Floats) -> Floats:
        counts = totals(pairs.left, np.ones(pairs.size), len(labels))
        return ratio(totals(pairs.left, amounts, len(labels)), counts)

    typicality = mean(found.chances.scores(pairs)).round(2)
    # A cluster that was known gathers round what was known.
    given = sizes_of(found.given)
    most = np.zeros_like(given)
    np.maximum.at(most, labels, given)
    best = np.flatnonzero(is_best(labels, np.where(given == most[labels], typicality, -np.inf)))
    centres = np.zeros_like(labels)
    centres[labels[best]] = best
    return centres[labels], mean(found.chances(pairs, sizes_of(labels)[pairs.left] - 1)).round(4)


def _with_centre(centre: str, others: list[Member]) -> tuple[Member, ...]:
    others.sort(key=lambda each: (-each.confidence, each.entity))
    return Member(centre, others[0].confidence, f"the centre of {len(others) + 1:,}"), *others
