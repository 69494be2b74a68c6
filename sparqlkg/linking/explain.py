"""`explain`: why a pair was linked, or why not."""

from dataclasses import replace
from typing import Unpack

import numpy as np

from sparqlkg.errors import InputError
from sparqlkg.formats.output import (
    FilePath,
    Output,
    Writer,
    write_result,
)
from sparqlkg.graph.run import Run, RunOptions
from sparqlkg.graph.sources import Source
from sparqlkg.linking.arguments import settings_of
from sparqlkg.linking.automatic import NothingToLinkError, Outcome, link_automatically
from sparqlkg.linking.entities import entity_position
from sparqlkg.linking.known import Files
from sparqlkg.linking.reasons import score_parts
from sparqlkg.linking.scoring import DECISIVE, Scorer
from sparqlkg.linking.summary import why_no_links
from sparqlkg.model.linking import Explanation, ScoredPair
from sparqlkg.shared.arguments import Names
from sparqlkg.shared.arrays import pairs_of
from sparqlkg.shared.selection import open_selection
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
    linker: FilePath | None = None,
    output: FilePath | None = None,
    **options: Unpack[RunOptions],
) -> Explanation:
    """Link as `link` does with the same arguments, and account for one pair's score.

    An entity is an IRI, a prefixed name, an unambiguous local name or a table's name for it.
    """
    target = Output(output, _WRITERS, (left, right, known, wrong, linker))
    with Run(**options) as run:
        settings = settings_of(threshold, duplicates, known, wrong, linker, use_iris)
        selections = [
            open_selection(run, "left", left, left_graph, left_classes),
            open_selection(run, "right", right, right_graph, right_classes),
        ]
        one, other = (
            entity_position(selection.graph, selection.classes, name)
            for selection, name in zip(selections, (left_entity, right_entity), strict=True)
        )
        try:
            outcome = link_automatically(run, selections, settings)
        except NothingToLinkError as cause:
            raise InputError(str(cause)) from None
        pair = (other, one) if outcome.is_swapped else (one, other)
        result = _explain(run, outcome, pair, settings.threshold)
    target.write(result)
    return result


def _explain(run: Run, outcome: Outcome, pair: tuple[int, int], threshold: float) -> Explanation:
    decision, asked = outcome.decision, pairs_of([pair])
    was_candidate = bool(asked.among(decision.pairs)[0])
    if not was_candidate:
        decision.add(asked, Scorer(outcome.space, asked).scores(decision.linker))
    at = int(np.flatnonzero(decision.pairs.among(asked))[0])
    scored = _scored(outcome, at)
    rivals = []
    for end in (0, 1):
        others = np.flatnonzero((decision.pairs[end] == pair[end]) & ~decision.pairs.among(asked))
        if len(others):
            best = others[np.lexsort((decision.scores[others], decision.beliefs[others]))[-1]]
            rivals.append(_scored(outcome, int(best)))
    rivals.sort(key=lambda each: (-each.confidence, -each.score))
    links = replace(outcome, chosen=np.array([at])).links(run) if scored.linked else [None]
    verdict = _verdict(outcome, scored, rivals, was_candidate, threshold)
    return Explanation(scored, verdict, tuple(rivals), links[0])


def _scored(outcome: Outcome, at: int) -> ScoredPair:
    decision = outcome.decision
    ends = [
        text_of(side.terms[own[at]])
        for side, own in zip(outcome.space.sides, decision.pairs, strict=True)
    ]
    parts = score_parts(outcome.space, decision, at)
    if outcome.is_swapped:
        ends.reverse()
        parts = tuple(
            replace(each, evidence=each.evidence and each.evidence.swapped()) for each in parts
        )
    return ScoredPair(
        ends[0], ends[1], at in outcome.chosen, round(float(decision.beliefs[at]), 4), parts
    )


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
    if not outcome.linker.comparisons:
        return f"Not linked. {why_no_links(outcome, threshold)}"
    if taken := [each for each in rivals if each.linked]:
        return f"Not linked. {taken[0].left} is linked to {taken[0].right} instead."
    if not was_candidate:
        return (
            "Not linked. The pair was no candidate: it shares no rare value, or others share more."
        )
    if pair.score > 0 and any(each.score > pair.score - 2 for each in rivals):
        return "Not linked. Another pair fits about as well, and nothing tells which is right."
    return f"Not linked. Its confidence, {pair.confidence}, is below the threshold of {threshold}."


_WRITERS: dict[str, Writer[Explanation]] = {".json": write_result}
