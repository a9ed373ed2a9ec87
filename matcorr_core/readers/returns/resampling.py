"""Bring observations of any frequency, levels or returns, to one return a series and period."""

import numpy as np
import pandas as pd

from matcorr_core.arrays import IntArray
from matcorr_core.errors import InputError
from matcorr_core.panel.frequency import DAILY, MONTHLY, QUARTERLY, WEEKLY, Frequency
from matcorr_core.readers.cells.dates import day_text
from matcorr_core.readers.observations import Observations, series_key
from matcorr_core.readers.options import CHOICES
from matcorr_core.readers.returns.compounding import LONGEST_CLOSURE, Compounded, compound_returns, returns_from_levels
from matcorr_core.readers.returns.duplicates import in_order, joined_at_seams, one_a_period
from matcorr_core.readers.returns.measures import Piece
from matcorr_core.readers.returns.periods import (
    FORTNIGHTLY,
    FREQUENCIES,
    SHORTEST_STEP,
    month_ends,
    period_numbers,
    run_ends,
    run_starts,
)
from matcorr_core.text import count, listing

#: A series needs this many dates to show that it is coarser than its table, and not just short.
_FEWEST_DATES = 6
#: Business days to the month's end. Holidays explain the first; beyond the second, a date is no month end at all.
_NEAR_END, _FAR_FROM_END = 2, 7

#: Observations by their frequency, and by whether they are levels.
Batches = dict[tuple[Frequency, bool], list[Observations]]


def choose_frequency(batches: Batches, chosen: str | None) -> Frequency:
    """Monthly unless another is chosen, or the data is coarser."""
    files = {frequency: parts[0].grids[0].name for (frequency, _), parts in batches.items()}
    coarsest = min(files, key=lambda frequency: frequency.per_year)
    odd = [frequency for frequency in files if frequency.name not in CHOICES["frequency"]]
    if odd and len(files) > 1:
        other = next(frequency for frequency in files if frequency != odd[0])
        raise InputError(
            f"{files[odd[0]]} is {odd[0].name} and {files[other]} is {other.name}. Load data of one frequency."
        )
    if coarsest == FORTNIGHTLY and chosen == "weekly":
        return FORTNIGHTLY
    target = FREQUENCIES[chosen] if chosen else coarsest if odd else MONTHLY
    if target.per_year > coarsest.per_year or (odd and target != coarsest):
        raise InputError(
            f"{files[coarsest]} holds {coarsest.name} data, which cannot be made {target.name}. "
            f"Leave the frequency to be detected, or load {target.name} data."
        )
    return target


def by_frequency(piece: Piece) -> dict[Frequency, Observations]:
    """A daily or weekly table's series that are coarser than the rest, apart from the rest."""
    observations, frequency = piece.observations, piece.frequency
    if frequency == FORTNIGHTLY and piece.are_levels and _has_month_ends(observations["day"]):
        return {WEEKLY: observations}
    if frequency not in (DAILY, WEEKLY):
        return {frequency: observations}
    observations = in_order(observations, DAILY)
    starts = run_starts(observations["series"])
    steps = np.where(starts, SHORTEST_STEP[MONTHLY], np.diff(observations["day"], prepend=0))
    firsts = np.flatnonzero(starts)
    sizes = np.diff(firsts, append=len(starts))
    shortest = np.where(sizes >= _FEWEST_DATES, np.minimum.reduceat(steps, firsts), 0)
    is_monthly = np.repeat(shortest >= SHORTEST_STEP[MONTHLY], sizes)
    is_weekly = np.repeat((shortest >= SHORTEST_STEP[WEEKLY]) | (frequency == WEEKLY), sizes) & ~is_monthly
    masks = {MONTHLY: is_monthly, WEEKLY: is_weekly, DAILY: ~is_monthly & ~is_weekly}
    return {own: observations.take(mask) for own, mask in masks.items() if mask.any()}


def _has_month_ends(days: IntArray) -> bool:
    """Whether nearly every month has a date at its end, so that its levels make monthly returns."""
    days = np.unique(days)
    last = days[run_ends(run_starts(period_numbers(days, MONTHLY)))]
    return bool(np.mean(month_ends(last) - last <= 3) > 0.9)


def period_returns(batches: Batches, target: Frequency, duplicates: str | None, notes: list[str]) -> Observations:
    """Decimal returns with a ``series`` and a ``period`` column, sorted by both."""
    parts = [
        _converted(Observations.joined(parts), source, are_levels, target, duplicates, notes)
        for (source, are_levels), parts in batches.items()
    ]
    returns = parts[0] if len(parts) == 1 else one_a_period(Observations.joined(parts), target, duplicates, notes)
    if not len(returns):
        files = dict.fromkeys(grid.file for grid in returns.grids)
        verb = "holds" if len(files) == 1 else "hold"
        remedy = "Load a longer history, or choose a finer frequency."
        if (target, False) in batches:
            remedy = "Check that the column of returns is filled."
        raise InputError(f"{listing(files)} {verb} no return for a whole {target.period}. {remedy}")
    return returns


def _converted(
    observations: Observations,
    source: Frequency,
    are_levels: bool,
    target: Frequency,
    duplicates: str | None,
    notes: list[str],
) -> Observations:
    observations = observations.take(~np.isnan(observations["value"]))
    if not len(observations):
        return observations.with_columns(series=observations["label"], period=observations["day"])
    if source == MONTHLY:
        observations = _whole_months(observations, are_levels, notes)
    if duplicates is None and len(observations.grids) > 1:
        observations = joined_at_seams(observations, source, are_levels, notes)
    observations = one_a_period(observations, source, duplicates, notes)
    if source in (MONTHLY, QUARTERLY):
        observations = _without_coarser(observations, source, notes)
    if source == target and not are_levels:
        return observations
    series, days = observations["series"], observations["day"]
    if are_levels:
        series = _split_by_currency(observations, notes)
    country = observations.numbered(lambda label: label.country)
    convert = returns_from_levels if are_levels else compound_returns
    result = convert(series, country, days, observations["value"], source, target)
    notes += _compounding_notes(result, source, target)
    periods = period_numbers(days[result.rows], target)
    if source == DAILY and target != DAILY:
        notes += _early_end_notes(int(days.max()), periods, target)
    return observations.take(result.rows).with_columns(value=result.returns, period=periods)


def _compounding_notes(result: Compounded, source: Frequency, target: Frequency) -> list[str]:
    notes = []
    if source != target:
        weeks = " Each week counts in the month in which it ends." if source == WEEKLY else ""
        notes.append(f"{source.name.capitalize()} data was compounded to {target.name} returns.{weeks}")
    if result.incomplete:
        notes.append(
            f"{count(result.incomplete, target.period)} of single series got no return, because of a gap in the "
            f"data or a {target.period} that it covers only in part."
        )
    if result.long_closures:
        notes.append(
            f"{count(result.long_closures, 'pause')} of a whole market, of up to {LONGEST_CLOSURE} days, "
            "counted as holidays and not as gaps."
        )
    if result.shutdowns:
        notes.append(
            f"A whole market has no level for more than {LONGEST_CLOSURE} days after "
            f"{listing(map(day_text, result.shutdowns))}. That counted as a closure: the last level closes its "
            f"{target.period}."
        )
    if result.thin_days:
        notes.append(
            f"{count(result.thin_days, 'day')} on which only a few of a market's series have a value, or only "
            "unchanged ones, counted as holidays and not as gaps."
        )
    return notes


def _early_end_notes(last_day: int, periods: IntArray, target: Frequency) -> list[str]:
    """Daily data may stop one business day short of its last period's end, for a holiday. It may also be unfinished."""
    next_day = int(np.busday_offset(np.datetime64(last_day, "D"), 1, "backward").astype(np.intp))
    if period_numbers(np.array([next_day]), target)[0] not in periods:
        return []
    return [
        f"The data ends on {day_text(last_day)}, and its last {target.period} counts as whole. Unless "
        f"{day_text(next_day)} was a holiday, add that day."
    ]


def _split_by_currency(observations: Observations, notes: list[str]) -> IntArray:
    """The series of levels, with a new one beginning where a stock's currency changes. No return spans that."""
    starts = run_starts(observations["series"])
    quoted = run_starts(observations["series"], observations.numbered(lambda label: label.ticker and label.currency))
    changes = int(quoted.sum() - starts.sum())
    if changes:
        notes.append(f"Left out {count(changes, 'return')} over a change in the currency of a stock's price.")
    return np.cumsum(quoted)


def _without_coarser(observations: Observations, frequency: Frequency, notes: list[str]) -> Observations:
    """A series with a value only every third month holds quarters, which must not pass for months with gaps."""
    starts = run_starts(observations["series"])
    steps, firsts = np.where(starts, 0, np.diff(observations["period"], prepend=0)), np.flatnonzero(starts)
    if steps.max() <= 1:
        return observations
    sizes, strides = np.diff(firsts, append=len(starts)), np.gcd.reduceat(steps, firsts)
    is_coarser = (sizes >= _FEWEST_DATES) & (strides > 1)
    if not is_coarser.any():
        return observations
    every = f"only every {count(int(strides[is_coarser][0]), frequency.period)}"
    if is_coarser.all():
        raise InputError(
            f"{observations.grids[0].name} has a value {every}. Load daily, weekly, monthly, quarterly or yearly data."
        )
    names = listing(observations.label_at(row).describe() for row in firsts[is_coarser])
    notes.append(f"Left out, because they have a value {every} while the rest are {frequency.name}: {names}.")
    return observations.take(~np.repeat(is_coarser, sizes))


def _whole_months(observations: Observations, are_levels: bool, notes: list[str]) -> Observations:
    """Monthly data often ends on the day of the download. Series that end their months on other days are noted."""
    days = observations["day"]
    first = days.min()
    every_day = np.arange(first, days.max() + 1)
    next_day, next_month = ((day + 1).astype("M8[D]") for day in (every_day, month_ends(every_day)))
    left: IntArray = np.busday_count(next_day, next_month)[days - first]
    if len(every_day) == 1 and left[0] > _NEAR_END and not day_text(first).endswith("-01"):
        notes.append(f"The only date, {day_text(first)}, is no month's end. Check that its values cover a whole month.")
    if left.max() <= 1 or left.min() > _NEAR_END:
        return observations
    by_series = pd.DataFrame({"day": days, "left": left}).groupby(observations.numbered(series_key))
    is_edge = days == by_series["day"].transform("max").to_numpy()
    if are_levels:
        is_edge = is_edge | (days == by_series["day"].transform("min").to_numpy())
    usual = by_series["left"].transform("quantile", 0.5, interpolation="lower").to_numpy()
    is_far, is_partial = left > _FAR_FROM_END, is_edge & (usual <= _NEAR_END) & (left > usual + 1)
    if is_partial.any():
        dates = listing(map(day_text, np.unique(days[is_partial])))
        notes.append(f"Left out the values of {dates}, which cover only part of a month.")
    if (is_far & ~is_partial).any():
        example = int(np.argmax(is_far & ~is_partial))
        notes.append(
            f"Some values are dated at the month's end and some are not, such as {day_text(days[example])} for "
            f"{observations.label_at(example).describe()}. They were matched by calendar month; check that they "
            "cover the same days."
        )
    return observations.take(~is_partial)
