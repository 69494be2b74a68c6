"""Fits the judge to examples, and writes it."""

import json
from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from scripts.benchmarks.link_tasks import ALIGNMENT, DOMAINS, GRAPHS
from scripts.judge.examples import Example
from sparqlkg.linking.decision.judge import Input, Judge

_MEMBERS, _HIDDEN_UNITS, _QUANTILES, _DIGITS = 2, 28, 12, 3
_STEPS, _BATCH, _RATE, _DECAY = 20000, 1024, 0.01, 3e-5
# A run's features are the same in all its rows, so without dropout the judge learns runs by heart.
_DROPOUT, _MASKS = 0.07, 20_000
_OFTEN_ABSENT, _FOR_SCALES = 0.03, 50_000
# A pair that is far behind at both ends teaches little, so a tenth of them stand for all.
_FAR_BEHIND, _OF_THOSE = -3, 0.1
_ROWS_A_SET, _ROWS_A_SAMPLE = 8000, 500
_WHOLE_SETS = DOMAINS | ALIGNMENT


def fit(examples: Sequence[Example], seed: int = 0, steps: int = _STEPS) -> Judge:
    chance = np.random.default_rng(seed)
    examples = [each for each in examples if each.contenders]
    rows, weights = zip(*(_rows(each, chance) for each in examples), strict=True)
    names = sorted({name for each in examples for name in each.contenders.features})
    features = {
        name: np.concatenate(
            [
                own[at] if (own := each.contenders.features.get(name)) is not None else at * np.nan
                for each, at in zip(examples, rows, strict=True)
            ]
        )
        for name in names
    }
    is_right = np.concatenate([x.is_right[at] for x, at in zip(examples, rows, strict=True)])
    weights = np.concatenate(weights)
    # Most contenders are plainly wrong. The scales must be fine where the verdict is open.
    odds = weights * (is_right | (features["lead, far"] > 0))
    telling = chance.choice(len(odds), _FOR_SCALES, p=odds / odds.sum())
    inputs = [each for name in names for each in _inputs(name, features[name][telling])]
    table = np.ones((len(is_right), len(inputs) + 1), np.float32)
    for column, each in enumerate(inputs):
        table[:, column] = each.of(features, len(table))
    # The mean of several small networks is one network, and depends less on its seed.
    labels = is_right.astype(np.float32)
    members = [_descend(table, labels, weights, chance, steps) for _ in range(_MEMBERS)]
    firsts, hiddens = zip(*members, strict=True)
    straight = np.mean([each[:, 0] for each in firsts], axis=0)
    found = np.column_stack([straight, *(x[:, 1:] for x in firsts)]), np.hstack(hiddens) / _MEMBERS
    return Judge(inputs, *(each.astype(np.float64).round(_DIGITS) for each in found))


def _importance(example: Example) -> float:
    """Of a whole task, whatever its size. Samples are many, and so are the sets of names."""
    task = example.task
    if task.name not in _WHOLE_SETS:
        # Generated tasks vary most, and carry over best to a domain that the fit has not seen.
        own = 0.14 if task.name.startswith("generated") else 0.18
        return own if task.truth else 1.5 * own
    own = 0.4 if task.domain == "names" else 0.6 if task.name in GRAPHS else 1.5
    return own * (3.5 if task.kept == 1 else 2)


def _rows(example: Example, chance: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """A sample of the contenders, and what each stands for."""
    features = example.contenders.features
    is_easy = (features["lead, far"] < _FAR_BEHIND) & ~example.is_right
    most = _ROWS_A_SET if example.task.name in _WHOLE_SETS else _ROWS_A_SAMPLE
    odds = np.where(is_easy, _OF_THOSE, 1) * min(most / max((~is_easy).sum(), 1), 1)
    at = np.flatnonzero((chance.random(len(odds)) < odds) & example.is_judged)
    return at, _importance(example) / max(example.size, 10) / odds[at]


def _inputs(name: str, values: np.ndarray) -> list[Input]:
    present = values[~np.isnan(values)]
    found = np.quantile(present, np.linspace(0, 1, _QUANTILES)) if len(present) else []
    quantiles = sorted({float(f"{each:.{_DIGITS + 1}g}") + 0.0 for each in np.round(found, 6)})
    inputs = [Input(name, quantiles)] if len(quantiles) > 1 else []
    return inputs + [Input(name, [])] * (len(present) < (1 - _OFTEN_ABSENT) * len(values))


def _descend(
    table: np.ndarray,
    labels: np.ndarray,
    weights: np.ndarray,
    chance: np.random.Generator,
    steps: int,
) -> list[np.ndarray]:
    """Adam on the log loss. Rows are drawn by their weight, and the rate falls to nothing."""
    width = table.shape[1]
    first = chance.normal(0, width**-0.5, (width, 1 + _HIDDEN_UNITS)).astype(np.float32)
    first[:, 0] = 0
    hidden = chance.normal(0, 0.1, _HIDDEN_UNITS).astype(np.float32)
    moments = [np.zeros((2, *each.shape), np.float32) for each in (first, hidden)]
    batches = chance.choice(len(labels), (steps, _BATCH), p=weights / weights.sum())
    masks = (chance.random((_MASKS, width)) > _DROPOUT) / np.float32(1 - _DROPOUT)
    masks[:, -1] = 1
    for step, batch in enumerate(batches, 1):
        rows = table[batch] * masks[chance.integers(_MASKS - _BATCH) :][:_BATCH]
        sums = rows @ first
        units = np.tanh(sums[:, 1:])
        misfit = (expit(sums[:, 0] + units @ hidden) - labels[batch]) / _BATCH
        back = np.column_stack([misfit, np.outer(misfit, hidden) * (1 - units**2)])
        rate = _RATE * (1 - (step - 1) / steps)
        slopes = rows.T @ back + _DECAY * first, units.T @ misfit + _DECAY * hidden
        for values, slope, (mean, square) in zip((first, hidden), slopes, moments, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            values -= rate * mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.99**step)) + 1e-7)
    return [first, hidden]


def as_json(judge: Judge) -> str:
    """A line for each input."""
    *rows, bias = (
        {"weight": row[0], "to hidden": row[1:]} for row in (judge.weights + 0.0).tolist()
    )
    lines = ",\n".join(
        "  " + json.dumps({"feature": each.feature, "quantiles": each.quantiles, **row})
        for each, row in zip(judge.inputs, rows, strict=True)
    )
    hidden = json.dumps(judge.hidden.tolist())
    return f'{{"inputs": [\n{lines}\n],\n"bias": {json.dumps(bias)},\n"from hidden": {hidden}}}\n'
