"""Fits and evaluates the small networks. scikit-learn has no loss over the rivals of a question."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit

from sparqlkg.model.completion_model import Network
from sparqlkg.shared.arrays import Floats, Ints, Vectors, runs
from sparqlkg.terms import Term

_EPOCHS, _FEWEST_STEPS, _QUESTIONS_PER_STEP = 12, 200, 64
_RATE, _WARM_UP, _DECAY = 0.02, 20, 0.3
_RATES_PRIOR = 20
"""A penalty on the squared weights. Without it, a few questions are learned by heart."""
_REACH = 30
"""No output goes beyond this, so that its exponential is finite."""

_Slope = Callable[[Vectors, Ints, Ints], Any]
"""The loss's slope at each output, from the outputs, their rows and their questions."""


@dataclass(frozen=True)
class Examples:
    """Questions, each with some rows of inputs."""

    rows: Vectors
    sizes: Ints
    task: Ints
    """For each question: twice its relation's place, plus its side."""
    relations: Sequence[Term]


def outputs(network: Network, relation: Term, side: int, rows: Floats) -> Floats:
    sums = rows @ network.weights + network.biases[relation][side]
    found = sums[:, 0] + np.maximum(sums[:, 1:], 0) @ network.hidden
    # Equal rows must tie, wherever they stand in a product.
    return np.asarray(found.clip(-_REACH, _REACH).round(8))


def fit_ranker(examples: Examples, is_answer: Vectors, answers: Ints, units: int) -> Network:
    """A softmax over each question's rows and "none of these", whose output is 0.

    `answers` counts the right ones of each question, among its rows or not.
    """

    def slope(found: Vectors, rows: Ints, questions: Ints) -> Any:
        sizes, odds = examples.sizes[questions], np.exp(found.clip(-_REACH, _REACH))
        total = 1 + np.add.reduceat(odds, np.cumsum(sizes) - sizes)
        return odds * np.repeat(answers[questions] / total, sizes) - is_answer[rows]

    return _fitted(examples, slope, units, -float(np.log(examples.sizes.mean())))


def fit_rates(examples: Examples, events: Ints, oversampling: Floats, units: int) -> Network:
    """The logarithm of a rate, from questions of one row that have events, or none.

    `oversampling` says how much likelier an event was to be sampled than a question without one.
    """
    shift = np.log(oversampling)

    def slope(found: Vectors, rows: Ints, _questions: Ints) -> Any:
        chance = expit(found + shift[rows])
        return np.where(events[rows] > 0, (chance - 1) * events[rows], chance)

    return _fitted(examples, slope, units, -float(shift.mean()), _RATES_PRIOR)


def _fitted(
    examples: Examples, slope: _Slope, units: int, start: float, prior: float = 0
) -> Network:
    """AdamW on standardised inputs. The result takes them as they are."""
    chance = np.random.default_rng(0)
    rows, sizes = examples.rows, examples.sizes
    some = rows[:: 1 + len(rows) // 50_000].astype(np.float64)
    centre, scale = some.mean(axis=0).astype(np.float32), some.std(axis=0).astype(np.float32) + 0.1
    weights = chance.normal(0, len(centre) ** -0.5, (len(centre), 1 + units)).astype(np.float32)
    weights[:, 0] = 0
    hidden, common = np.zeros(units, np.float32), np.zeros(1 + units, np.float32)
    own = np.zeros((2 * len(examples.relations), 1 + units), np.float32)
    common[0] = start
    parameters, decays = (weights, hidden, own, common), (_DECAY, _DECAY, _DECAY, 0)
    moments = [(np.zeros_like(each), np.zeros_like(each)) for each in parameters]
    starts = np.cumsum(sizes) - sizes
    steps = max(_EPOCHS * len(sizes) // _QUESTIONS_PER_STEP, _FEWEST_STEPS)
    rounds = 1 + steps * _QUESTIONS_PER_STEP // len(sizes)
    order = np.concatenate([chance.permutation(len(sizes)) for _ in range(rounds)])
    for step in range(1, steps + 1):
        questions = order[(step - 1) * _QUESTIONS_PER_STEP : step * _QUESTIONS_PER_STEP]
        size, task = sizes[questions], examples.task[questions]
        at = runs(starts[questions], size)
        inputs = (rows[at] - centre) / scale
        sums = inputs @ weights + np.repeat(own[task] + common, size, axis=0)
        active = np.maximum(sums[:, 1:], 0)
        outer = slope(sums[:, 0] + active @ hidden, at, questions).astype(np.float32) / len(size)
        inner = np.column_stack([outer, (active > 0) * np.outer(outer, hidden)])
        by_task = np.zeros_like(own)
        np.add.at(by_task, task, np.add.reduceat(inner, np.cumsum(size) - size))
        slopes = inputs.T @ inner, outer @ active, by_task, by_task.sum(axis=0)
        rate = _RATE * min(step / _WARM_UP, 1) * (1 - step / steps)
        for each, decay, (mean, square), found in zip(
            parameters, decays, moments, slopes, strict=True
        ):
            found = found + (decay > 0) * prior / len(sizes) * each
            mean += 0.1 * (found - mean)
            square += 0.01 * (found**2 - square)
            each -= rate * (mean / (np.sqrt(square / (1 - 0.99**step)) + 1e-6) + decay * each)
    plain = weights / scale[:, None]
    biases = _short(own + common - centre @ plain).reshape(-1, 2, 1 + units)
    by_relation = dict(zip(examples.relations, biases, strict=True))
    return Network(_short(plain), _short(hidden), by_relation)


def _short(values: Any) -> Floats:
    """With as many digits as a saved model has."""
    return np.asarray(values, np.float64).round(6)
