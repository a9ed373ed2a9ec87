from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from matcorr_core import Panel
from matcorr_core.analysis.compare.analysis import analyse
from tests.panels import quick_settings


def returns(rng, countries=3, industries=5, periods=60):
    """Monthly returns with a market factor, and volatilities that differ by industry."""
    market = rng.normal(size=(countries, 1, periods)) * rng.uniform(0.01, 0.06, (industries, 1))
    noise = rng.normal(size=(countries, industries, periods)) * rng.uniform(0.02, 0.06, (industries, 1))
    return 0.005 + market + noise


def dated(values, freq="ME", **labels):
    return Panel.from_array(values, dates=pd.date_range("2000-01-31", periods=values.shape[2], freq=freq), **labels)


def covariance(rng, industries):
    return np.cov(returns(rng, 1, industries, 3 * industries + 10)[0])


def slsqp_weights(matrix, lower=None, upper=None):
    """SciPy's SLSQP, which shares nothing with Clarabel or with the pivoting."""
    matrix, size = matrix / np.diag(matrix).mean(), len(matrix)
    return minimize(
        lambda weights: weights @ matrix @ weights,
        np.full(size, 1 / size),
        jac=lambda weights: 2 * matrix @ weights,
        bounds=[(lower, upper)] * size,
        constraints={"type": "eq", "fun": lambda weights: weights.sum() - 1, "jac": np.ones_like},
        method="SLSQP",
        options={"ftol": 1e-16, "maxiter": 1000},
    ).x


def closed_form(matrix):
    weights = np.linalg.inv(matrix).sum(axis=1)
    return weights / weights.sum()


def analysed(panel, mode=None, method=None, **portfolio):
    settings = quick_settings(panel, mode, **(method or {}))
    return analyse(panel, replace(settings, portfolio=replace(settings.portfolio, **portfolio)))
