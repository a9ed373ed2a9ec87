"""Whether one portfolio varied less than others by more than luck would explain."""

import math

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray

CONFIDENCE = 0.95
_RESAMPLES = 2000
#: With fewer periods, a block bootstrap's interval means nothing.
_FEWEST_PERIODS = 12
#: Limits can force all portfolios to the same weights, which then differ by rounding alone.
_ROUNDING = 1e-8


def volatility_differences(returns: pd.DataFrame, periods_per_year: int) -> pd.DataFrame:
    """The yearly volatility of the first column less each other's, with an interval and a verdict.

    The verdict is "lower", "higher", or "tie" where the interval includes 0 or there are too few periods for one.
    """
    values = returns.to_numpy() * math.sqrt(periods_per_year)
    volatilities = values.std(axis=0, ddof=1)
    low = high = np.full(len(volatilities) - 1, np.nan)
    if len(values) >= _FEWEST_PERIODS:
        resampled = _resampled_deviations(values)
        tail = (1 - CONFIDENCE) / 2
        low, high = np.quantile(resampled[:, :1] - resampled[:, 1:], [tail, 1 - tail], axis=0)
    verdicts = np.select([high < -_ROUNDING, low > _ROUNDING], ["lower", "higher"], "tie")
    columns = {"difference": volatilities[0] - volatilities[1:], "low": low, "high": high, "verdict": verdicts}
    return pd.DataFrame(columns, index=returns.columns[1:])


def _resampled_deviations(returns: FloatArray) -> FloatArray:
    """Standard deviations shaped (resamples, portfolios), by a circular block bootstrap.

    Every portfolio is given the same periods, and blocks keep turbulent spells together.
    """
    periods = len(returns)
    length = math.ceil(periods ** (1 / 3))
    blocks = math.ceil(periods / length)
    members = (np.arange(periods)[:, None] + np.arange(length)) % periods
    sums = returns[members].sum(axis=1)
    squares = (returns**2)[members].sum(axis=1)
    starts = np.random.default_rng(0).integers(periods, size=(_RESAMPLES, blocks))
    size = blocks * length
    spread = squares[starts].sum(axis=1) - sums[starts].sum(axis=1) ** 2 / size
    return np.sqrt(np.maximum(spread, 0) / (size - 1))
