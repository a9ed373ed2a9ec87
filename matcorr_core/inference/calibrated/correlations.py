"""Each country's own correlations, over the periods that it has."""

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray, observed_mean
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.preparation import FEWEST_PERIODS
from matcorr_core.panel import Panel

#: Fisher's z is infinite at ±1.
_STRONGEST = 1 - 1e-9


def standardised(values: FloatArray) -> FloatArray:
    """Each series at mean 0 and variance 1 over the periods it has. One that never moves becomes a gap."""
    deviations = values - observed_mean(values, axis=-1)
    scale = np.sqrt(observed_mean(deviations**2, axis=-1))
    return deviations / np.where(scale > 1e-12 * observed_mean(np.abs(values), axis=-1), scale, np.nan)


def own_correlations(values: FloatArray) -> FloatArray:
    """Pearson's correlation of each pair over its common periods, shaped (countries, pairs).

    Pairs run along the upper triangle. NaN where there are fewer than `FEWEST_PERIODS`.
    """
    scores = standardised(values)
    present = (~np.isnan(scores)).astype(float)
    scores = np.nan_to_num(scores, copy=False)
    rows, columns = np.triu_indices(values.shape[1], 1)
    periods = (present @ present.mT)[:, rows, columns]
    periods[periods < FEWEST_PERIODS] = np.nan

    def means(left: FloatArray, right: FloatArray) -> tuple[FloatArray, FloatArray]:
        sums = left @ right.mT
        return sums[:, rows, columns] / periods, sums[:, columns, rows] / periods

    (row_mean, column_mean), (row_square, column_square) = means(scores, present), means(scores**2, present)
    variances = (row_square - row_mean**2) * (column_square - column_mean**2)
    covariances = means(scores, scores)[0] - row_mean * column_mean
    return covariances / np.sqrt(np.where(variances > 1e-12, variances, np.nan))


def fisher_z(correlations: FloatArray) -> FloatArray:
    """artanh r, whose sampling variance hardly depends on r."""
    return np.arctanh(np.clip(correlations, -_STRONGEST, _STRONGEST))


def country_correlations(panel: Panel, first: str, second: str) -> pd.DataFrame:
    """One row a country: the ``correlation`` of two industries (NaN if too short), and their common ``periods``."""
    values = _pair(panel, first, second)
    return pd.DataFrame(
        {"correlation": own_correlations(values)[:, 0], "periods": (~np.isnan(values.sum(axis=1))).sum(axis=1)},
        index=pd.Index(panel.countries, name="country"),
    )


def rolling_correlation(panel: Panel, first: str, second: str, window: int = 36) -> pd.Series:
    """The correlation of two industries over the last ``window`` periods, averaged over countries as Fisher's z.

    A country counts where it has two thirds of the window. The result is NaN where none does.
    """
    left, right = (pd.DataFrame(series.T) for series in _pair(panel, first, second).transpose(1, 0, 2))
    own = left.rolling(window, min_periods=-(-2 * window // 3)).corr(right).to_numpy()
    mean = observed_mean(fisher_z(np.where(np.isfinite(own), own, np.nan)), axis=1)
    return pd.Series(np.tanh(mean[:, 0]), index=panel.dates, name=panel.name)


def _pair(panel: Panel, first: str, second: str) -> FloatArray:
    if first == second:
        raise InputError(f"{first} is chosen twice. Choose two different industries.")
    return panel.select(industries=[first, second]).values
