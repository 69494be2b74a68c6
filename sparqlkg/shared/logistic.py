"""Chances and their log odds. SciPy has these, in a package that is slow to import."""

import numpy as np

from sparqlkg.shared.arrays import Floats


def expit(log_odds: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.asarray(1 / (1 + np.exp(-log_odds)))


def logit(chances: Floats | float) -> Floats:
    return np.asarray(np.log(chances / (1 - chances)))
