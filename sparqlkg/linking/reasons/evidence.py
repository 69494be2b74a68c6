"""Turns judged pairs into links that carry their evidence."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from sparqlkg.graph.run import Run
from sparqlkg.linking import tuning
from sparqlkg.linking.outcome import Outcome
from sparqlkg.linking.reasons.findings import Finding, findings_of
from sparqlkg.linking.reasons.identification import (
    GraphScope,
    Scope,
    referent_query,
    single_out,
)
from sparqlkg.linking.reasons.table_scope import TableScope, has_every_value
from sparqlkg.linking.scoring import Scorer
from sparqlkg.model.links import LINKED, Evidence, Link, Part
from sparqlkg.model.packed_links import Batch, Draft, PackedLinks, link_of
from sparqlkg.parallel.executor import Executor, slices
from sparqlkg.progress import step
from sparqlkg.shared.arrays import Ints
from sparqlkg.shared.gc_pause import no_cycle_collection
from sparqlkg.shared.link_sets import pair_of
from sparqlkg.terms import text_of


@no_cycle_collection()
def packed_links(run: Run, outcome: Outcome) -> PackedLinks:
    """All the links, in the order of their entities."""
    names = [
        [text_of(terms[at]) for at in outcome.links[end].tolist()]
        for end, terms in zip(outcome.ends, (x.entities.terms for x in outcome.sides), strict=True)
    ]
    order = sorted(range(len(names[0])), key=[*zip(*names, strict=True)].__getitem__)
    parts, scopes = _parts(outcome.verdicts.chosen[order]), _scopes(run, outcome)
    # Only this process can ask the user's graphs.
    executor = run.executor if all(isinstance(x, TableScope) for x in scopes) else Executor()
    outcome = replace(outcome, prepared=replace(outcome.prepared, selections=()))
    outcome.is_copy  # noqa: B018  # once, and not in each part
    with step("Finding each link's reason"):
        return PackedLinks([*executor.map(_batch, (outcome, scopes), parts, "Explaining links")])


@no_cycle_collection()
def links_with_reasons(run: Run, outcome: Outcome, at: Ints) -> list[Link]:
    """The pairs at these positions of the ranking, with their sides in the user's order."""
    parts, scopes = _parts(at), _scopes(run, outcome)
    with step("Finding each link's reason"):
        return [link_of(each) for part in parts for each in _drafts(outcome, scopes, part)]


def _parts(at: Ints) -> list[Ints]:
    return [at[part] for part in slices(len(at), tuning.LINKS_AT_ONCE) if len(at)]


def _scopes(run: Run, outcome: Outcome) -> list[Scope]:
    """In the user's order, as is all below."""
    selections = (outcome.prepared.selections[end] for end in outcome.ends)
    return [
        TableScope(side) if each.table and has_every_value(side) else GraphScope(run, each)
        for each, side in zip(selections, outcome.sides, strict=True)
    ]


def _batch(shared: tuple[Outcome, list[Scope]], at: Ints) -> Batch:
    return Batch.of(
        [*_drafts(*shared, at)], is_one_of_many=len(at) < len(shared[0].verdicts.chosen)
    )


def _drafts(outcome: Outcome, scopes: list[Scope], at: Ints) -> Iterator[Draft]:
    pairs, findings = outcome.ranking.pairs.take(at), findings_of(outcome, at)
    readability = partial(_readability, outcome.ends[0])
    agreeing = [sorted([each for each in own if each[1]], key=readability) for own in findings]
    atoms = [[pair for _, pair in own if pair] for own in agreeing]
    # Copies cannot be told apart, so their side is not asked to. Only a link is singled out.
    is_link = np.isin(at, outcome.verdicts.chosen)
    left, right = (is_link & ~outcome.is_copy[end][pairs[end]] for end in outcome.ends)
    ends = [((), (0,), (1,), (0, 1))[each] for each in (left + 2 * right).tolist()]
    entities = (
        map(side.entities.terms.__getitem__, pairs[end].tolist())
        for side, end in zip(outcome.sides, outcome.ends, strict=True)
    )
    stated = outcome.stated
    for number, (places, terms, is_chosen, is_known, confidence) in enumerate(
        zip(
            single_out(scopes, atoms, ends),
            zip(*entities, strict=True),
            is_link.tolist(),
            pairs.among(outcome.dataset.known_same).tolist(),
            outcome.verdicts.confidences[at].tolist(),
            strict=True,
        )
    ):
        leading = [agreeing[number][place][0] for place in places]
        clues = [each._replace(singles_out=True) for each in leading]
        taken = [*map(id, leading)]
        clues += [each for each, _ in findings[number] if id(each) not in taken]
        # Where nothing singles a link out, its query still shows the edges that it rests on.
        shown = places or [n for n, (x, _) in enumerate(agreeing[number]) if x.aspect == LINKED]
        queries = [
            referent_query(
                scope, [atoms[number][n][end] for n in shown], None if places else terms[end]
            )
            if shown and is_chosen
            else ""
            for end, scope in enumerate(scopes)
        ]
        names = text_of(terms[0]), text_of(terms[1])
        is_stated = is_known and pair_of(*names) in stated
        yield Draft(
            *names, confidence, clues, queries[0], queries[1], is_known and not is_stated, is_stated
        )


def score_parts(outcome: Outcome, at: int) -> tuple[Part, ...]:
    """All that went into one pair's score, strongest first, with the sides in the user's order."""
    only, ranking = np.array([at]), outcome.ranking
    others = Scorer(outcome.dataset, ranking.pairs.take(only)).other_parts(ranking.linker)
    others |= {name: each[only] for name, each in outcome.verdicts.adjustments.items()}
    evidence = [Evidence(*each) for each, _ in findings_of(outcome, only)[0]]
    shown = sum(each.weight for each in ranking.structure.evidence(only))
    others["further linked neighbours"] = ranking.from_neighbours[only] - shown
    others["values often differ here"] = ranking.relief[only]
    return (
        *(Part("values", each.weight, each) for each in evidence),
        *(
            Part(name, weight)
            for name, part in others.items()
            if (weight := round(float(part[0]), 2))
        ),
    )


def _readability(first: int, finding: Finding) -> tuple[bool, bool, int, int]:
    """Equal values come first, then neighbours. Near and short ones go before others."""
    clue = finding[0]
    return (
        clue.similarity < 1,
        clue.aspect == LINKED,
        len(clue.left_path) + len(clue.right_path),
        len(clue.right_value if first else clue.left_value) // 40,
    )
