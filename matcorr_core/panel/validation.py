"""Find the series and pairs of panels on which no test of correlation means anything."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray, observed_mean
from matcorr_core.errors import InputError
from matcorr_core.panel.inputs import wrong_scale
from matcorr_core.panel.labels import own_names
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


def scale_caveat(panel: Panel) -> str | None:
    """A sentence with the remedy, if the returns look like percent or like prices.

    Percent does no harm to a correlation, but whatever compounds returns or reports a volatility needs decimals.
    """
    return wrong_scale(panel.values, panel.frequency)


def without_constant_series(panel: Panel) -> tuple[Panel, tuple[str, ...]]:
    """``panel`` with a gap in place of each series that never moves, and a note that names them."""
    series = panel.values.reshape(-1, len(panel.dates))
    checked = _checked_rows(panel)
    constant = checked[_never_move(series[checked])]
    if not len(constant):
        return panel, ()
    kept = series.copy()
    kept[constant] = np.nan
    names = listing(_series_name(panel, row) for row in constant)
    note = f"Left out, with the same return in every {panel.frequency.period} and so no correlation: {names}."
    return replace(panel, values=kept.reshape(panel.shape)), (note,)


def require_distinct_series(panel: Panel) -> None:
    """Refuse a series that never moves, and two series that are the same.

    One projection of every series on a fixed direction finds the suspects, and only those are compared.
    """
    periods = len(panel.dates)
    series = panel.values.reshape(-1, periods)
    checked = _checked_rows(panel)
    deviations = series
    if not panel.is_complete:
        deviations = np.nan_to_num(series[checked] - observed_mean(series[checked], axis=1))
    direction = np.sin(np.arange(1, periods + 1) ** 2)
    projection = deviations @ (direction - direction.mean())
    tolerance = _RELATIVE_TOLERANCE * periods * max(np.abs(projection).max(initial=0), 1e-3)

    suspects = checked[np.abs(projection) <= tolerance]
    constant = suspects[_never_move(series[suspects])]
    if len(constant):
        raise InputError(
            f"{_series_name(panel, constant[0])} has the same return in every {panel.frequency.period}, so it has no "
            "correlation with anything. Remove that series, or leave its industry or country out."
        )
    for rows in _near_ties(projection, tolerance):
        for first, second in combinations(sorted(checked[rows]), 2):
            if np.array_equal(series[first], series[second], equal_nan=True):
                raise InputError(
                    f"{_series_name(panel, second)} is a duplicate of {_series_name(panel, first)}: every return "
                    "is the same. Remove one of the two series, or leave its industry or country out."
                )


def aligned_industries(first: Panel, second: Panel) -> Panel:
    """``second`` with its industries in the order of ``first``; refused unless they are the same ones."""
    if first.industries == second.industries:
        return second
    respelt = own_names(second.industries, first.industries)
    if len(set(respelt)) == len(respelt):
        second = replace(second, industries=respelt)
    unmatched = sorted(set(first.industries) ^ set(second.industries))
    if unmatched:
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


def _checked_rows(panel: Panel) -> IntArray:
    """The series that are long enough to judge, numbered country by country."""
    countries, industries, _ = panel.shape
    if panel.is_complete:
        return np.arange(countries * industries)
    return np.flatnonzero(panel.observed.sum(axis=2) >= _SHORTEST_CHECKED)


def _never_move(series: FloatArray) -> BoolArray:
    return np.nanmin(series, axis=1) == np.nanmax(series, axis=1)


def _near_ties(numbers: FloatArray, tolerance: float) -> list[IntArray]:
    """Runs of positions whose numbers lie within ``tolerance`` of a neighbour's."""
    order = np.argsort(numbers)
    close = np.concatenate([[False], np.diff(numbers[order]) <= tolerance, [False]])
    edges = np.flatnonzero(np.diff(close))
    return [order[start : stop + 1] for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def _series_name(panel: Panel, row: int) -> str:
    country, industry = divmod(row, len(panel.industries))
    return f"{panel.industries[industry]} in {panel.countries[country]}"
