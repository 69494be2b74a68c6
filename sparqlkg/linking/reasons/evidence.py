"""Turns judged pairs into links that carry their evidence."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sparqlkg.graph.run import Run
from sparqlkg.linking import tuning
from sparqlkg.linking.describe.columns import Column
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.linking.outcome import Outcome
from sparqlkg.linking.reasons.identification import Atom, referent_query, single_out
from sparqlkg.linking.reasons.names import entity_names
from sparqlkg.linking.scoring import Scorer, weights_of
from sparqlkg.model.linker import LEVELS, Linker
from sparqlkg.model.links import LINKED, Evidence, Link, Part
from sparqlkg.progress import step
from sparqlkg.shared.arrays import Ints
from sparqlkg.shared.gc_pause import no_cycle_collection
from sparqlkg.terms import text_of

_AGREES = LEVELS[3]

Finding = tuple[Evidence, tuple[Atom, Atom] | None]


@no_cycle_collection()
def links_with_reasons(run: Run, outcome: Outcome, at: Ints) -> list[Link]:
    """The pairs at these positions of the ranking, with their sides in the user's order."""
    parts = np.split(at, range(tuning.LINKS_AT_ONCE, len(at), tuning.LINKS_AT_ONCE))
    with step("Finding each link's reason"):
        links = [link for part in parts if len(part) for link in _links(run, outcome, part)]
    return [link.swapped() for link in links] if outcome.prepared.is_swapped else links


def _links(run: Run, outcome: Outcome, at: Ints) -> Iterator[Link]:
    dataset, selections = outcome.dataset, outcome.prepared.selections
    pairs, findings = outcome.ranking.pairs.take(at), _findings(outcome, at)
    agreeing = [sorted((each for each in own if each[1]), key=_readability) for own in findings]
    atoms = [[pair for _, pair in own if pair] for own in agreeing]
    # Copies cannot be told apart, so their side is not asked to. Only a link is singled out.
    copies = zip(*(outcome.is_copy[end][pairs[end]].tolist() for end in (0, 1)), strict=True)
    is_link = np.isin(at, outcome.verdicts.chosen).tolist()
    ends = [
        tuple(end for end in (0, 1) if is_chosen and not own[end])
        for own, is_chosen in zip(copies, is_link, strict=True)
    ]
    is_known = pairs.among(dataset.known_same).tolist()
    for number, places in enumerate(single_out(run, selections, atoms, ends)):
        leading = [agreeing[number][place][0] for place in places]
        rest = [each for each, _ in findings[number] if not any(each is one for one in leading)]
        terms = [dataset.sides[end].entities.terms[pairs[end][number]] for end in (0, 1)]
        left, right = map(text_of, terms)
        # Where nothing singles a link out, its query still shows the edges that it rests on.
        shown = places or [n for n, (x, _) in enumerate(agreeing[number]) if x.aspect == LINKED]
        queries = [
            referent_query(
                selection, [atoms[number][n][end] for n in shown], None if places else terms[end]
            )
            if shown and is_link[number]
            else ""
            for end, selection in enumerate(selections)
        ]
        evidence = (*(replace(each, singles_out=True) for each in leading), *rest)
        confidence = float(outcome.verdicts.confidences[at[number]])
        yield Link(left, right, confidence, evidence, queries[0], queries[1], is_known[number])


def score_parts(outcome: Outcome, at: int) -> tuple[Part, ...]:
    """All that went into one pair's score, strongest first, with the sides in the user's order."""
    only, ranking = np.array([at]), outcome.ranking
    others = Scorer(outcome.dataset, ranking.pairs.take(only)).other_parts(ranking.linker)
    others |= {name: each[only] for name, each in outcome.verdicts.adjustments.items()}
    evidence = [each for each, _ in _findings(outcome, only)[0]]
    shown = sum(each.weight for each in ranking.structure.evidence(only))
    others["further linked neighbours"] = ranking.from_neighbours[only] - shown
    others["values often differ here"] = ranking.relief[only]
    if outcome.prepared.is_swapped:
        evidence = [each.swapped() for each in evidence]
    return (
        *(Part("values", each.weight, each) for each in evidence),
        *(
            Part(name, weight)
            for name, part in others.items()
            if (weight := round(float(part[0]), 2))
        ),
    )


def _readability(finding: Finding) -> tuple[bool, bool, int, int]:
    """Equal values come first, then neighbours. Near and short ones go before others."""
    evidence = finding[0]
    return (
        evidence.similarity < 1,
        evidence.aspect == LINKED,
        len(evidence.left_path + evidence.right_path),
        len(evidence.left_value) // 40,
    )


def _findings(outcome: Outcome, at: Ints) -> list[list[Finding]]:
    """For each pair, the values that were compared, strongest first."""
    ranking = outcome.ranking
    findings = value_findings(Scorer(outcome.dataset, ranking.pairs.take(at)), ranking.linker)
    neighbours = list(ranking.structure.evidence(at))
    names = [
        entity_names(side, {(each.right if end else each.left).term for each in neighbours})
        for end, side in enumerate(outcome.dataset.sides)
    ]
    for number, left, right, similarity, weight in neighbours:
        evidence = Evidence(
            left.path,
            right.path,
            text_of(left.term),
            text_of(right.term),
            similarity,
            round(weight, 2),
            aspect=LINKED * (similarity == 1),
            left_label=names[0].get(left.term, ""),
            right_label=names[1].get(right.term, ""),
        )
        atoms = Atom(*left[1:]), Atom(*right[1:])
        if evidence.weight:
            findings[number].append((evidence, atoms if weight > 0 and similarity == 1 else None))
    for own in findings:
        own.sort(key=lambda finding: -finding[0].weight)
    return findings


def value_findings(scorer: Scorer, linker: Linker) -> list[list[Finding]]:
    dataset = scorer.dataset
    findings: list[list[Finding]] = [[] for _ in scorer.pairs.left]
    columns = [side.columns for side in dataset.sides]
    for comparison, agreement in scorer.parts(linker):
        left, right = columns[0][comparison.left], columns[1][comparison.right]
        aspect = comparison.measure if MEASURES[comparison.measure].is_additional else ""
        steps = dataset.sides[0].steps.get(left.path), dataset.sides[1].steps.get(right.path)
        for number, similarity, weight, left_term, left_holders, right_term, right_holders in zip(
            agreement.pairs.tolist(),
            agreement.similarity.round(3).tolist(),
            weights_of(comparison, agreement).round(2).tolist(),
            *_entries(left, agreement.entries.left),
            *_entries(right, agreement.entries.right),
            strict=True,
        ):
            own = findings[number]
            if aspect and weight > 0 and (main := _main_finding(own, left, right)) is not None:
                # One line says enough about two values, unless some aspect of them disagrees.
                total = round(own[main][0].weight + weight, 2)
                own[main] = (replace(own[main][0], weight=total), own[main][1])
            elif weight:
                evidence = Evidence(
                    left.path,
                    right.path,
                    text_of(left_term),
                    text_of(right_term),
                    similarity,
                    weight,
                    aspect=aspect,
                )
                atoms = None
                if steps[0] and steps[1] and weight > 0 and similarity >= _AGREES and not aspect:
                    atoms = (
                        Atom(steps[0], left_term, left_holders),
                        Atom(steps[1], right_term, right_holders),
                    )
                own.append((evidence, atoms))
    return findings


def _main_finding(findings: list[Finding], left: Column, right: Column) -> int | None:
    for at in reversed(range(len(findings))):
        each = findings[at][0]
        if each.left_path == left.path and each.right_path == right.path and not each.aspect:
            return at
    return None


def _entries(column: Column, entries: Ints) -> tuple[list[str], list[int]]:
    return column.terms[entries].tolist(), column.sharers[entries].tolist()
