"""Scales the weights of comparisons, so that evidence that repeats other evidence counts less."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit
from threadpoolctl import ThreadpoolController

from sparqlkg.shared.arrays import Floats, Matrix

# What is expected before the data speaks, and how firmly: a mean and a standard deviation.
# A scale is a common factor times a factor of its own, and these two are given as logarithms.
_COMMON_SCALE = (-0.3, 0.5)
_OWN_SCALE_SPREAD = 0.35
_LIKENESS = (3.0, 2.0)
_BASE_SPREAD = 2.0
_MOST_DEVIATIONS = 12

_THREADS = ThreadpoolController()


def fit_scales(
    parts: Matrix, likeness: Floats, offset: Floats, right: Floats, wrong: Floats, base: float
) -> tuple[Floats, float, float]:
    """Logistic regression: a scale for each column of `parts`, the likeness weight and the base.

    Each pair counts `right` times as a link and `wrong` times as none.
    """
    count = parts.shape[1]
    transposed = parts.T.tocsr()
    means = np.concatenate((np.zeros(count), [_COMMON_SCALE[0], _LIKENESS[0], base]))
    spreads = np.concatenate(
        (np.full(count, _OWN_SCALE_SPREAD), [_COMMON_SCALE[1], _LIKENESS[1], _BASE_SPREAD])
    )

    def parameters(deviations: Floats) -> tuple[Floats, float, float]:
        values = means + spreads * deviations
        return np.exp(values[:count] + values[count]), float(values[-2]), float(values[-1])

    def loss(deviations: Floats) -> tuple[float, Floats]:
        scales, likeness_weight, intercept = parameters(deviations)
        scores = parts @ scales + likeness_weight * likeness + intercept + offset
        misfit = (right + wrong) * expit(scores) - right
        value = ((right + wrong) * np.logaddexp(0, scores) - right * scores).sum()
        pulls = (transposed @ misfit) * scales
        slope = np.concatenate((pulls, [pulls.sum(), (misfit * likeness).sum(), misfit.sum()]))
        return value + deviations @ deviations / 2, slope * spreads + deviations

    bounds: list[tuple[float, float]] = [(-_MOST_DEVIATIONS, _MOST_DEVIATIONS)] * len(means)
    bounds[-2] = (-_LIKENESS[0] / _LIKENESS[1], _MOST_DEVIATIONS)  # likeness never counts against
    options = {"maxiter": 60, "ftol": 1e-5}
    start = np.zeros(len(means))
    # The problem is small. More threads would only wait, and make the sums depend on their number.
    with _THREADS.limit(limits=1):
        found = minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return parameters(found.x)
