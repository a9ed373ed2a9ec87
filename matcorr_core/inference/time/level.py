"""Are correlations high now? The mean correlation between industries, over a moving window."""

from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd

from matcorr_core.arrays import BoolArray, FloatArray
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.correlations import FEWEST_PERIODS, fisher_z, standardised
from matcorr_core.inference.calibrated.pvalues import ratio
from matcorr_core.inference.inputs import as_sample
from matcorr_core.inference.results import Summarised
from matcorr_core.inference.time.preparation import pair_chunks, trimmed
from matcorr_core.panel import Panel, PanelLike
from matcorr_core.panel.validation import require_size
from matcorr_core.text import count

#: Fewer earlier values give a percentile in steps of over eight points.
FEWEST_PAST = 12


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CorrelationHistory(Summarised):
    """The result of `correlation_history`.

    Attributes
    ----------
    line : Series
        By date, the mean correlation over the window that ends there. The last value is the plain mean. Earlier ones
        are linked to it by the changes in the countries and pairs that two neighbouring dates share.
    unlinked : Series
        The plain mean at every date. It equals ``line`` for as long as nothing enters or leaves.
    countries : Series
        How many countries stand behind each date.
    window : int
        In periods.
    notes : tuple of str

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> history = mc.correlation_history(np.random.default_rng(0).normal(0, 0.05, (2, 4, 120)))
    >>> history.window, len(history.line), int(history.countries.iloc[-1])
    (36, 85, 2)
    """

    method: str
    line: pd.Series
    unlinked: pd.Series
    countries: pd.Series
    window: int
    notes: tuple[str, ...] = ()

    @property
    def latest(self) -> float:
        """The mean correlation in the last window."""
        return float(self.line.iloc[-1])

    @property
    def percentile(self) -> float:
        """The percentage of earlier values that lie under `latest`; NaN with fewer than 12 of them."""
        past = self.line.iloc[:-1]
        return float(100 * (past < self.latest).mean()) if len(past) >= FEWEST_PAST else np.nan

    def _rows(self) -> dict[str, str]:
        return {
            "Window": count(self.window, "period"),
            "Latest": f"{self.latest:.2f}",
            "Percentile": "too short a past" if np.isnan(self.percentile) else f"{self.percentile:.0f}",
            "Range": f"{self.line.min():.2f} to {self.line.max():.2f}",
        }


def correlation_history(panel: PanelLike, window: int | None = None) -> CorrelationHistory:
    """Follow the mean correlation between industries through time.

    For each date, take every country's own correlations over the window that ends there, average each pair over the
    countries, and then average the pairs. A country's pair counts where it has two thirds of the window, and at least
    24 periods.

    A country that enters or leaves does not move the line by itself. As in a chain-linked price index, each step is
    the change in what both dates have. The steps are added up backwards from the last date, as Fisher's z.
    If the last few dates have under half as many countries as the fullest, the line ends before those, with a note.

    Parameters
    ----------
    panel : Panel or array shaped (countries, industries, periods)
    window : int, optional
        In periods, 24 or more. By default a year of daily or weekly data, and otherwise 36 periods.

    Returns
    -------
    CorrelationHistory

    Raises
    ------
    InputError
        If the window is too short, or no pair of industries fills enough of it.

    Examples
    --------
    A market shock reaches all five industries in the last three years.

    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> returns = rng.normal(0, 0.05, (3, 5, 200))
    >>> returns[..., -36:] += rng.normal(0, 0.05, (3, 1, 36))
    >>> history = mc.correlation_history(returns)
    >>> history.latest > 0.4, history.percentile > 95
    (True, True)

    References
    ----------
    Pollet and Wilson (2010), "Average correlation and stock market returns", Journal of Financial Economics 96.
    """
    checked = trimmed(as_sample(panel))
    require_size(checked, periods=FEWEST_PERIODS)
    window = _checked_window(checked, window)
    plain, before, after, countries = _window_means(checked.values, window)
    known = np.flatnonzero(countries)
    if not len(known):
        raise InputError(
            f"No two industries of one country in {checked.name} have {fewest_in(window)} of any "
            f"{count(window, checked.frequency.period)} in common. Widen the date window or load a longer history."
        )
    last = _last_well_covered(countries, window)
    # Where two neighbouring dates share nothing, no step links the earlier history to the later.
    steps = fisher_z(after[:last]) - fisher_z(before[:last])
    unlinkable = np.flatnonzero(np.isnan(steps))
    first = unlinkable[-1] + 1 if len(unlinkable) else 0
    to_come = np.append(steps[first:][::-1].cumsum()[::-1], 0)
    shown = slice(first, last + 1)
    dates = checked.dates[window - 1 :][shown]
    notes = []
    if known[0] < first:
        notes.append(
            f"The line of {checked.name} starts in {checked.period_labels[window - 1 + first]}: no pair of industries "
            "runs through from before, so earlier values cannot be linked to it."
        )
    if last < known[-1]:
        notes.append(
            f"The line of {checked.name} ends in {checked.period_labels[window - 1 + last]}: too few of its "
            "countries have enough returns after that. Choose one of those to see the rest."
        )
    return CorrelationHistory(
        method=f"Mean correlation between industries in {checked.name}",
        line=pd.Series(np.tanh(fisher_z(plain[last]) - to_come), index=dates, name=checked.name),
        unlinked=pd.Series(plain[shown], index=dates, name=checked.name),
        countries=pd.Series(countries[shown], index=dates, name=checked.name),
        window=window,
        notes=tuple(notes),
    )


def _usual_window(panel: Panel) -> int:
    """A year or 36 periods, whichever is longer; less where that would leave no past to compare with."""
    usual = max(panel.frequency.per_year, 36)
    return max(min(usual, len(panel.dates) // 2), FEWEST_PERIODS)


def fewest_in(window: int) -> int:
    """The periods of a window that a pair needs."""
    return max(FEWEST_PERIODS, -(-2 * window // 3))


def _checked_window(panel: Panel, window: int | None) -> int:
    if window is None:
        return _usual_window(panel)
    period, periods = panel.frequency.period, len(panel.dates)
    if not isinstance(window, Integral) or not FEWEST_PERIODS <= window <= periods:
        raise InputError(
            f"The window is {window} {period}s, and {panel.name} has {periods:,}. Choose a whole number from "
            f"{FEWEST_PERIODS} to {periods:,}."
        )
    return int(window)


def _last_well_covered(countries: FloatArray, window: int) -> int:
    """Where the line ends. A thin edge, shorter than a window, would let a few countries speak for all."""
    last = np.flatnonzero(countries)[-1]
    well_covered = np.flatnonzero(2 * countries >= countries.max())[-1]
    return int(well_covered if last - well_covered < window else last)


def _window_means(values: FloatArray, window: int) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """The mean correlation in each window; the same before and after each step, in what both have; the countries."""
    scores = standardised(values)
    windows = values.shape[2] - window + 1
    plain, before, after = np.zeros((2, windows)), np.zeros((2, windows - 1)), np.zeros((2, windows - 1))
    has_country = np.zeros((len(values), windows), dtype=bool)
    for correlations, known in _moving_correlations(scores, window):
        shared = known[..., :-1] & known[..., 1:]
        plain += _pair_totals(correlations, known)
        before += _pair_totals(correlations[..., :-1], shared)
        after += _pair_totals(correlations[..., 1:], shared)
        has_country |= known.any(axis=1)
    means = [total / np.where(pairs > 0, pairs, np.nan) for total, pairs in (plain, before, after)]
    return means[0], means[1], means[2], has_country.sum(axis=0)


def _pair_totals(correlations: FloatArray, known: BoolArray) -> FloatArray:
    """For each date, the sum over pairs of the mean over countries, and the number of those pairs."""
    countries = known.sum(axis=0, dtype=np.int32)
    means = ratio(np.sum(correlations, axis=0, where=known), countries)
    return np.array([means.sum(axis=0), np.count_nonzero(countries, axis=0)])


def _moving_correlations(scores: FloatArray, window: int) -> Iterator[tuple[FloatArray, BoolArray]]:
    """Pearson's correlation in every window, and where there is one, shaped (countries, a few pairs, windows)."""
    present = ~np.isnan(scores)
    filled, lengths = np.where(present, scores, 0), present.sum(axis=2)
    own = _moving_moments(filled, present, window)
    for rows, columns in pair_chunks(scores):
        both = present[:, rows] & present[:, columns]
        shared = both.sum(axis=2)
        first, second = filled[:, rows], filled[:, columns]
        of_first, of_second = own[:, :, rows], own[:, :, columns]
        # A series' own moments serve, unless the other lacks some of its periods.
        for moments, series, industries in ((of_first, first, rows), (of_second, second, columns)):
            cut = (shared > 0) & (shared < lengths[:, industries])
            if cut.any():
                moments[:, cut] = _moving_moments(series[cut] * both[cut], both[cut], window)
        (first_sum, first_scale), (second_sum, second_scale) = of_first, of_second
        scales = first_scale * second_scale
        scales[shared == 0] = 0
        yield (_moving_sum(first * second, window) - first_sum * second_sum) * scales, scales > 0


def _moving_moments(filled: FloatArray, present: BoolArray, window: int) -> FloatArray:
    """In every window, Σx / √n and 1 / √Σ(x - x̄)². The second is 0 where the window can give no correlation."""
    number, sums, squares = _moving_sum(np.array([present, filled, filled**2]), window)
    sums /= np.sqrt(np.maximum(number, 1))
    spread = squares - sums**2
    # A series that stands still for a whole window has no correlation there, only rounding.
    usable = (number >= fewest_in(window)) & (spread > 1e-9 * number)
    return np.array([sums, 1 / np.sqrt(np.where(usable, spread, np.inf))])


def _moving_sum(terms: FloatArray, window: int) -> FloatArray:
    running = terms.cumsum(axis=-1)
    sums = running[..., window - 1 :].copy()
    sums[..., 1:] -= running[..., :-window]
    return sums
