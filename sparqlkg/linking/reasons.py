"""Turns decided pairs into links that carry their evidence."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sparqlkg.graph.run import Run
from sparqlkg.linking.columns import Column
from sparqlkg.linking.correspondence import Columns
from sparqlkg.linking.decision import Decision
from sparqlkg.linking.identification import Atom, referent_query, single_out
from sparqlkg.linking.neighbours import neighbour_columns
from sparqlkg.linking.scoring import Scorer, Space, weights_of
from sparqlkg.model.linker import LEVELS
from sparqlkg.model.links import Evidence, Link, Part
from sparqlkg.shared.arrays import Ints
from sparqlkg.shared.selection import Selection
from sparqlkg.terms import text_of

_AGREES = LEVELS[3]
_LINKS_AT_ONCE = 20_000

Finding = tuple[Evidence, tuple[Atom, Atom] | None]


def links_with_reasons(
    run: Run, selections: Sequence[Selection], space: Space, decision: Decision, chosen: Ints
) -> list[Link]:
    """`chosen` holds positions among the decision's pairs."""
    parts = np.split(chosen, range(_LINKS_AT_ONCE, len(chosen), _LINKS_AT_ONCE))
    return [
        link for at in parts if len(at) for link in _links(run, selections, space, decision, at)
    ]


def _links(
    run: Run, selections: Sequence[Selection], space: Space, decision: Decision, at: Ints
) -> Iterator[Link]:
    pairs, findings = decision.pairs.take(at), _findings(space, decision, at)
    agreeing = [sorted((each for each in own if each[1]), key=_readability) for own in findings]
    atoms = [[pair for _, pair in own if pair] for own in agreeing]
    # Copies cannot be told apart, so their side is not asked to.
    duplicated = space.duplicated(decision.linker)
    copies = zip(*(duplicated[end][pairs[end]].tolist() for end in (0, 1)), strict=True)
    ends = [tuple(end for end in (0, 1) if not own[end]) for own in copies]
    is_known = pairs.among(space.known_same).tolist()
    for number, places in enumerate(single_out(run, selections, atoms, ends)):
        leading = [agreeing[number][place][0] for place in places]
        rest = [each for each, _ in findings[number] if not any(each is one for one in leading)]
        left, right = (
            text_of(space.sides[end].entities.terms[pairs[end][number]]) for end in (0, 1)
        )
        queries = [
            referent_query(selection, [atoms[number][place][end] for place in places])
            if places
            else ""
            for end, selection in enumerate(selections)
        ]
        evidence = (*(replace(each, singles_out=True) for each in leading), *rest)
        confidence = round(float(decision.beliefs[at[number]]), 4)
        yield Link(left, right, confidence, evidence, queries[0], queries[1], is_known[number])


def score_parts(space: Space, decision: Decision, at: int) -> tuple[Part, ...]:
    """All that went into one pair's score, strongest first."""
    only = np.array([at])
    others = Scorer(space, decision.pairs.take(only)).other_parts(decision.linker)
    others["share with a partner"] = decision.priors[only]
    return (
        *(Part("values", each.weight, each) for each, _ in _findings(space, decision, only)[0]),
        *(
            Part(name, weight)
            for name, part in others.items()
            if (weight := round(float(part[0]), 2))
        ),
    )


def _readability(finding: Finding) -> tuple[bool, int, int]:
    """Equal values come first, then near ones to the entity, then short ones."""
    evidence = finding[0]
    return (
        evidence.similarity < 1,
        len(evidence.left_path + evidence.right_path),
        len(evidence.left_value) // 40,
    )


def _findings(space: Space, decision: Decision, at: Ints) -> list[list[Finding]]:
    """For each pair, the values that were compared, strongest first."""
    findings: list[list[Finding]] = [[] for _ in at]
    values = (space.sides[0].columns, space.sides[1].columns)
    _collect(space, decision, at, np.arange(len(at)), values, findings, linked=False)
    for turn in np.unique(decision.rounds[at]).tolist():
        if turn:
            neighbours = neighbour_columns(space.sides, decision.links_before(turn))
            numbers = np.flatnonzero(decision.rounds[at] == turn)
            _collect(space, decision, at, numbers, neighbours, findings, linked=True)
    for own in findings:
        own.sort(key=lambda finding: -finding[0].weight)
    return findings


def _collect(
    space: Space,
    decision: Decision,
    at: Ints,
    numbers: Ints,
    columns: tuple[Columns, Columns],
    findings: list[list[Finding]],
    *,
    linked: bool,
) -> None:
    scorer = Scorer(space, decision.pairs.take(at[numbers]))
    for comparison, agreement in scorer.parts(decision.linker, columns if linked else None):
        left, right = columns[0][comparison.left], columns[1][comparison.right]
        steps = space.sides[0].steps.get(left.path), space.sides[1].steps.get(right.path)
        for number, similarity, weight, left_term, left_holders, right_term, right_holders in zip(
            numbers[agreement.pairs].tolist(),
            agreement.similarity.round(3).tolist(),
            weights_of(comparison, agreement).round(2).tolist(),
            *_entries(left, agreement.entries.left),
            *_entries(right, agreement.entries.right),
            strict=True,
        ):
            if weight:
                evidence = Evidence(
                    left.path,
                    right.path,
                    text_of(left_term),
                    text_of(right_term),
                    similarity,
                    weight,
                )
                atoms = None
                if steps[0] and steps[1] and weight > 0 and similarity >= _AGREES:
                    atoms = (
                        Atom(steps[0], left_term, left_holders),
                        Atom(steps[1], right_term, right_holders),
                    )
                findings[number].append((evidence, atoms))


def _entries(column: Column, entries: Ints) -> tuple[list[str], list[int]]:
    return column.terms[entries].tolist(), column.sharers[entries].tolist()
