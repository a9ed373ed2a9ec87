"""Take each country's market out of its industries' returns."""

from dataclasses import replace

import numpy as np

from matcorr_core.arrays import FloatArray, observed_mean
from matcorr_core.errors import InputError
from matcorr_core.panel.panel import Panel, PanelLike, as_panel
from matcorr_core.text import count, listing

#: The mean of two industries explains their whole correlation, and would leave nothing to test.
FEWEST_INDUSTRIES = 3


def remove_market(panel: PanelLike) -> Panel:
    """The returns net of their own country's market, which shows what industries share beyond it.

    Parameters
    ----------
    panel : Panel, array or DataFrame
        Anything that `Panel.from_array` takes.

    Returns
    -------
    Panel
        With the same labels and each series' mean. Periods in which a country has fewer than three industries
        become gaps, and a note says so.

    Raises
    ------
    InputError
        If no country has three industries in any period.

    Notes
    -----
    The result is x_it - β_i c_t m_t, around each series' mean. m_t is the equal-weighted mean of the k_t industries
    that the country has in period t, and β_i the slope of industry i on it. That mean holds each industry's own
    noise too, with variance ψ/k_t. Taking all of it out (c = 1) would make the covariance singular and push every
    correlation to about -1/(k - 1), so that a country with fewer industries would look different for that reason
    alone. c_t = 1 - √((ψ/k_t) / var m_t) leaves just that noise in: industries that share only their market come
    out uncorrelated on average, at any k.

    References
    ----------
    Sharpe, W. F. (1963). A simplified model for portfolio analysis. Management Science, 9(2), 277-293. It gives the
    market model; the factor c_t is matcorr's own.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> returns = rng.normal(0, 0.05, size=(1, 1, 2000)) + rng.normal(0, 0.03, size=(1, 5, 2000))
    >>> net = mc.remove_market(returns)
    >>> [f"{abs(np.corrcoef(x[0])[0, 1]):.1f}" for x in (returns, net.values)]
    ['0.7', '0.0']
    """
    panel = as_panel(panel, name="")
    thin = panel.observed & (panel.observed.sum(axis=1, keepdims=True) < FEWEST_INDUSTRIES)
    if np.array_equal(thin, panel.observed):
        raise InputError(
            f"Removing the market needs a country with at least {FEWEST_INDUSTRIES} industries, and "
            f"{panel.name or 'the data'} has none. Choose more industries, or keep the market in."
        )
    notes = panel.notes
    if thin.any():
        notes += (
            f"Left out {count(int(thin.sum()), 'return')} of "
            f"{listing(np.compress(thin.any(axis=(1, 2)), panel.countries))}: a market cannot be told from "
            f"fewer than {FEWEST_INDUSTRIES} industries.",
        )
    values = np.where(thin, np.nan, panel.values)
    return replace(panel, values=values - _market_part(values), notes=notes)


def _market_part(values: FloatArray) -> FloatArray:
    observed = ~np.isnan(values)
    deviations = values - observed_mean(values, axis=2)
    market = observed_mean(deviations, axis=1)
    # Where a series has a single return, or a country none, 0/0 means that there is nothing to remove.
    with np.errstate(divide="ignore", invalid="ignore"):
        slopes = observed_mean(deviations * market, 2) / observed_mean(np.where(observed, market**2, np.nan), 2)
        fitted = slopes * market
        industries = np.where(np.isnan(market), np.nan, observed.sum(axis=1, keepdims=True))
        residual_squares = np.nansum((deviations - fitted) ** 2, axis=(1, 2), keepdims=True)
        noise = residual_squares / np.nansum(industries - 1, axis=2, keepdims=True) / industries
        signal = np.maximum(observed_mean(market**2 - noise, axis=2), 0)
        return np.nan_to_num(fitted * (1 - np.sqrt(noise / (signal + noise))))
