"""What the statistics of time do to a panel first, and how they walk through its pairs. Nothing is ever filled."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.correlations import FEWEST_PERIODS, pair_positions
from matcorr_core.inference.calibrated.preparation import CalibrationWarning, serial_caveat
from matcorr_core.inference.inputs import as_sample
from matcorr_core.panel import Panel, PanelLike
from matcorr_core.panel.validation import require_distinct_series, require_size
from matcorr_core.text import count, listing, pvalue_text

#: Resampling runs in single precision, which halves its time. The rounding is far below the sampling error.
SingleArray = NDArray[np.float32]

#: The numbers in one working array. A dozen such arrays fit the processor's cache.
_CHUNK = 2**15
#: The most false alarms that the benchmark finds on such data, as a multiple of the level.
_WORST_EXCESS = 2.2


def prepared(data: PanelLike, periods: int) -> Panel:
    """``data`` without its short series and empty periods, refused unless some pair has ``periods`` in common.

    The notes of the panel that is returned say what was left out, and nothing else.
    """
    panel = replace(as_sample(data), notes=())
    require_size(panel, periods=periods)
    require_distinct_series(panel)
    _require_overlap(panel, periods)
    panel = _without_empty_periods(_without_short_series(panel))
    caveat = serial_caveat(panel)
    if caveat is None:
        return panel
    warnings.warn(caveat, CalibrationWarning, stacklevel=3)
    return replace(panel, notes=(*panel.notes, caveat))


def trimmed(panel: Panel) -> Panel:
    """``panel`` from its first return to its last."""
    with_returns = np.flatnonzero(panel.observed.any(axis=(0, 1)))
    if not len(with_returns):
        raise InputError(
            f"There are no usable returns in {panel.name} from {panel.span}. Widen the date window, or choose other "
            "countries."
        )
    positions = np.arange(len(panel.dates))
    return panel.select(periods=(positions >= with_returns[0]) & (positions <= with_returns[-1]))


def narrow_caveat(test: str, pvalues: Iterable[float], alpha: float) -> str | None:
    """A sentence for when a finding of ``test`` is too narrow to trust on data whose volatility swings."""
    if not any(alpha / _WORST_EXCESS < pvalue <= alpha for pvalue in pvalues):
        return None
    return (
        f"Where volatility comes in spells or bursts, {test} can raise twice as many false alarms as its level. "
        f"Read a p-value between {pvalue_text(alpha / _WORST_EXCESS)} and {pvalue_text(alpha)} as undecided."
    )


def pair_chunks(values: FloatArray) -> Iterator[tuple[IntArray, IntArray]]:
    """The two industries of every pair, along the upper triangle, a few pairs at a time.

    A chunk is small enough to hold in every country and period, whatever the number of industries.
    """
    countries, industries, periods = values.shape
    size = max(_CHUNK // (countries * periods), 1)
    rows, columns = pair_positions(industries)
    for start in range(0, len(rows), size):
        yield rows[start : start + size], columns[start : start + size]


def _require_overlap(panel: Panel, periods: int) -> None:
    longest = 0
    for observed in panel.observed:
        marks = observed.astype(np.float32)
        longest = max(longest, int(np.triu(marks @ marks.T, 1).max()))
        if longest >= periods:
            return
    raise InputError(
        f"No two industries of one country in {panel.name} have more than {count(longest, panel.frequency.period)} in "
        f"common; at least {periods} are needed. Widen the date window or load a longer history."
    )


def _without_short_series(panel: Panel) -> Panel:
    lengths = panel.observed.sum(axis=2)
    short = (lengths > 0) & (lengths < FEWEST_PERIODS)
    if not short.any():
        return panel
    note = (
        f"Left out, without {count(FEWEST_PERIODS, panel.frequency.period)}: {count(int(short.sum()), 'series')} of "
        f"{listing(np.compress(short.any(axis=1), panel.countries))}."
    )
    return replace(panel, values=np.where(short[..., None], np.nan, panel.values), notes=(*panel.notes, note))


def _without_empty_periods(panel: Panel) -> Panel:
    has_pair = (panel.observed.sum(axis=1) > 1).any(axis=0)
    if has_pair.all():
        return panel
    empty = count(int(np.count_nonzero(~has_pair)), panel.frequency.period)
    note = f"Left out: {empty} in which no country of {panel.name} has returns for two industries."
    return replace(panel.select(periods=has_pair), notes=(*panel.notes, note))
