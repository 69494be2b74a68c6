"""`explain`: why a pair was linked, or why not."""

from dataclasses import replace
from typing import Unpack

import numpy as np

from sparqlkg.errors import InputError
from sparqlkg.formats import registry
from sparqlkg.formats.output import FilePath, Output
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.graph.vocabulary import resolve
from sparqlkg.linking import tuning
from sparqlkg.linking.arguments import settings_of
from sparqlkg.linking.describe.columns import Side
from sparqlkg.linking.known import Files
from sparqlkg.linking.outcome import Outcome
from sparqlkg.linking.pipeline import link_prepared
from sparqlkg.linking.preparation import NothingToLinkError, prepare
from sparqlkg.linking.reasons.advice import why_no_links
from sparqlkg.linking.reasons.alternatives import best_rivals
from sparqlkg.linking.reasons.evidence import links_with_reasons, score_parts
from sparqlkg.linking.scoring import DECISIVE, Scorer
from sparqlkg.model.linking import Explanation, ScoredPair
from sparqlkg.shared.arguments import Names
from sparqlkg.shared.arrays import Pairs, pairs_of
from sparqlkg.shared.link_sets import pair_of
from sparqlkg.shared.selection import Selection, open_selection
from sparqlkg.terms import text_of


def explain(
    left: Source,
    right: Source,
    left_entity: str,
    right_entity: str,
    *,
    left_classes: Names = None,
    right_classes: Names = None,
    left_graph: str | None = None,
    right_graph: str | None = None,
    threshold: float | None = None,
    duplicates: str = "auto",
    known: Files = None,
    wrong: Files = None,
    use_iris: bool = False,
    ignore_stated: bool = False,
    encoder: str | None = None,
    linker: FilePath | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Explanation:
    """Link as `link` does with the same arguments, and account for one pair's score.

    An entity is an IRI, a prefixed name, an unambiguous local name or a table's name for it.
    """
    target = Output(output, registry.PLAIN, (left, right, known, wrong, linker))
    with Run(**options) as run:
        settings = settings_of(
            threshold, duplicates, known, wrong, linker, use_iris, ignore_stated, encoder
        )
        selections = [
            open_selection(run, "left", left, left_graph, left_classes),
            open_selection(run, "right", right, right_graph, right_classes),
        ]
        try:
            prepared = prepare(run, selections, settings)
        except NothingToLinkError as cause:
            raise InputError(str(cause)) from None
        names = (right_entity, left_entity) if prepared.is_swapped else (left_entity, right_entity)
        one, other = map(_position, prepared.selections, prepared.sides, names)
        result = _explain(run, link_prepared(run, prepared), (one, other), settings.threshold)
    target.write(result)
    return result


def _position(selection: Selection, side: Side, name: str) -> int:
    graph, index = selection.graph, side.entities.index
    return index[resolve(name, index, graph.prefixes, "entity", graph.label)]


def _explain(run: Run, outcome: Outcome, pair: tuple[int, int], threshold: float) -> Explanation:
    asked = pairs_of([pair])
    was_candidate = bool(asked.among(outcome.ranking.pairs)[0])
    if not was_candidate:
        outcome = _with_pair(outcome, asked)
    at = outcome.ranking.pairs.find(asked)
    scored = _scored(outcome, int(at[0]))
    others = best_rivals(outcome, at, np.ones(outcome.ranking.pairs.size, bool))
    rivals = sorted(
        (_scored(outcome, each) for each in others.tolist()),
        key=lambda each: (-each.confidence, -each.score),
    )
    link = links_with_reasons(run, outcome, at)[0] if scored.linked else None
    verdict = _verdict(outcome, scored, rivals, was_candidate, threshold)
    return Explanation(scored, verdict, tuple(rivals), link)


def _with_pair(outcome: Outcome, pair: Pairs) -> Outcome:
    """A pair that was no candidate has a match weight, but nobody has judged it."""
    ranking, verdicts = outcome.ranking, outcome.verdicts
    ranking = ranking.with_pairs(pair, Scorer(outcome.dataset, pair).scores(ranking.linker))
    adjustments = {name: np.append(each, 0) for name, each in verdicts.adjustments.items()}
    verdicts = replace(
        verdicts, confidences=np.append(verdicts.confidences, 0), adjustments=adjustments
    )
    return replace(outcome, ranking=ranking, verdicts=verdicts)


def _scored(outcome: Outcome, at: int) -> ScoredPair:
    pairs, verdicts = outcome.ranking.pairs, outcome.verdicts
    left, right = (text_of(outcome.dataset.sides[x].terms[pairs[x][at]]) for x in outcome.ends)
    confidence = float(verdicts.confidences[at])
    parts = score_parts(outcome, at)
    if pair_of(left, right) in outcome.stated:
        parts = tuple(replace(x, name="stated link") if x.weight == DECISIVE else x for x in parts)
    return ScoredPair(left, right, at in verdicts.chosen, confidence, parts)


def _verdict(
    outcome: Outcome,
    pair: ScoredPair,
    rivals: list[ScoredPair],
    was_candidate: bool,
    threshold: float,
) -> str:
    decisive = " and ".join(part.name for part in pair.parts if abs(part.weight) == DECISIVE)
    if pair.linked:
        return (
            f"Linked, by the {decisive}."
            if decisive
            else f"Linked, with confidence {pair.confidence}."
        )
    if decisive:
        return f"Not linked, because of the {decisive}."
    if outcome.ranking.is_blind:
        return f"Not linked. {why_no_links(outcome)}"
    if taken := [each for each in rivals if each.linked]:
        return f"Not linked. {taken[0].left} is linked to {taken[0].right} instead."
    if not was_candidate:
        return (
            "Not linked. The pair was no candidate: it shares no rare value, or others share more."
        )
    if any(
        each.confidence > tuning.LEAST_OFFERED and abs(each.score - pair.score) < 1
        for each in rivals
    ):
        return "Not linked. Another pair fits about as well, and nothing tells which is right."
    return f"Not linked. Its confidence, {pair.confidence}, is below the threshold of {threshold}."
