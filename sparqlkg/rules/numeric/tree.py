"""Proposes intervals from the nodes of an entropy tree."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import sklearn
from sklearn.tree import DecisionTreeClassifier

from sparqlkg.rules.numeric.problem import Box, Problem, Proposal, Table
from sparqlkg.rules.numeric.settings import Goal
from sparqlkg.shared.arrays import Floats

_DEEPEST = 12
_LEAF = -1


class _Candidate(NamedTuple):
    """A node's rule that meets the goal."""

    pca_body_size: int
    path: tuple[int, ...]
    """The nodes from the root to this one."""
    proposal: Proposal


def fitted_tree(table: Table, **limits: float) -> Any:
    """scikit-learn works in single precision, which ranks survive and values would not."""
    weights = np.concatenate([table.wrong, table.correct])
    used = np.flatnonzero(weights)
    labels, rows = np.divmod(used, len(table.rows))
    tree = DecisionTreeClassifier(criterion="entropy", random_state=0, **limits)
    with sklearn.config_context(skip_parameter_validation=True, assume_finite=True):
        tree.fit(table.rows[rows].astype(np.float32), labels, weights[used], check_input=False)
    return tree.tree_


def tree_proposals(problem: Problem, goal: Goal) -> list[Proposal]:
    """Of the rules on one path from the root to a leaf, only the most general."""
    ranked = sorted(_candidates(problem, goal), key=lambda each: -each.pca_body_size)
    return [
        each.proposal
        for place, each in enumerate(ranked)
        if not any(each.path[-1] in o.path or o.path[-1] in each.path for o in ranked[:place])
    ]


def _candidates(problem: Problem, goal: Goal) -> Iterator[_Candidate]:
    table, whole = problem.table, problem.whole_size
    # Even if it loses no correct prediction, a non-membership rule must drop this many wrong ones.
    least_dropped = max(1, whole.total - math.floor(whole.correct / goal.confidence))
    if len(table.rows) < 2 or whole.correct == whole.total:
        return
    fewest = min(_rows_for(table.correct, goal.support), _rows_for(table.wrong, least_dropped))
    tree = fitted_tree(table, max_depth=_DEEPEST, min_samples_split=max(2, fewest))
    waiting: list[tuple[tuple[int, ...], Box]] = [((0,), problem.whole)]
    while waiting:
        path, box = waiting.pop()
        node = path[-1]
        inside = problem.size(Proposal(box, False)) if node else whole
        may_exclude = inside.total - inside.correct >= least_dropped
        if goal.is_met(*inside):
            yield _Candidate(inside.total, path, Proposal(box, False))
        if may_exclude and node and goal.is_met(*(rest := problem.size(Proposal(box, True)))):
            yield _Candidate(rest.total, path, Proposal(box, True))
        if tree.children_left[node] != _LEAF and (may_exclude or inside.correct >= goal.support):
            below, above = _halves(box, tree.feature[node], math.floor(tree.threshold[node]) + 1)
            waiting.append(((*path, tree.children_right[node]), above))
            waiting.append(((*path, tree.children_left[node]), below))


def _rows_for(weights: Floats, total: int) -> int:
    """The fewest rows that can weigh this much. Splitting a node with fewer leads to no rule."""
    return int(np.searchsorted(np.cumsum(np.sort(weights)[::-1]), total)) + 1


def _halves(box: Box, feature: int, cut: int) -> tuple[Box, Box]:
    """A second cut on a feature narrows its interval, instead of adding a constraint."""
    before, (low, high), after = box[:feature], box[feature], box[feature + 1 :]
    return (*before, (low, cut), *after), (*before, (cut, high), *after)
