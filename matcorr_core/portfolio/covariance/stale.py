"""Returns that come from a price which was not updated. They say nothing about risk, so they count as gaps."""

from collections.abc import Iterator

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.panel import Panel
from matcorr_core.text import count, listing

#: A run of zeros is stale from 3 periods, or from half a month if that is more, which outlasts a market's holidays.
_SHORTEST_RUN, _RUNS_A_YEAR = 3, 24
#: A return that changes by less than this share of its usual change has not moved.
_FLAT = 0.02
#: So many zeros within so many periods, while the country's other industries moved, are no coincidence.
_SCATTERED_ZEROS, _SCATTERED_SPAN = 6, 24


def known_stale_from(panel: Panel) -> IntArray:
    """For each return, the period at which it is first seen to be stale, from that period's past alone.

    A sound return gets the number of periods, which lies past the end. Three things are stale: a run of zeros; a run
    twice as long of nearly equal returns, as when a frozen price is less the risk-free rate or the last return was
    copied down; and frequent single zeros, as when prices come quarterly or blanks were filled with 0.
    """
    values = panel.values
    run = max(_SHORTEST_RUN, round(panel.frequency.per_year / _RUNS_A_YEAR))
    zero = values == 0
    others_moved = (np.abs(values) > 0).any(axis=1, keepdims=True)
    frozen = _crowded_from(zero, run, run)
    scattered = _crowded_from(zero & others_moved, _SCATTERED_ZEROS, _SCATTERED_SPAN)
    flat = _crowded_from(_unchanged(values), 2 * run - 1, 2 * run - 1)
    # The return that a flat run repeats belongs to the run.
    flat[..., :-1] = np.minimum(flat[..., :-1], flat[..., 1:])
    return np.minimum(np.minimum(frozen, scattered), flat)


def stale_returns(panel: Panel) -> BoolArray:
    """True for each return that is stale in the light of all periods."""
    return known_stale_from(panel) < len(panel.dates)


def stale_notes(panel: Panel, stale: BoolArray) -> Iterator[str]:
    """A note that names the series with ``stale`` returns, the worst first, if there are any."""
    lengths = stale.sum(axis=2)
    series = []
    for country, industry in sorted(np.argwhere(lengths), key=lambda cell: -lengths[tuple(cell)]):
        place = f" in {panel.countries[country]}" if len(panel.countries) > 1 else ""
        length = count(int(lengths[country, industry]), panel.frequency.period)
        first = panel.period_labels[stale[country, industry].argmax()]
        series.append(f"{panel.industries[industry]}{place} ({length} from {first})")
    if series:
        yield f"Stale returns count as missing, since a frozen price is no sign of low risk: {listing(series)}."


def _unchanged(values: FloatArray) -> BoolArray:
    """True where a return is all but equal to the one before, by the series' mean change so far."""
    changes = np.abs(np.diff(values, prepend=np.nan))
    usual = np.nancumsum(changes, axis=-1) / np.maximum(np.cumsum(~np.isnan(changes), axis=-1), 1)
    return changes <= _FLAT * usual


def _crowded_from(hits: BoolArray, fewest: int, span: int) -> IntArray:
    """For each hit, the end of the first ``span`` periods around it that hold ``fewest`` hits; else past the end."""
    never = hits.shape[-1]
    periods = np.arange(never, dtype=np.int32)
    so_far = hits.cumsum(axis=-1, dtype=np.int32)
    within_span = so_far.copy()
    within_span[..., span:] -= so_far[..., :-span]
    crowded = np.where(within_span >= fewest, periods, never)
    next_crowded = np.minimum.accumulate(crowded[..., ::-1], axis=-1)[..., ::-1]
    return np.where(hits & (next_crowded < periods + span), next_crowded, never)
