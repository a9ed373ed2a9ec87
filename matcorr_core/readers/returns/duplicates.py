"""One value a series and period: files that overlap are joined, and other duplicates are asked about."""

import numpy as np

from matcorr_core.arrays import BoolArray
from matcorr_core.errors import InputError
from matcorr_core.panel.frequency import UNDATED, Frequency
from matcorr_core.readers.cells.dates import day_text
from matcorr_core.readers.observations import Observations, series_key
from matcorr_core.readers.options import CHOICES
from matcorr_core.readers.questions import Question
from matcorr_core.readers.returns.periods import period_numbers, run_ends, run_starts
from matcorr_core.text import count

#: If more than this share of all values are duplicates that differ, they are other series and no slips.
_MOST_SLIPS = 0.25


def in_order(observations: Observations, frequency: Frequency) -> Observations:
    """With ``series`` and ``period``, sorted by both, and otherwise in the order of the files."""
    periods = period_numbers(observations["day"], frequency)
    keys = observations.numbered(series_key) * (int(np.ptp(periods)) + 1) + periods
    if not (keys[1:] >= keys[:-1]).all():
        observations = observations.take(np.argsort(keys, kind="stable"))
    periods = period_numbers(observations["day"], frequency)
    return observations.with_columns(series=observations.numbered(series_key), period=periods)


def one_a_period(
    observations: Observations, frequency: Frequency, duplicates: str | None, notes: list[str]
) -> Observations:
    """`in_order`, without duplicates. ``duplicates`` says which to keep; without it they are refused."""
    if not len(observations):
        return observations
    observations = in_order(observations, frequency)
    starts = run_starts(observations["series"], observations["period"])
    if starts.all():
        return observations
    if duplicates is None:
        raise _duplicate_fault(observations, starts, frequency)
    notes.append(f"Left out {count(int((~starts).sum()), 'duplicate value')}; the {duplicates} of each was kept.")
    return observations.take(starts if duplicates == "first" else run_ends(starts))


def joined_at_seams(
    observations: Observations, frequency: Frequency, are_levels: bool, notes: list[str]
) -> Observations:
    """Files that continue one another may overlap. Equal values are read once; of two levels, the later one counts."""
    observations = in_order(observations, frequency)
    is_repeat = ~run_starts(observations["series"], observations["period"]) & run_starts(observations["grid"])
    second = np.flatnonzero(is_repeat)
    values, days = observations["value"], observations["day"]
    is_equal = np.isclose(values[second], values[second - 1], rtol=1e-9, atol=0)
    second = second[is_equal | (are_levels & (days[second] != days[second - 1]))]
    # The same file twice is more likely a slip than a series that goes on.
    if not len(second) or 2 * len(second) >= len(observations):
        return observations
    notes.append(f"The files overlap in {count(len(second), 'value')}, which counted once.")
    is_kept = np.ones(len(observations), bool)
    is_kept[np.where(days[second] > days[second - 1], second - 1, second)] = False
    return observations.take(is_kept)


def _duplicate_fault(observations: Observations, starts: BoolArray, frequency: Frequency) -> InputError:
    """Keeping the first or the last is offered only where that loses little."""
    second = int(np.argmin(starts))
    label, day = observations.label_at(second), int(observations["day"][second])
    when = f"period {day}" if frequency == UNDATED else day_text(day)[: 7 if frequency.per_year <= 12 else None]
    repeats = int((~starts).sum())
    others = f" There are {count(repeats, 'duplicate')} in all." if repeats > 1 else ""
    cause = (
        f"{observations.quote(second)} is a duplicate: {label.describe()} already has a value for {when} "
        f"({observations.quote(second - 1)}).{others}"
    )
    differing = int((~starts & run_starts(observations["value"])).sum())
    if differing <= max(_MOST_SLIPS * len(starts), 1):
        return Question(
            cause, "duplicates", CHOICES["duplicates"], "Delete one of the two, or choose which to keep with"
        )
    stocks = "" if label.ticker else " If the rows are single stocks, name their ticker column."
    return InputError(
        f"{cause} So many are different series under one name. Give each series a name of its own, or name the "
        f"column that tells them apart.{stocks}"
    )
