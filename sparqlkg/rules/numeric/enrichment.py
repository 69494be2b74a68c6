"""REGNUM on an open graph: trees propose numeric rules, and SPARQL counts decide."""

import math
from collections.abc import Sequence

from sparqlkg.graph.gateway import Graph
from sparqlkg.graph.run import Run
from sparqlkg.model.rules import MeasuredRule
from sparqlkg.progress import step
from sparqlkg.rules.counting import BODIES_PER_QUERY, measure_rules
from sparqlkg.rules.numeric.attributes import Attribute, attributes_of
from sparqlkg.rules.numeric.examples import NumericAtom, atom_supports, examples_of
from sparqlkg.rules.numeric.levels import proposed_rules
from sparqlkg.rules.numeric.recounting import recounted
from sparqlkg.rules.numeric.settings import EnrichSettings, Goal
from sparqlkg.rules.statistics import Statistics, statistics_of
from sparqlkg.shared.batching import batches, values_blocks
from sparqlkg.shared.downloads import announce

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
    statistics = statistics_of(run, graph)
    atoms = _suitable_atoms(run, graph, statistics, attributes, goals)

    predictions = sum(parent.measures.body_size for parent in atoms)
    announce(graph, predictions, "They are the parent rules' predictions. --rules names fewer.")
    by_relation = {attribute.relation: attribute for attribute in attributes}

    def enriched(parent: MeasuredRule) -> list[MeasuredRule]:
        goal = goals[parent]
        examples = examples_of(graph, statistics, parent, atoms[parent])
        proposed = proposed_rules(parent.rule, examples, goal, settings)
        return [
            each
            for each in recounted(graph, statistics, by_relation, parent, proposed)
            if goal.is_met(each.measures.support, each.measures.pca_body_size)
        ]

    # Some parents cost queries and others cost trees. Mixed shares keep all workers busy.
    count = math.ceil(len(atoms) / _PARENTS_PER_SHARE)
    shares = [list(atoms)[start::count] for start in range(count)]
    found: dict[MeasuredRule, list[MeasuredRule]] = {}
    with step("Looking for intervals", len(atoms)) as advance:
        for done in run.map(lambda share: {each: enriched(each) for each in share}, shares):
            found |= done
            advance(len(done))
    return [rule for parent in atoms for rule in found[parent]]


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
