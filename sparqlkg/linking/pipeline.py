"""The automatic linker's stages, in order. docs/linking.md has the method."""

from collections.abc import Sequence
from dataclasses import replace

from sparqlkg.graph.run import Run
from sparqlkg.linking.arguments import Settings
from sparqlkg.linking.blocking.candidates import Candidates
from sparqlkg.linking.blocking.second_look import open_entities, overlooked, put_off
from sparqlkg.linking.decision.assignment import firm_links
from sparqlkg.linking.decision.ranking import Ranking, unranked, with_beliefs
from sparqlkg.linking.decision.triage import Triage
from sparqlkg.linking.decision.verdicts import decide
from sparqlkg.linking.learning.learner import learn
from sparqlkg.linking.learning.sample import draw_sample, is_sampled
from sparqlkg.linking.measures.comparer import Comparer
from sparqlkg.linking.measures.weighted_words import WeightedWords
from sparqlkg.linking.outcome import Outcome
from sparqlkg.linking.preparation import Prepared, prepare
from sparqlkg.linking.scoring import Dataset, Scorer
from sparqlkg.linking.structure.neighbours import with_neighbours
from sparqlkg.progress import step
from sparqlkg.shared.arrays import Mask, Pairs, union
from sparqlkg.shared.gc_pause import no_cycle_collection
from sparqlkg.shared.selection import Selection


def rank(run: Run, prepared: Prepared) -> tuple[Dataset, Ranking]:
    """Finds the candidates and scores them, by what these two graphs teach."""
    settings, sides = prepared.settings, prepared.sides
    with step("Finding candidate pairs"):
        candidates = Candidates(run, sides, prepared.table)
    same, different = prepared.known_same, prepared.known_different
    words = run.executor.spill(WeightedWords(prepared.table, candidates.likeness.rarity))
    comparer = Comparer(prepared.table, words)
    dataset = Dataset(sides, comparer, candidates.likeness, same, different, run.executor)
    pairs = union(candidates.pairs, same, different)
    if settings.linker and settings.linker.version == 1:
        from sparqlkg.linking.structure.first_version import rank_in_rounds

        linker = replace(
            settings.linker, duplicates=settings.duplicates or settings.linker.duplicates
        )
        with step("Ranking the candidates"):
            return dataset, rank_in_rounds(Scorer(dataset, pairs), candidates, linker)
    sample, is_large = Scorer(dataset, draw_sample(dataset, pairs)), is_sampled(pairs)
    linker = settings.linker or learn(sample, settings.duplicates, is_sample=is_large)
    linker = replace(linker, duplicates=settings.duplicates or linker.duplicates)
    with step("Ranking the candidates"):
        triage = Triage.learn(sample, linker) if is_large else Triage()
        scores = triage.scores(dataset, linker, pairs) if is_large else sample.scores(linker)
        ranking = with_beliefs(dataset, unranked(linker, pairs, scores, triage.floor))
        more = _second_look(dataset, candidates, ranking, triage)
        wider = ranking.with_pairs(more, triage.scores(dataset, linker, more))
    with step("Spreading links to their neighbours"):
        final = with_neighbours(run, dataset, wider)
    return dataset, ranking if final is wider and not more.size else with_beliefs(dataset, final)


def _second_look(
    dataset: Dataset, candidates: Candidates, ranking: Ranking, triage: Triage
) -> Pairs:
    """New candidates for the entities that have no firm link."""
    linker, pairs = ranking.linker, ranking.pairs
    links = pairs.take(firm_links(dataset, linker, pairs, ranking.scores, ranking.beliefs))
    is_open = open_entities(dataset, linker, links)

    def are_new_links(trial: Pairs) -> Mask:
        return triage.scores(dataset, linker, trial.take(~trial.among(pairs))) > 0

    more = union(
        overlooked(dataset, candidates, linker, links, is_open),
        put_off(candidates, is_open, links.size, are_new_links),
    )
    return more.take(~more.among(pairs))


@no_cycle_collection()
def link_prepared(run: Run, prepared: Prepared) -> Outcome:
    dataset, ranking = rank(run, prepared)
    with step("Judging the best pairs"):
        verdicts = decide(dataset, ranking, prepared.settings.threshold)
    return Outcome(prepared, dataset, ranking, verdicts)


@no_cycle_collection()
def link_automatically(run: Run, selections: Sequence[Selection], settings: Settings) -> Outcome:
    """Raises NothingToLinkError if a side has no entity or no value."""
    return link_prepared(run, prepare(run, selections, settings))
