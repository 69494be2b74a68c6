"""The judge: whether a best pair is a link. It is fitted in advance, by scripts/fit-judge.

It is a logistic regression on the features' percentiles, with one small hidden layer beside it.
"""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from sparqlkg.linking import tuning
from sparqlkg.linking.decision.contenders import Contenders
from sparqlkg.linking.decision.features import Features
from sparqlkg.model.linker import LEVELS
from sparqlkg.shared.arrays import Floats, Mask
from sparqlkg.shared.logistic import logit

REACH = 1.7
"""An input runs from minus this to this, which gives it a deviation of about 1."""


@dataclass(frozen=True)
class Input:
    feature: str
    quantiles: list[float]
    """Its values in the training data. With none, the input tells whether it is absent."""

    def of(self, features: Features, size: int) -> Floats:
        values = features.get(self.feature, np.full(size, np.nan))
        if not self.quantiles:
            return np.isnan(values).astype(np.float64)
        levels = np.linspace(-REACH, REACH, len(self.quantiles))
        return np.nan_to_num(np.interp(values, self.quantiles, levels))


@dataclass(frozen=True)
class Judge:
    inputs: list[Input]
    weights: Floats
    """A row for each input and a last one of biases. The first column goes straight to the
    log-odds, and each other one to a hidden unit."""
    hidden: Floats
    """What each hidden unit adds to the log-odds."""

    def log_odds(self, contenders: Contenders) -> Floats:
        size, features = contenders.pairs.size, contenders.features
        found = np.empty(size)
        for start in range(0, size, tuning.LINKS_AT_ONCE):
            part = slice(start, start + tuning.LINKS_AT_ONCE)
            own = {name: each[part] for name, each in features.items()}
            inputs = np.array([each.of(own, len(own["score"])) for each in self.inputs])
            sums = inputs.T @ self.weights[:-1] + self.weights[-1]
            found[part] = sums[:, 0] + np.tanh(sums[:, 1:]) @ self.hidden
        belief = features["belief"].clip(-tuning.BELIEF_REACH, tuning.BELIEF_REACH)
        found += tuning.SHARE_OF_BELIEF * (belief - found)
        found = np.where(
            contenders.is_beyond_doubt, found.clip(logit(tuning.FULL_AGREEMENT)), found
        )
        doubtful = _is_open_question(contenders)
        found[doubtful] = -np.log(np.exp(-found[doubtful]) + tuning.BENEFIT_OF_DOUBT)
        return np.minimum(found, features["score"] + tuning.MOST_CREDIT)

    @staticmethod
    def from_document(document: dict[str, Any]) -> "Judge":
        rows = [
            [each["weight"], *each["to hidden"]] for each in (*document["inputs"], document["bias"])
        ]
        inputs = [Input(each["feature"], each["quantiles"]) for each in document["inputs"]]
        return Judge(inputs, np.array(rows), np.array(document["from hidden"]))


def _is_open_question(contenders: Contenders) -> Mask:
    """The pairs that are at best as likely wrong as right."""
    features = contenders.features
    is_tied = (features["ties, near"] > 0) & (features["ties, far"] > 0)
    # Where links have no typos, another number in the same words is no typo either.
    is_sibling = (features["siblings"] >= LEVELS[3]) & (
        features["run: links that agree fully"] > tuning.TYPICAL
    )
    return np.asarray((is_tied & contenders.competes[0] & contenders.competes[1]) | is_sibling)


@cache
def shipped_judge() -> Judge:
    text = (files("sparqlkg.linking.decision") / "judge.json").read_text(encoding="utf-8")
    return Judge.from_document(json.loads(text))
