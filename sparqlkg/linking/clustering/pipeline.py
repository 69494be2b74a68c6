"""The stages of `dedupe`, in order. docs/duplicates.md has the method."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from sparqlkg.graph.run import Run
from sparqlkg.linking import tuning
from sparqlkg.linking.arguments import Settings
from sparqlkg.linking.blocking.leaders import among_the_best
from sparqlkg.linking.clustering.chances import Chances, judged_chances
from sparqlkg.linking.clustering.collection import Collection
from sparqlkg.linking.clustering.constraints import Constraints
from sparqlkg.linking.clustering.contest import contest, counted_by_thing
from sparqlkg.linking.clustering.linkage import link_by_average, with_best_pairs
from sparqlkg.linking.clustering.memory import RememberingComparer
from sparqlkg.linking.clustering.neighbourhood import Neighbourhood
from sparqlkg.linking.clustering.pairs import mirrored, sizes_of
from sparqlkg.linking.clustering.partition import Partition
from sparqlkg.linking.clustering.symmetry import symmetric, with_own_properties
from sparqlkg.linking.decision.verdicts import knows_better
from sparqlkg.linking.learning.learner import learn
from sparqlkg.linking.measures.comparer import NEAR
from sparqlkg.linking.measures.weighted_words import WeightedWords
from sparqlkg.linking.pairwise import Remembered
from sparqlkg.linking.scoring import Dataset, Scorer, scores_of
from sparqlkg.model.linker import Linker
from sparqlkg.progress import step
from sparqlkg.shared.arrays import Floats, Ints, Pairs, union


@dataclass(frozen=True)
class Clustered:
    dataset: Dataset
    linker: Linker
    chances: Chances
    labels: Ints
    """For each entity, the first of its cluster."""
    given: Ints
    """The same, for the clusters that were known or stated."""


def cluster(run: Run, collection: Collection, settings: Settings) -> Clustered:
    """Clusters, a linker and the judge's verdicts improve each other, until the clusters settle."""
    side, table = collection.side, collection.table
    with step("Finding candidate pairs"):
        near = Neighbourhood(run, side, table, collection.origins)
        words = run.executor.spill(WeightedWords(table, near.likeness.rarity))
        comparer = RememberingComparer(table, words)
        different = union(mirrored(collection.different))
        dataset = Dataset((side, side), comparer, near.likeness, union(), different, run.executor)
        rules = Constraints(collection.known, collection.stated, near.parts, collection.origins)
        start = rules.start(dataset)
        partition = link_by_average(start, near.between, near.affinity, tuning.FIRST_CLUSTERS)
        near.look_again(partition.labels)
    trial, given = with_best_pairs(partition, near.between, near.affinity), start.labels
    for turn in range(tuning.CLUSTERING_ROUNDS):
        before = partition.labels
        dataset, sample = counted_by_thing(dataset, before), _sample(given, before, trial)
        linker = symmetric(settings.linker or _learned(dataset, near, trial, sample, given))
        with step("Clustering"):
            start, chances = rules.start(dataset, linker.conflicts), _unjudged(dataset, linker)
            if not turn:
                partition = _grown(start, near, _hopeful(dataset, linker, chances), before)
                # A linker that learned from the pieces of a large cluster would break it up again.
                if (sizes_of(partition.labels) > tuning.LINKAGE_SAMPLE * sizes_of(before)).any():
                    trial = with_best_pairs(partition, near.between, chances)
                    continue
            if not knows_better(dataset, linker):
                trial = with_best_pairs(partition, near.between, chances)
                between = near.between(trial)
                chances = judged_chances(dataset, linker, chances.scores, trial, between)
            partition = link_by_average(start, near.between, chances, tuning.DEFAULT_THRESHOLD)
            if _has_settled(before, partition.labels, sample):
                break
            trial = with_best_pairs(partition, near.between, chances)
    if settings.threshold != tuning.DEFAULT_THRESHOLD:
        partition = link_by_average(start, near.between, chances, settings.threshold)
    return Clustered(dataset, linker, chances, partition.labels, given)


def _sample(*labels: Ints) -> Ints:
    """The entities to learn from: first those that most of these labellings put in a cluster."""
    standing = np.sum([sizes_of(each) > 1 for each in labels], axis=0)
    return np.argsort(-standing, kind="stable")[: tuning.LINKS_TO_MATCH]


def _learned(
    dataset: Dataset, near: Neighbourhood, trial: Ints, sample: Ints, given: Ints
) -> Linker:
    pairs, in_ring = contest(trial, near.between(trial))
    is_wanted = np.isin(pairs.left, sample) | np.isin(pairs.right, sample)
    pairs, in_ring = pairs.take(is_wanted), in_ring[is_wanted]
    linker = Linker()
    if pairs.size:
        scorer = Scorer(dataset, pairs)
        seeds = among_the_best(dataset.sides, pairs, scorer.likeness, in_ring)
        # With one vocabulary, duplicates look alike. The best of mere strangers would mislead.
        strata = dataset.sides[0].strata.of
        is_alike = scorer.likeness >= tuning.SETTLED_LIKENESS
        if not (seeds & is_alike).any():
            seeds &= strata[pairs.left] != strata[pairs.right]
        linker = learn(scorer, None, seeds | (given[pairs.left] == given[pairs.right]))
    return with_own_properties(linker, dataset.sides[0])


def _unjudged(dataset: Dataset, linker: Linker) -> Chances:
    return Chances(Remembered(partial(scores_of, dataset, linker)), linker.base)


def _hopeful(dataset: Dataset, linker: Linker, chances: Chances) -> Chances:
    """The first base is too low for a pair in which nothing disagrees: the learner took such
    pairs for rivals. It gets the prior back."""
    lift = max(-np.log(len(dataset.sides[0])) - linker.base, 0)

    def scores(pairs: Pairs) -> Floats:
        agrees = np.ones(pairs.size, bool)
        for _, agreement in Scorer(dataset, pairs).parts(linker):
            agrees[agreement.pairs] &= agreement.similarity >= NEAR
        return np.asarray(chances.scores(pairs) + lift * agrees)

    return Chances(Remembered(scores), linker.base)


def _grown(start: Partition, near: Neighbourhood, chances: Chances, first: Ints) -> Partition:
    """The first clusters, made anew by match weights.

    A large cluster is in pieces at first. The judge would take those for rivals, and doubt each.
    """
    is_clustered = sizes_of(first) > 1

    def nearby(labels: Ints) -> Pairs:
        pairs = near.between(labels)
        return pairs.take(is_clustered[pairs.left] | is_clustered[pairs.right])

    return link_by_average(start, nearby, chances, tuning.DEFAULT_THRESHOLD)


def _has_settled(before: Ints, after: Ints, sample: Ints) -> bool:
    """Whether another round would learn from much the same clusters."""
    smaller, larger = np.sort([sizes_of(before)[sample], sizes_of(after)[sample]], axis=0)
    allowed = np.dot(tuning.SETTLED_CLUSTERS, ((larger > 1).sum(), len(before)))
    return bool((1 - smaller / larger).sum() <= allowed)
