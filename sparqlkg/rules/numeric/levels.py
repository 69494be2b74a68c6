"""The level-wise search through the combinations of one rule's numeric atoms."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, islice

from sparqlkg.model.rules import Rule
from sparqlkg.rules.numeric.binning import bin_proposals, mdlp_cuts, optimal_cuts
from sparqlkg.rules.numeric.bounds import numeric_rule
from sparqlkg.rules.numeric.examples import Examples
from sparqlkg.rules.numeric.problem import Problem, Proposal
from sparqlkg.rules.numeric.settings import EnrichSettings, Goal
from sparqlkg.rules.numeric.tree import tree_proposals
from sparqlkg.shared.arrays import Ints

Combination = tuple[int, ...]
"""Rising indexes of features."""

_METHODS: dict[str, Callable[[Problem, Goal], list[Proposal]]] = {
    "tree": tree_proposals,
    "mdlp": partial(bin_proposals, cuts=mdlp_cuts),
    "binning": partial(bin_proposals, cuts=optimal_cuts),
}


def proposed_rules(
    parent: Rule, examples: Examples, goal: Goal, settings: EnrichSettings
) -> dict[Rule, Ints]:
    """Each rule, with the predictions among the examples that it keeps."""
    rules: dict[Rule, Ints] = {}
    level: list[Combination] = [(index,) for index in range(len(examples.features))]
    promise: dict[int, float] = {}
    for size in range(1, settings.levels + 1):
        tried, fruitful = [], set[int]()
        most = None if size == 1 else settings.combinations
        for combination, problem in islice(_covering(examples, level, goal), most):
            tried.append(combination)
            found = _proposals(problem, goal, settings.method)
            for each in found:
                rules[numeric_rule(parent, problem.features, each)] = problem.predictions(each)
            if found:
                fruitful.update(combination)
            elif size == 1:
                promise[combination[0]] = problem.table.separation()
        # For diversity, an atom that gave a rule is not combined any further.
        level = list(_extended([each for each in tried if fruitful.isdisjoint(each)]))
        level.sort(key=lambda each: (-sum(promise[index] for index in each), each))
        if not level or (settings.short and rules):
            break
    return rules


def _covering(
    examples: Examples, level: list[Combination], goal: Goal
) -> Iterator[tuple[Combination, Problem]]:
    """The combinations that keep enough head coverage before any interval narrows them."""
    for combination in level:
        problem = Problem(examples, [examples.features[index] for index in combination])
        if problem.whole_size.correct >= goal.support:
            yield combination, problem


def _proposals(problem: Problem, goal: Goal, method: str) -> list[Proposal]:
    if goal.is_met(*problem.whole_size):
        return [Proposal(problem.whole, False)]  # no interval can be more general
    return _METHODS[method](problem, goal)


def _extended(level: list[Combination]) -> Iterator[Combination]:
    """The combinations of one more atom whose parts are all in `level`, as coverage only falls."""
    known, indexes = set(level), sorted({index for each in level for index in each})
    for each in level:
        for longer in ((*each, index) for index in indexes if index > each[-1]):
            if known.issuperset(combinations(longer, len(each))):
                yield longer
