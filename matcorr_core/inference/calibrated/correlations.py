"""Each country's own correlations, over the periods that it has."""

import math
from functools import lru_cache

import numpy as np
import pandas as pd

from matcorr_core.arrays import BoolArray, FloatArray, IntArray, observed_mean
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel

#: The periods that a pair of industries needs in common before its correlation is used.
FEWEST_PERIODS = 24
#: Fisher's z is infinite at ±1.
_STRONGEST = 1 - 1e-9


def standardised(values: FloatArray) -> FloatArray:
    """Each series at mean 0 and variance 1 over the periods it has. One that never moves becomes a gap."""
    missing = np.isnan(values)
    periods = np.maximum(values.shape[-1] - missing.sum(axis=-1, keepdims=True, dtype=np.int32), 1)
    deviations = np.where(missing, 0.0, values)
    means = deviations.sum(axis=-1, keepdims=True) / periods
    deviations -= means
    deviations[missing] = 0
    scale = np.sqrt(np.vecdot(deviations, deviations)[..., None] / periods)
    deviations /= np.where(scale > 1e-12 * np.abs(means), scale, np.nan)
    deviations[missing] = np.nan
    return deviations


@lru_cache(maxsize=8)
def pair_positions(industries: int) -> tuple[IntArray, IntArray]:
    """The row and the column of each pair, along the upper triangle."""
    rows, columns = np.triu_indices(industries, 1)
    return rows, columns


def common_periods(values: FloatArray) -> FloatArray:
    """How many periods both industries of each pair have, shaped (countries, pairs)."""
    present = (~np.isnan(values)).astype(float)
    rows, columns = pair_positions(values.shape[1])
    return (present @ present.mT)[:, rows, columns]


def own_correlations(values: FloatArray, fewest: int = FEWEST_PERIODS) -> FloatArray:
    """Pearson's correlation of each pair over its common periods, shaped (countries, pairs).

    Pairs run along the upper triangle. NaN where there are fewer than ``fewest``.
    """
    scores = standardised(values)
    missing = np.isnan(scores)
    rows, columns = pair_positions(values.shape[1])
    if values.shape[2] >= fewest and not missing.any():
        return (scores @ scores.mT)[:, rows, columns] / values.shape[2]
    periods = common_periods(scores)
    periods[periods < fewest] = np.nan
    present, scores = 1.0 - missing, np.where(missing, 0, scores)

    def means(left: FloatArray, right: FloatArray) -> tuple[FloatArray, FloatArray]:
        sums = left @ right.mT
        return sums[:, rows, columns] / periods, sums[:, columns, rows] / periods

    row_mean, column_mean = means(scores, present)
    row_square, column_square = means(scores**2, present)
    variances = (row_square - row_mean**2) * (column_square - column_mean**2)
    covariances = means(scores, scores)[0] - row_mean * column_mean
    return covariances / np.sqrt(np.where(variances > 1e-12, variances, np.nan))


def have_a_pair(correlations: FloatArray) -> BoolArray:
    """Which countries have any of their `own_correlations`."""
    return np.asarray(np.isfinite(correlations).any(axis=1))


def mean_correlations(values: FloatArray, fewest: int = FEWEST_PERIODS) -> FloatArray:
    """For each pair, the plain average of the countries' `own_correlations`; NaN where none has one."""
    return observed_mean(own_correlations(values, fewest), axis=0)[0]


def group_correlations(panel: Panel, fewest: int = FEWEST_PERIODS) -> pd.DataFrame:
    """The `mean_correlations` as a square table. Whatever is shown as a "correlation" is one of these."""
    return labelled_square(mean_correlations(panel.values, fewest), pd.Index(panel.industries), 1)


def as_squares(pairs: FloatArray, industries: int) -> FloatArray:
    """Values along the upper triangle, on the last axis, as symmetric matrices with 0 on the diagonal."""
    rows, columns = pair_positions(industries)
    squares = np.zeros((*pairs.shape[:-1], industries, industries))
    squares[..., rows, columns] = squares[..., columns, rows] = pairs
    return squares


def labelled_square(pairs: FloatArray, labels: pd.Index, diagonal: float) -> pd.DataFrame:
    """Values along the upper triangle as a symmetric table."""
    matrix = as_squares(pairs, len(labels))
    np.fill_diagonal(matrix, diagonal)
    return pd.DataFrame(matrix, index=labels, columns=labels)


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
    """The correlation of two industries over the last ``window`` periods, averaged over countries.

    A country counts where it has two thirds of the window. The result is NaN where none does.
    """
    left, right = (pd.DataFrame(series.T) for series in _pair(panel, first, second).transpose(1, 0, 2))
    own = left.rolling(window, min_periods=math.ceil(2 * window / 3)).corr(right).to_numpy()
    mean = observed_mean(np.where(np.isfinite(own), own, np.nan), axis=1)
    return pd.Series(mean[:, 0], index=panel.dates, name=panel.name)


def _pair(panel: Panel, first: str, second: str) -> FloatArray:
    if first == second:
        raise InputError(f"{first} is chosen twice. Choose two different industries.")
    return panel.select(industries=[first, second]).values
