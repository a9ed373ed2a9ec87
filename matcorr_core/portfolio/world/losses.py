"""What a portfolio would have lost in the worst stretches of the data."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from matcorr_core.arrays import FloatArray, observed_mean
from matcorr_core.panel import Panel
from matcorr_core.portfolio.world.universe import Windows, with_stand_ins
from matcorr_core.text import count

#: A period counts only if this share of the portfolio has returns of its own. Stand-ins would tell another's story.
_LEAST_COVERED = 0.5
_TINY = 1e-12


def worst_periods(windows: Windows, weights: FloatArray, held: FloatArray | None) -> pd.DataFrame:
    """The worst period, quarter, year and fall from a peak: first of ``weights``, then of the mean of all series.

    The weights are restored every period. ``covered`` is the share of them that had returns of their own, and
    ``in_window`` says that the stretch overlaps the periods that they were estimated from.
    """
    panel = windows.panel
    values = windows.returns_before(len(panel.dates), start=0)
    returns = with_stand_ins(values, np.arange(len(weights)) // len(panel.industries))
    covered = np.abs(weights) @ ~np.isnan(values) / np.abs(weights).sum()
    paths = {
        "portfolio": weights @ returns,
        "holdings": np.full(len(covered), np.nan) if held is None else held @ returns,
        "market": observed_mean(values, axis=0)[0],
    }
    rows: dict[tuple[int, int], dict[str, object]] = {}
    for whose in ("portfolio", "market"):
        counted = np.where(covered >= _LEAST_COVERED, paths[whose], np.nan)
        for name, start, stop in _worst_stretches(counted, panel):
            row: dict[str, object] = {
                "stretch": name,
                "of": whose,
                "start": panel.period_labels[start],
                "end": panel.period_labels[stop - 1],
            }
            row |= {path: np.prod(np.maximum(1 + earned[start:stop], 0)) - 1 for path, earned in paths.items()}
            row |= {"covered": covered[start:stop].mean(), "in_window": stop > len(covered) - windows.window}
            rows.setdefault((start, stop), row)
    return pd.DataFrame(list(rows.values()))


def _worst_stretches(returns: FloatArray, panel: Panel) -> Iterator[tuple[str, int, int]]:
    """Each one's name, start and stop. None spans a period whose return is NaN."""
    growth = np.log(np.maximum(1 + returns, _TINY))
    per_year, period = panel.frequency.per_year, panel.frequency.period
    for length in sorted({1, max(per_year // 4, 1), per_year}):
        totals = sliding_window_view(growth, length).sum(axis=1) if length <= len(growth) else np.array([np.nan])
        if not np.isnan(totals).all():
            start = int(np.nanargmin(totals))
            yield f"Worst {period if length == 1 else count(length, period)}", start, start + length

    deepest, fall, peak = (0.0, 0, 0), 0.0, 0
    for position, change in enumerate(growth):
        fall += change
        if not fall < 0:
            fall, peak = 0.0, position + 1
        deepest = min(deepest, (fall, peak, position + 1))
    if deepest[0] < 0:
        yield "Deepest fall", deepest[1], deepest[2]
