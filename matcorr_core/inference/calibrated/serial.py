"""Do returns depend on those of earlier periods?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.arrangements import generator
from matcorr_core.inference.calibrated.correlations import FEWEST_PERIODS, standardised
from matcorr_core.inference.calibrated.pvalues import CHUNK, ratio, step_down_rows
from matcorr_core.inference.results import HypothesisResult
from matcorr_core.panel import PanelLike, as_panel
from matcorr_core.panel.validation import require_distinct_series, require_size
from matcorr_core.text import count, listing

LAGS = range(1, 13)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SerialResult(HypothesisResult):
    """The result of `serial_correlation_test`.

    Attributes
    ----------
    lags : DataFrame
        For each lag: the mean ``autocorrelation`` over all series, its signed ``statistic``, and its
        family-wise adjusted ``pvalue``.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> noise = np.random.default_rng(0).normal(size=(4, 5, 203))
    >>> returns = noise[..., 3:] + 0.3 * noise[..., :-3]
    >>> result = mc.serial_correlation_test(returns, resamples=999)
    >>> result.lags.query("pvalue <= 0.05").index.tolist()
    [3]
    """

    lags: pd.DataFrame

    def _details(self) -> dict[str, str]:
        found = self.lags.index[self.lags["pvalue"] <= self.alpha]
        return {"Lags found": listing(found, len(LAGS)) or "none"}


def serial_correlation_test(
    data: PanelLike, resamples: int = 9999, seed: int = 0, *, alpha: float = 0.05
) -> SerialResult:
    """Test whether returns are correlated with their own past, at lags of 1 to 12 periods.

    With s_t the sum over all standardised series of x_t x_(t - lag), a lag's statistic is Σs / √Σs², and the
    test takes the largest in size. Its null distribution comes from shuffling whole periods, alike for every
    series. That keeps the shocks that markets share, which the paper's test on periods takes for correlation.

    Parameters
    ----------
    data : Panel or array shaped (countries, industries, periods)
        A series counts if it has 24 periods.
    resamples : int
        How many random orders of the periods to draw.
    seed : int
        The same seed gives the same answer.
    alpha : float
        The significance level.

    Returns
    -------
    SerialResult
        With ``pvalue``, ``reject``, and each of the ``lags``.

    Raises
    ------
    InputError
        If no series has 24 periods, a series is constant or a duplicate, or a setting is impossible.

    References
    ----------
    Westfall, P. H. and Young, S. S. (1993). Resampling-Based Multiple Testing. Wiley.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> noise = np.random.default_rng(0).normal(size=(4, 5, 203))
    >>> returns = noise[..., 3:] + 0.3 * noise[..., :-3]
    >>> result = mc.serial_correlation_test(returns, resamples=999)
    >>> result.reject
    True
    """
    panel, rng = as_panel(data), generator(resamples, seed)
    require_size(panel, periods=FEWEST_PERIODS, industries=1)
    require_distinct_series(panel)
    periods, period = len(panel.dates), panel.frequency.period
    series = panel.values.reshape(-1, periods)
    lengths = (~np.isnan(series)).sum(axis=1)
    if lengths.max() < FEWEST_PERIODS:
        raise InputError(
            f"The longest series in {panel.name} has {count(int(lengths.max()), period)}; at least "
            f"{FEWEST_PERIODS} are needed. Widen the date window or load a longer history."
        )
    short = np.count_nonzero((lengths > 0) & (lengths < FEWEST_PERIODS))
    products, overlaps = _cross_products(series[lengths >= FEWEST_PERIODS])

    step = max(CHUNK // periods, 1)
    batches = [_lag_statistics(products, np.arange(periods)[None])]
    for done in range(0, resamples, step):
        orders = np.tile(np.arange(periods), (min(step, resamples - done), 1))
        batches.append(_lag_statistics(products, rng.permuted(orders, axis=1)))
    statistics = np.hstack(batches)
    lags, maxima = step_down_rows(statistics)
    autocorrelations = [products.trace(lag) / (overlaps.trace(lag) or np.nan) for lag in LAGS]
    return SerialResult(
        method="Serial correlation test",
        null_hypothesis=f"Returns in {panel.name} are not correlated with those of the {LAGS[-1]} {period}s before.",
        statistic=float(maxima[0]),
        pvalue=float(lags.family_wise.min()),
        alpha=alpha,
        notes=(f"Left out, without {count(FEWEST_PERIODS, period)}: {count(int(short), 'series')}.",) if short else (),
        lags=pd.DataFrame(
            {"autocorrelation": autocorrelations, "statistic": statistics[:, 0], "pvalue": lags.family_wise},
            index=pd.Index(LAGS, name="lag"),
        ),
    )


def _cross_products(series: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For every two periods, Σ x_s x_t over the series that have both, and how many those are.

    Centring a series of T returns gives each of its products the mean -1/(T - 1). Over hundreds of series
    that would pass for negative autocorrelation, so it is added back.
    """
    scores = standardised(series)
    present = (~np.isnan(scores)).astype(float)
    scores = np.nan_to_num(scores, copy=False)
    bias = present.T @ ratio(present, present.sum(axis=1, keepdims=True) - 1)
    return scores.T @ scores + bias, present.T @ present


def _lag_statistics(products: FloatArray, orders: IntArray) -> FloatArray:
    """Σs / √Σs², shaped (lags, orders)."""
    row_starts = orders * len(products)
    sums = (products.take(row_starts[:, lag:] + orders[:, :-lag]) for lag in LAGS)
    return np.array([ratio(s.sum(axis=1), np.sqrt(np.vecdot(s, s))) for s in sums])
