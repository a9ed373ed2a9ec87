"""Which holdings have enough history at a date, and their returns with the gaps filled for the estimate.

A holding is one industry in one country. Holdings are numbered as a panel's first two axes are when flattened.
"""

import math
from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd
import psutil

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.panel.limits import allowed_gigabytes
from matcorr_core.panel.validation import scale_caveat
from matcorr_core.portfolio.covariance.stale import known_stale_from
from matcorr_core.text import count

#: Two periods for each of the forecast's six blocks.
SHORTEST_WINDOW = 12
#: How many copies of the window, of the limits' columns and of the whole history can be alive at once.
_WINDOW_COPIES, _LIMIT_COPIES, _HISTORY_COPIES = 24, 12, 4
_BROAD_SHARE = 2 / 3
NO_RETURNS = "No returns at all"


@dataclass(frozen=True)
class Universe:
    """The eligible holdings of one window.

    Attributes
    ----------
    holdings : ndarray of int
    returns : ndarray, shape (eligible holdings, periods)
        Complete. A period in which no eligible holding has a return is left out.
    filled : int
        How many of those returns were gaps.
    """

    holdings: IntArray
    returns: FloatArray
    filled: int


class Windows:
    """A panel as it was known at each date, ``window`` periods at a time. ``walks`` asks for periods to test on."""

    def __init__(self, panel: Panel, window: int, *, walks: bool = False) -> None:
        _require_usable(panel, window, walks)
        self.panel, self.window = panel, window
        self.fewest_returns = math.ceil(2 * window / 3)
        #: Shaped (holdings, periods).
        self.values = panel.values.reshape(-1, len(panel.dates))
        self._stale_from = known_stale_from(panel).reshape(self.values.shape)

    @property
    def requirement(self) -> str:
        """What makes a holding eligible, in words."""
        periods = count(self.window, self.panel.frequency.period)
        return f"returns for {self.fewest_returns} of the last {periods}, the latest among them"

    @property
    def stale(self) -> BoolArray:
        """True for each return that is stale in the light of all periods. Shaped like the panel."""
        return (self._stale_from < len(self.panel.dates)).reshape(self.panel.shape)

    def returns_before(self, stop: int, start: int | None = None) -> FloatArray:
        """The window that ends before position ``stop``. What was known by then to be stale is a gap."""
        periods = slice(stop - self.window if start is None else start, stop)
        return np.where(self._stale_from[:, periods] < stop, np.nan, self.values[:, periods])

    def universe_before(self, stop: int) -> Universe:
        """What may be held after the first ``stop`` periods, from nothing later."""
        returns = self.returns_before(stop)
        holdings = np.flatnonzero(self._is_eligible(returns))
        returns = returns[holdings]
        returns = returns.compress(~np.isnan(returns).all(axis=0), axis=1)
        gaps = int(np.isnan(returns).sum())
        if gaps:
            returns = _filled(returns, holdings // len(self.panel.industries))
        return Universe(holdings, returns, gaps)

    def ineligible(self) -> pd.DataFrame:
        """Country, industry, returns in the last window and the reason, for each holding that may not be held."""
        returns = self.returns_before(len(self.panel.dates))
        rows = []
        for holding in np.flatnonzero(~self._is_eligible(returns)).tolist():
            country, industry = divmod(holding, len(self.panel.industries))
            usable = int((~np.isnan(returns[holding])).sum())
            reason = self._reason(holding, usable)
            rows.append((self.panel.countries[country], self.panel.industries[industry], usable, reason))
        return pd.DataFrame(rows, columns=["country", "industry", "returns", "reason"])

    def _is_eligible(self, returns: FloatArray) -> BoolArray:
        observed = ~np.isnan(returns)
        moves = (np.abs(returns - returns[:, -1:]) > 0).any(axis=1)
        return observed[:, -1] & moves & (observed.sum(axis=1) >= self.fewest_returns)

    def _reason(self, holding: int, usable: int) -> str:
        labels = self.panel.period_labels
        dates = np.flatnonzero(~np.isnan(self.values[holding]))
        if not len(dates):
            return NO_RETURNS
        if dates[-1] < len(labels) - 1:
            return f"No return for {labels[-1]}; the last is for {labels[dates[-1]]}"
        if (dates >= len(labels) - self.window).sum() >= self.fewest_returns:
            return "Stale: its price seems not to have been updated"
        periods = count(self.window, self.panel.frequency.period)
        return f"Too short: {usable} of the last {periods}, where {self.fewest_returns} are needed"


def last_broad_period(panel: Panel, window: int) -> int:
    """The position of the latest period that has returns for most of the holdings that the last window saw.

    Files end raggedly, because some sources lag others. The very last period may hold one country alone.
    """
    reporting = panel.observed.sum(axis=(0, 1))[-window:]
    is_broad = reporting >= _BROAD_SHARE * reporting.max()
    return len(panel.dates) - 1 - int(is_broad[::-1].argmax())


def with_stand_ins(returns: FloatArray, countries: IntArray) -> FloatArray:
    """What holdings earn: a missing return is its peers' mean. Counting it as zero would make it look safe."""
    gaps = np.isnan(returns)
    return np.where(gaps, _peer_means(returns, countries), returns) if gaps.any() else returns


def _require_usable(panel: Panel, window: int, walks: bool) -> None:
    """Refuse a window that does not fit the data, a universe that does not fit in memory, and returns in percent."""
    countries, industries, periods = panel.shape
    period, spare = panel.frequency.period, 2 if walks else 0
    if periods - spare < SHORTEST_WINDOW:
        raise InputError(
            f"There are only {count(periods, period)}, and this needs {SHORTEST_WINDOW + spare}. Load a longer history."
        )
    if not isinstance(window, Integral) or not SHORTEST_WINDOW <= window <= periods - spare:
        left = f", of which {spare} must be left to test on" if walks else ""
        raise InputError(
            f"A window of {window} does not fit {count(periods, period)}{left}. "
            f"Choose a whole number from {SHORTEST_WINDOW} to {periods - spare:,}."
        )
    holdings = countries * industries
    columns = _WINDOW_COPIES * window + _LIMIT_COPIES * (countries + industries) + _HISTORY_COPIES * periods
    needed, allowed = 8 * holdings * columns, min(1e9 * allowed_gigabytes(), psutil.virtual_memory().available)
    if needed > allowed:
        raise InputError(
            f"A portfolio of {count(holdings, 'holding')} with a window of {count(window, period)} needs about "
            f"{needed / 1e9:.1f} GB of memory, and {allowed / 1e9:.1f} GB can be had. "
            "Choose fewer countries or industries, or a shorter window."
        )
    caveat = scale_caveat(panel)
    if caveat:
        raise InputError(caveat)


def _filled(returns: FloatArray, countries: IntArray) -> FloatArray:
    """A gap takes its peers' mean z-score, at the holding's own mean and volatility."""
    observed = ~np.isnan(returns)
    counts = observed.sum(axis=1, keepdims=True)
    means = np.nansum(returns, axis=1, keepdims=True) / counts
    deviations = returns - means
    variances = np.nansum(deviations**2, axis=1, keepdims=True) / counts

    # A holding that missed a turbulent spell is riskier than its own returns show, by as much as its peers show.
    turbulence = np.nan_to_num(_peer_means(deviations**2 / variances, countries), nan=1.0)
    seen = turbulence.mean(axis=1, keepdims=True, where=observed)
    volatilities = np.sqrt(variances * np.maximum(turbulence.mean(axis=1, keepdims=True) / seen, 1))

    scores = deviations / volatilities
    filled = np.where(observed, scores, _peer_means(scores, countries))
    # A mean of peers varies less than one holding does, which must not make a gappy holding look calm.
    filled *= volatilities / filled.std(axis=1, keepdims=True)
    return np.where(observed.all(axis=1, keepdims=True), returns, means + filled)


def _peer_means(values: FloatArray, countries: IntArray) -> FloatArray:
    """For each row and period, the mean of its country's other rows, or else of all others. ``countries`` is sorted."""
    observed = ~np.isnan(values)
    own = np.where(observed, values, 0.0)
    _, firsts, country_of = np.unique(countries, return_index=True, return_inverse=True)
    sums = np.add.reduceat(own, firsts)
    counts = np.add.reduceat(observed, firsts, dtype=float)
    compatriots = counts[country_of] - observed
    with np.errstate(invalid="ignore", divide="ignore"):
        at_home = (sums[country_of] - own) / compatriots
        anywhere = (sums.sum(axis=0) - own) / (counts.sum(axis=0) - observed)
    return np.where(compatriots > 0, at_home, anywhere)
