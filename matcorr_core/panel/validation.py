"""Refuse series and pairs of panels on which no test of correlation means anything."""

from itertools import combinations

import numpy as np

from matcorr_core.arrays import FloatArray, IntArray, observed_mean
from matcorr_core.errors import InputError
from matcorr_core.panel.panel import Panel
from matcorr_core.text import count, listing

#: Shorter series can be flat or equal by chance, and are too short to move a result.
_SHORTEST_CHECKED = 5
_RELATIVE_TOLERANCE = 1e-11


def require_size(panel: Panel, *, periods: int, industries: int = 2) -> None:
    """Refuse a panel with fewer periods or industries than a test needs."""
    if len(panel.industries) < industries:
        raise InputError(
            f"There is only {count(len(panel.industries), 'industry')} in {panel.name}; at least {industries} "
            "are needed. Choose more industries."
        )
    if len(panel.dates) < periods:
        raise InputError(
            f"There are too few {panel.frequency.period}s in {panel.name}: {len(panel.dates)}, where at least "
            f"{periods} are needed. Widen the date window or load a longer history."
        )


def require_distinct_series(panel: Panel) -> None:
    """Refuse a series that never moves, and two series that are the same.

    One projection of every series on a fixed direction finds the suspects, and only those are compared.
    """
    periods = len(panel.dates)
    series = panel.values.reshape(-1, periods)
    long_enough = np.arange(len(series))
    deviations = series
    if not panel.is_complete:
        long_enough = np.flatnonzero((~np.isnan(series)).sum(axis=1) >= _SHORTEST_CHECKED)
        deviations = np.nan_to_num(series[long_enough] - observed_mean(series[long_enough], axis=1))
    direction = np.sin(np.arange(1, periods + 1) ** 2)
    projection = deviations @ (direction - direction.mean())
    tolerance = _RELATIVE_TOLERANCE * periods * max(np.abs(projection).max(initial=0), 1e-3)

    for row in long_enough[np.abs(projection) <= tolerance]:
        if np.nanmin(series[row]) == np.nanmax(series[row]):
            raise InputError(
                f"{_series_name(panel, row)} has the same return in every {panel.frequency.period}, so it has no "
                "correlation with anything. Remove that series, or leave its industry or country out."
            )
    for rows in _near_ties(projection, tolerance):
        for first, second in combinations(sorted(long_enough[rows]), 2):
            if np.array_equal(series[first], series[second], equal_nan=True):
                raise InputError(
                    f"{_series_name(panel, second)} is a duplicate of {_series_name(panel, first)}: every return "
                    "is the same. Remove one of the two series, or leave its industry or country out."
                )


def aligned_industries(first: Panel, second: Panel) -> Panel:
    """``second`` with its industries in the order of ``first``; refused unless they are the same ones."""
    if first.industries == second.industries:
        return second
    if unmatched := sorted(set(first.industries) ^ set(second.industries)):
        raise InputError(
            f"{first.name} and {second.name} do not hold the same industries: only one of them has "
            f"{listing(unmatched)}. Select the same industries in both."
        )
    return second.select(industries=first.industries)


def require_separate_samples(first: Panel, second: Panel) -> None:
    """Refuse two panels, aligned on industries, that hold the same country's returns for the same dates.

    A shared name alone is no fault: two date ranges share their countries, and so do numbered arrays.
    """
    dates = first.dates.intersection(second.dates)
    here, there = first.dates.get_indexer(dates), second.dates.get_indexer(dates)
    for position, country in enumerate(first.countries):
        if country not in second.countries:
            continue
        gaps = first.values[position][:, here] - second.values[second.countries.index(country)][:, there]
        if (gaps == 0).any() and not np.nan_to_num(gaps).any():
            raise InputError(f"{country} is in both {first.name} and {second.name}. Keep it on one side only.")


def _near_ties(numbers: FloatArray, tolerance: float) -> list[IntArray]:
    """Runs of positions whose numbers lie within ``tolerance`` of a neighbour's."""
    order = np.argsort(numbers)
    close = np.concatenate([[False], np.diff(numbers[order]) <= tolerance, [False]])
    edges = np.flatnonzero(np.diff(close))
    return [order[start : stop + 1] for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def _series_name(panel: Panel, row: int) -> str:
    country, industry = divmod(row, len(panel.industries))
    return f"{panel.industries[industry]} in {panel.countries[country]}"
