"""The numerical routines of learning, against SciPy's."""

import numpy as np
import pytest
from scipy import optimize, special

from sparqlkg.linking import tuning
from sparqlkg.linking.learning.correspondence import _rising
from sparqlkg.linking.learning.minimum import minimise
from sparqlkg.linking.learning.ranking import fit_base
from sparqlkg.shared.logistic import expit, logit


@pytest.mark.parametrize("seed", range(60))
def test_the_minimum_is_scipys_even_when_the_search_stops_early(seed):
    random = np.random.default_rng(seed)
    size = random.integers(1, 20)
    inputs = random.normal(size=(30, size)) * 10 ** random.uniform(-2, 1)
    signs, ripple = random.choice([-1, 1], 30), random.choice([0, 0.5])
    low, high = random.uniform(0, 3, (2, size)) * [[-1], [1]]

    def loss(x):
        margins = signs * (inputs @ np.exp(x))
        value = np.logaddexp(0, margins).sum() + x @ x / 20 + ripple * np.sin(3 * x).sum()
        slope = (signs * special.expit(margins)) @ inputs * np.exp(x)
        return value, slope + x / 10 + 3 * ripple * np.cos(3 * x)

    expected = optimize.minimize(
        loss,
        np.zeros(size),
        jac=True,
        method="L-BFGS-B",
        bounds=[*zip(low, high, strict=True)],
        options={"maxiter": 15, "ftol": 1e-5},
    )
    assert minimise(loss, low, high, 15, 1e-5) == pytest.approx(expected.x, abs=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_the_base_is_where_the_slope_is_zero(seed):
    random = np.random.default_rng(seed)
    scores = random.normal(size=200) * 10 ** random.uniform(0, 3)
    is_link, prior = random.random(200) < special.expit(scores - random.uniform(0, 20)), -6

    def slope(base):
        pull = (base - prior) / tuning.BASE_SPREAD**2
        return (special.expit(scores + base) - is_link).sum() + pull

    expected = max(optimize.brentq(slope, -1e4, 1e4), prior - tuning.BASE_REACH)
    assert fit_base(scores, is_link, prior) == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("seed", range(20))
def test_rising_weights_are_the_isotonic_regression(seed):
    weights, counts = np.random.default_rng(seed).random((2, 7))
    expected = optimize.isotonic_regression(weights, weights=counts).x
    assert _rising(weights, counts) == pytest.approx(expected)


def test_log_odds_of_any_size():
    log_odds = np.array([-np.inf, -2000, -30, -1, 0, 0.1, 30, 2000, np.inf])
    assert expit(log_odds) == pytest.approx(special.expit(log_odds))
    assert logit(expit(log_odds[2:6])) == pytest.approx(log_odds[2:6])
