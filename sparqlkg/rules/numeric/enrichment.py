"""REGNUM on an open graph: trees propose numeric rules, and SPARQL counts decide."""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.model.rules import MeasuredRule, Rule
from sparqlkg.progress import step
from sparqlkg.rules.counting import BODIES_PER_QUERY, measure_rules
from sparqlkg.rules.numeric.attributes import Attribute, attributes_of
from sparqlkg.rules.numeric.examples import NumericAtom, atom_supports, examples_of
from sparqlkg.rules.numeric.levels import proposed_rules
from sparqlkg.rules.numeric.pruning import pruned
from sparqlkg.rules.numeric.recounting import recounted
from sparqlkg.rules.numeric.settings import EnrichSettings, Goal
from sparqlkg.rules.numeric.short_list import Covering, short_list
from sparqlkg.rules.numeric.values import shared_values
from sparqlkg.rules.self_support import self_supporting
from sparqlkg.rules.statistics import Statistics, statistics_of
from sparqlkg.shared.batching import batches, values_blocks
from sparqlkg.shared.downloads import announce

T = TypeVar("T")

_PARENTS_PER_SHARE = 8


def enrich_rules(
    run: Run, graph: Graph, parents: Sequence[MeasuredRule], settings: EnrichSettings
) -> list[MeasuredRule]:
    """The numeric rules of parents whose measures may be estimates: they are counted again."""
    attributes = attributes_of(graph)
    if not attributes:
        return []
    counted = measure_rules(run, graph, [parent.rule for parent in parents])
    return numeric_rules(run, graph, counted, attributes, settings)


def numeric_rules(
    run: Run,
    graph: Graph,
    parents: Sequence[MeasuredRule],
    attributes: Sequence[Attribute],
    settings: EnrichSettings,
) -> list[MeasuredRule]:
    """The numeric rules of exactly measured parents, in the order of the parents."""
    goals = {
        parent: goal
        for parent in parents
        if not parent.rule.intervals and (goal := settings.goal(parent.measures))
    }
    if settings.short:
        idle = self_supporting(graph, goals)
        goals = {parent: goal for parent, goal in goals.items() if parent.rule not in idle}
    statistics = statistics_of(run, graph)
    atoms = _suitable_atoms(run, graph, statistics, attributes, goals)

    predictions = sum(parent.measures.body_size for parent in atoms)
    announce(graph, predictions, "They are the parent rules' predictions. --rules names fewer.")
    used = {parent: {atom.attribute for atom in own} for parent, own in atoms.items()}
    shared = shared_values(run, graph, statistics, used)
    by_relation = {attribute.relation: attribute for attribute in attributes}

    def proposed(parent: MeasuredRule) -> dict[Rule, Covering | None]:
        goal = goals[parent]
        examples = examples_of(graph, statistics, parent, atoms[parent], shared)
        if not settings.short:
            return dict.fromkeys(proposed_rules(parent.rule, examples, goal, settings))
        found = proposed_rules(parent.rule, pruned(examples, goal), goal, settings)
        coverings = [
            Covering(rule, int(examples.correct[kept].sum()), examples.keys[kept])
            for rule, kept in found.items()
        ]
        return {each.rule: each for each in short_list(coverings)}

    proposals = _for_each(run, "Looking for intervals", list(atoms), proposed)
    coverings = [each for own in proposals.values() for each in own.values() if each]
    dropped = {each.rule for each in coverings} - {each.rule for each in short_list(coverings)}

    def counted(parent: MeasuredRule) -> list[MeasuredRule]:
        rules = [rule for rule in proposals[parent] if rule not in dropped]
        return [
            each
            for each in recounted(graph, statistics, by_relation, parent, rules)
            if goals[parent].is_met(each.measures.support, each.measures.pca_body_size)
        ]

    found = _for_each(run, "Counting numeric rules", list(atoms), counted)
    return [rule for own in found.values() for rule in own]


def _for_each(
    run: Run, title: str, parents: list[MeasuredRule], work: Callable[[MeasuredRule], T]
) -> dict[MeasuredRule, T]:
    # Some parents cost queries and others cost trees. Mixed shares keep all workers busy.
    count = math.ceil(len(parents) / _PARENTS_PER_SHARE)
    shares = [parents[start::count] for start in range(count)]
    found: dict[MeasuredRule, T] = {}
    with step(title, len(parents)) as advance:
        for done in run.map(lambda share: {each: work(each) for each in share}, shares):
            found |= done
            advance(len(done))
    return {parent: found[parent] for parent in parents}


def _suitable_atoms(
    run: Run,
    graph: Graph,
    statistics: Statistics,
    attributes: Sequence[Attribute],
    goals: dict[MeasuredRule, Goal],
) -> dict[MeasuredRule, list[NumericAtom]]:
    """The atoms that leave each parent enough head coverage. Parents without any are left out."""
    questions = [
        (parents, some)
        for parents in batches(goals, BODIES_PER_QUERY)
        for some in values_blocks(graph, attributes)
    ]
    answers = run.map(
        lambda each: atom_supports(graph, statistics, each[1], [p.rule for p in each[0]]), questions
    )
    atoms: dict[MeasuredRule, list[NumericAtom]] = {parent: [] for parent in goals}
    with step("Choosing numeric atoms", len(questions)) as advance:
        for (parents, _), answer in zip(questions, answers, strict=True):
            for parent, supports in zip(parents, answer, strict=True):
                least = goals[parent].support
                atoms[parent] += (atom for atom, support in supports.items() if support >= least)
            advance(1)
    return {parent: sorted(found) for parent, found in atoms.items() if found}
