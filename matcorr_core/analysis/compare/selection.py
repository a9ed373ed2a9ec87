"""Make a Selection, and cut the two sides that it describes out of a panel."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from matcorr_core.analysis.settings import Selection, Side
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated import FEWEST_PERIODS
from matcorr_core.panel import Panel
from matcorr_core.panel.validation import require_size
from matcorr_core.text import count, listing


def default_selection(panel: Panel, mode: str | None = None) -> Selection:
    """The obvious comparison: the first two groups, else the first two countries, else the two halves of history."""
    if mode is None:
        has_groups = len(panel.groups) > 1 and len(panel.countries) > 2
        mode = "groups" if has_groups else "countries" if len(panel.countries) > 1 else "dates"
    if mode == "dates":
        return _halves(panel, panel.countries)
    if len(panel.countries) < 2:
        raise InputError(f"The data holds only {panel.countries[0]}. Compare two date ranges, or load more countries.")
    if mode == "countries":
        return between_countries(*panel.countries[:2])
    if len(panel.groups) > 1:
        return between_groups(panel, *list(panel.groups)[:2])
    half = len(panel.countries) // 2
    return Selection("groups", (Side("Group A", panel.countries[:half]), Side("Group B", panel.countries[half:])))


def between_groups(panel: Panel, first: str, second: str) -> Selection:
    """Two of the panel's own groups."""
    return Selection("groups", (Side(first, panel.group(first).countries), Side(second, panel.group(second).countries)))


def between_countries(first: str, second: str) -> Selection:
    """One country against another."""
    return Selection("countries", (Side(first, (first,)), Side(second, (second,))))


def between_dates(countries: Sequence[str], first: Sequence[str], second: Sequence[str]) -> Selection:
    """The same countries over two ranges, each running from the first to the last of the periods given."""
    one, other = (
        Side(f"{dates[0]} to {dates[-1]}", tuple(countries), dates[0], dates[-1]) for dates in (first, second)
    )
    return Selection("dates", (one, other))


def split_at(panel: Panel, date: str) -> Selection:
    """The periods before ``date`` against those from it on."""
    later = panel.select(start=date).period_labels
    if not (earlier := panel.period_labels[: -len(later)]):
        raise InputError(f"No {panel.frequency.period} lies before {date}. Choose a date within {panel.span}.")
    return between_dates(panel.countries, earlier, later)


def within_window(selection: Selection, panel: Panel) -> Selection:
    """``selection`` with its date ranges cut to its window; the window's two halves if one would be too short."""
    if selection.mode != "dates":
        return selection
    window, countries = window_of(panel, selection), selection.sides[0].countries
    inside = set(window.period_labels)
    first, second = (
        [label for label in panel.select(start=side.start, end=side.end).period_labels if label in inside]
        for side in selection.sides
    )
    return with_sides(
        selection,
        between_dates(countries, first, second)
        if min(len(first), len(second)) >= FEWEST_PERIODS
        else _halves(window, countries),
    )


def is_within(selection: Selection, panel: Panel) -> bool:
    """Whether ``panel`` has every country, industry and date that ``selection`` names."""
    dates = {date for part in (selection, *selection.sides) for date in (part.start, part.end) if date}
    return (
        all(set(side.countries) <= set(panel.countries) for side in selection.sides)
        and set(selection.industries or ()) <= set(panel.industries)
        and dates <= set(panel.period_labels)
    )


def cut_side(panel: Panel, selection: Selection, position: int) -> tuple[Panel, tuple[str, ...]]:
    """One side, on the industries that it has returns for, and a note on any that it has not."""
    side = selection.sides[position]
    if not side.name.strip():
        raise InputError("One of the two groups has no name. Give it one.")
    if not side.countries:
        raise InputError(f"{side.name} has no countries. Choose at least one for it.")
    cut = window_of(panel, selection).select(
        countries=side.countries, industries=selection.industries, start=side.start, end=side.end, name=side.name
    )
    require_size(cut, periods=FEWEST_PERIODS)
    present = cut.observed.any(axis=(0, 2))
    if present.all():
        return cut, ()
    if not present.any():
        raise InputError(
            f"{side.name} has no returns from {cut.span}. Widen the date window or choose other countries."
        )
    note = f"Left out, with no returns in {side.name}: {listing(np.compress(~present, cut.industries), 12)}."
    return cut.select(industries=np.compress(present, cut.industries).tolist()), (note,)


def cut_sides(panel: Panel, selection: Selection) -> tuple[tuple[Panel, Panel], tuple[str, ...]]:
    """Both sides, on the industries that both have returns for, and notes on the others."""
    (first, first_notes), (second, second_notes) = (cut_side(panel, selection, position) for position in (0, 1))
    _require_separate(first, second, selection.mode)
    shared = [industry for industry in first.industries if industry in second.industries]
    if len(shared) < 2:
        raise InputError(
            f"{first.name} and {second.name} have returns for {count(len(shared), 'industry')} in common; at least 2 "
            "are needed. Merge industries whose names differ, widen the date window or choose other countries."
        )
    return (first.select(industries=shared), second.select(industries=shared)), first_notes + second_notes


def window_of(panel: Panel, selection: Selection) -> Panel:
    """The whole panel within the selection's date window."""
    return panel.select(start=selection.start, end=selection.end)


def with_sides(selection: Selection, other: Selection) -> Selection:
    """``selection``'s industries and window, comparing what ``other`` compares."""
    return replace(selection, mode=other.mode, sides=other.sides)


def _halves(panel: Panel, countries: Sequence[str]) -> Selection:
    labels, half = panel.period_labels, len(panel.dates) // 2
    return between_dates(countries, labels[:half] or labels, labels[half:])


def _require_separate(first: Panel, second: Panel, mode: str) -> None:
    if mode == "dates":
        if shared := len(first.dates.intersection(second.dates)):
            raise InputError(
                f"The two date ranges share {count(shared, first.frequency.period)}. End one before the other begins."
            )
    elif both := [country for country in first.countries if country in second.countries]:
        places = f"in both {first.name} and {second.name}" if first.name != second.name else "on both sides"
        raise InputError(f"{listing(both)} {'is' if len(both) == 1 else 'are'} {places}. Keep a country on one side.")
    elif first.name == second.name:
        raise InputError(f"Both groups are called {first.name}. Rename one of them.")
