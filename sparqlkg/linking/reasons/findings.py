"""What was compared for each pair, and what that counted for."""

from collections.abc import Iterator
from itertools import repeat

import numpy as np

from sparqlkg.linking.describe.columns import Column, Side
from sparqlkg.linking.measures.registry import MEASURES
from sparqlkg.linking.outcome import Outcome
from sparqlkg.linking.reasons.identification import Atom
from sparqlkg.linking.reasons.names import entity_names
from sparqlkg.linking.scoring import Scorer, weights_of
from sparqlkg.model.linker import LEVELS, Linker
from sparqlkg.model.links import LINKED, Clue
from sparqlkg.shared.arrays import Ints
from sparqlkg.terms import text_of

_AGREES = LEVELS[3]

Finding = tuple[Clue, tuple[Atom, Atom] | None]
"""Values that agree have atoms too, by which they may single out their pair."""


def findings_of(outcome: Outcome, at: Ints) -> list[list[Finding]]:
    """For the pairs at these positions, strongest first. The sides are in the user's order."""
    ranking, ends = outcome.ranking, outcome.ends
    scorer = Scorer(outcome.dataset, ranking.pairs.take(at))
    findings = value_findings(scorer, ranking.linker, ends)
    neighbours = list(ranking.structure.evidence(at))
    names = [
        entity_names(side, {(each.right if end else each.left).term for each in neighbours})
        for side, end in zip(outcome.sides, ends, strict=True)
    ]
    for number, one, other, similarity, weight in neighbours:
        left, right = (other, one) if ends[0] else (one, other)
        clue = Clue(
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
        if clue.weight:
            findings[number].append((clue, atoms if weight > 0 and similarity == 1 else None))
    for own in findings:
        own.sort(key=lambda finding: -finding[0].weight)
    return findings


def value_findings(
    scorer: Scorer, linker: Linker, ends: tuple[int, int] = (0, 1)
) -> list[list[Finding]]:
    """`ends` says which side is shown on the left, and which on the right."""
    sides, size = scorer.dataset.sides, scorer.pairs.size
    findings: list[list[Finding]] = [[] for _ in range(size)]
    parts = scorer.parts(linker)
    alone = [weights_of(*each).round(2) for each in parts]
    weights = [each.copy() for each in alone]
    mains: dict[object, list[tuple[int, Ints]]] = {}
    for number, (comparison, agreement) in enumerate(parts):
        own, earlier = weights[number], mains.setdefault((comparison.left, comparison.right), [])
        if not MEASURES[comparison.measure].is_additional:
            places = np.full(size, -1)
            places[agreement.pairs[own != 0]] = np.flatnonzero(own)
            earlier.append((number, places))
            continue
        # One line says enough about two values, unless some aspect of them disagrees.
        for main, places in reversed(earlier):
            added = np.flatnonzero((own > 0) & (places[agreement.pairs] >= 0))
            at = places[agreement.pairs[added]]
            weights[main][at] = (weights[main][at] + own[added]).round(2)
            own[added] = 0
    for (comparison, agreement), own, by_itself in zip(parts, weights, alone, strict=True):
        aspect = comparison.measure if MEASURES[comparison.measure].is_additional else ""
        before = own if aspect else by_itself
        at = np.flatnonzero(before)
        similarity, paths = agreement.similarity[at].round(3), (comparison.left, comparison.right)
        columns = [sides[end].columns[paths[end]] for end in ends]
        entries = [agreement.entries[end][at] for end in ends]
        terms = [x.terms.take(y) for x, y in zip(columns, entries, strict=True)]
        clues = map(
            Clue,
            *(repeat(each.path) for each in columns),
            *(map(text_of, each) for each in terms),
            similarity.tolist(),
            own[at].tolist(),
            repeat(False),
            repeat(aspect),
        )
        has_atoms = not aspect and all(sides[end].steps.get(paths[end]) for end in ends)
        agrees = ((before[at] > 0) & (similarity >= _AGREES) & has_atoms).tolist()
        left, right = map(_atoms, (sides[end] for end in ends), columns, entries, terms)
        rows = zip(
            agreement.pairs[at].tolist(), clues, agrees, zip(left, right, strict=True), strict=True
        )
        for pair, clue, is_atom, atoms in rows:
            findings[pair].append((clue, atoms if is_atom else None))
    return findings


def _atoms(side: Side, column: Column, entries: Ints, terms: list[str]) -> Iterator[Atom]:
    numbers = (each[entries].tolist() for each in (column.sharers, column.values))
    return map(Atom, repeat(side.steps.get(column.path, ())), terms, *numbers)
