"""Make the correlations of countries with gaps comparable with the others', without filling anything.

Correlations rise and fall everywhere at once, so markets that start late share an error: that of the years they
missed. And fewer periods give a noisier correlation. Either would set a group with gaps apart from one without.
Neither correction takes any notice of the groups, so a permutation test on the outcome stays exact.
"""

import numpy as np

from matcorr_core.arrays import FloatArray, observed_mean
from matcorr_core.inference.calibrated.correlations import fisher_z, standardised
from matcorr_core.inference.calibrated.pvalues import ratio

#: However the fit comes out, a complete country is given at least this share of the mean variance.
_LEAST_VARIANCE = 0.1


def misses_periods(values: FloatArray) -> bool:
    """Whether any series has some periods and not all."""
    missing = np.isnan(values)
    return bool((missing.any(axis=2) & ~missing.all(axis=2)).any())


def allow_for_gaps(values: FloatArray, correlations: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Fisher's z, less how much higher z ran across all countries in the periods behind it; and its weight.

    ``correlations`` and both results are shaped (countries, pairs).
    """
    scores = standardised(values)
    kurtosis = float(np.nanmean(np.square(scores**2)))
    present = (~np.isnan(scores)).astype(float)
    rows, columns = np.triu_indices(values.shape[1], 1)
    periods = (present @ present.mT)[:, rows, columns]
    by_period = _period_effects(*_influence(np.nan_to_num(scores), present, correlations))
    z = fisher_z(correlations) - ratio((present * by_period @ present.mT)[:, rows, columns], periods)
    return z, _precisions(z, periods, kurtosis)


def _precisions(z: FloatArray, periods: FloatArray, kurtosis: float) -> FloatArray:
    """1 / (a + b/T) for a correlation over T periods, scaled; the line is fitted to z's squared deviations.

    For elliptical returns b is a third of the kurtosis. It is held to that, or a real difference between a side
    with gaps and one without would be written off as noise.
    """
    known = ~np.isnan(z)
    squares = np.square(z - observed_mean(z, axis=0))[known]
    shortfalls = 1 / periods[known] - 1 / periods.max()
    spread = shortfalls - shortfalls.mean()
    slope = np.clip(ratio(spread @ squares, spread @ spread), 0, kurtosis / 3)
    complete = max(squares.mean() - slope * shortfalls.mean(), _LEAST_VARIANCE * squares.mean())
    weights = np.zeros_like(z)
    weights[known] = 1 / (1 + ratio(slope * shortfalls, complete))
    return weights


def _influence(scores: FloatArray, present: FloatArray, correlations: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Each period's pull on a country's mean z, x_i x_j - r (x_i² + x_j²) / 2 over 1 - r², and where it has one."""
    countries, industries, _ = scores.shape
    rows, columns = np.triu_indices(industries, 1)
    known, own = np.zeros((2, countries, industries, industries))
    known[:, rows, columns] = known[:, columns, rows] = ~np.isnan(correlations)
    own[:, rows, columns] = own[:, columns, rows] = np.nan_to_num(correlations)
    pulls = np.sum(scores * (known @ scores) - scores**2 * (own @ present), axis=1)
    scales = np.sum(present * ((known - own**2) @ present), axis=1)
    return ratio(pulls, scales), (scales > 0).astype(float)


def _period_effects(pulls: FloatArray, seen: FloatArray) -> FloatArray:
    """The centred e_t of the least-squares fit of pull_ct = a_c + e_t, where ``seen``."""
    shares = ratio(seen, seen.sum(axis=0))
    normal = np.diag(seen.sum(axis=1)) - shares @ seen.T
    by_country = np.linalg.lstsq(normal, pulls.sum(axis=1) - shares @ pulls.sum(axis=0), rcond=1e-10)[0]
    effects = np.sum(shares * (pulls - by_country[:, None]), axis=0)
    covered = seen.any(axis=0)
    return np.where(covered, effects - effects[covered].mean(), 0)
