"""The paper's definitions, written as slowly and as literally as possible. Nothing here comes from the library."""

import itertools
import math
from statistics import NormalDist

import numpy as np

GRID = (0, 1, 2, 3, 5, 8, 12, 18, 27, 40)


def fill(x, weight=0.5):
    filled = x.copy()
    for k, i, t in np.argwhere(np.isnan(x)):
        filled[k, i, t] = weight * np.nanmean(x[k, :, t]) + (1 - weight) * np.nanmean(x[:, i, t])
    return filled


def regress_in_turn(series, bandwidth, on_residuals):
    """B and the residual variances, from one least-squares fit a period."""
    count, periods = series.shape
    residuals, weights = series.copy(), np.zeros((periods, periods))
    for t in range(1, periods):
        lags = slice(max(t - bandwidth, 0), t)
        predictors = (residuals if on_residuals else series)[:, lags]
        weights[t, lags] = np.linalg.lstsq(predictors, series[:, t])[0]
        residuals[:, t] = series[:, t] - predictors @ weights[t, lags]
    variances = (residuals**2).sum(axis=0) / count
    loadings = np.eye(periods) + weights if on_residuals else np.linalg.inv(np.eye(periods) - weights)
    return loadings @ np.diag(variances) @ loadings.T, variances


def bic_bandwidth(series, on_residuals):
    count, periods = series.shape

    def bic(k):
        coefficients = sum(min(t, k) for t in range(periods))
        return count * np.log(regress_in_turn(series, k, on_residuals)[1]).sum() + coefficients * math.log(count)

    return min((k for k in GRID if k <= min(count, periods) - 2), key=bic)


def power(matrix, exponent):
    """A symmetric power, on the directions that have any variance."""
    values, vectors = np.linalg.eigh(matrix)
    pairs = zip(values, vectors.T, strict=True)
    return sum(value**exponent * np.outer(v, v) for value, v in pairs if value > 1e-11 * values[-1])


def column_covariance(x, whitening):
    n, p, q = x.shape
    if not isinstance(whitening, str):
        return whitening
    if whitening == "none":
        return np.eye(q)
    if whitening in ("banded", "autoregressive"):
        series, on_residuals = x.reshape(-1, q), whitening == "banded"
        return regress_in_turn(series, bic_bandwidth(series, on_residuals), on_residuals)[0]
    b = sum(m.T @ m for m in x) / (n * p)
    for _ in range(100 if whitening == "iterated" else 0):
        b_inverse = power(b, -1)
        a_inverse = power(sum(m @ b_inverse @ m.T for m in x) / (n * q), -1)
        b = sum(m.T @ a_inverse @ m for m in x) / (n * p)
    return b


def whitened_rows(x, whitening, center=True, axis="industries"):
    x = fill(x)
    if center:
        x = np.array([[series - series.mean() for series in matrix] for matrix in x])
    if axis == "periods":
        x = np.array([matrix.T for matrix in x])
    root = power(column_covariance(x, whitening), -0.5)
    return np.hstack([matrix @ root for matrix in x])


def normal_scores(z):
    def score(value, row):
        rank = (row < value).sum() + ((row == value).sum() + 1) / 2
        return NormalDist().inv_cdf(rank / (len(row) + 1))

    scores = np.array([[score(value, row) for value in row] for row in z])
    return scores - scores.mean(axis=1, keepdims=True)


def pair_moments(z, i, j):
    a = np.mean(z[i] * z[j])
    return a, np.mean((z[i] * z[j] - a) ** 2)


def one_sample_entries(z):
    entries = np.zeros((len(z), len(z)))
    for i, j in itertools.permutations(range(len(z)), 2):
        a, theta = pair_moments(z, i, j)
        entries[i, j] = a**2 / (theta / z.shape[1])
    return entries


def two_sample_entries(z1, z2):
    def correlation_and_variance(z, i, j):
        a, theta = pair_moments(z, i, j)
        scale = np.mean(z[i] ** 2) * np.mean(z[j] ** 2)
        return a / math.sqrt(scale), theta / scale / z.shape[1]

    entries = np.zeros((len(z1), len(z1)))
    for i, j in itertools.permutations(range(len(z1)), 2):
        (r1, v1), (r2, v2) = correlation_and_variance(z1, i, j), correlation_and_variance(z2, i, j)
        entries[i, j] = (r1 - r2) ** 2 / (v1 + v2)
    return entries


def partial_correlations(z):
    """One scikit-learn fit a row, on the returns themselves and in their own units."""
    from sklearn.linear_model import Lasso

    p, count = z.shape
    scales, b = np.sqrt((z**2).mean(axis=1)), np.zeros((p, p))
    for j in range(p):
        rest = np.arange(p) != j
        lasso = Lasso(2 * math.sqrt(scales[j] ** 2 * math.log(p) / count), fit_intercept=False, tol=1e-13)
        b[rest, j] = lasso.fit((z[rest] / scales[rest, None]).T, z[j]).coef_ / scales[rest]
    residuals = z - b.T @ z
    r = residuals @ residuals.T / count
    rho, variance = np.zeros((p, p)), np.ones((p, p))
    for i, j in itertools.combinations(range(p), 2):
        rho[i, j] = rho[j, i] = (r[i, j] + r[i, i] * b[i, j] + r[j, j] * b[j, i]) / math.sqrt(r[i, i] * r[j, j])
        variance[i, j] = variance[j, i] = (1 + b[i, j] ** 2 * r[i, i] / r[j, j]) / count
    return rho, variance


def ar1(size, coefficient):
    return np.array([[coefficient ** abs(i - j) for j in range(size)] for i in range(size)])


def returns(rng, shape=(9, 6, 14), serial=0.6, cross=0.4, gaps=False):
    """Correlated returns with a mean, unequal volatilities and, if asked, a few gaps."""
    _, p, q = shape
    x = np.linalg.cholesky(ar1(p, cross)) @ rng.standard_normal(shape) @ np.linalg.cholesky(ar1(q, serial)).T
    x = 0.01 + x * np.linspace(0.03, 0.08, p)[:, None]
    if gaps:
        x[rng.random(shape) < 0.08] = np.nan
    return x
