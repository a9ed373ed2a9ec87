"""Make a Selection, keep it valid as the data changes, and cut the two sides that it describes out of a panel."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from matcorr_core.analysis.compare.kinds import KINDS, Kind, kind_of
from matcorr_core.analysis.compare.kinds.countries import between_countries
from matcorr_core.analysis.compare.kinds.dates import between_dates, split_at
from matcorr_core.analysis.compare.kinds.groups import between_groups
from matcorr_core.analysis.settings import Selection
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated import FEWEST_PERIODS
from matcorr_core.panel import Panel
from matcorr_core.panel.validation import require_size, without_constant_series
from matcorr_core.text import count, listing


def default_selection(panel: Panel, mode: str | None = None) -> Selection:
    """The first two groups, else the first two countries, else the two halves of history."""
    return _kind(panel, mode).default(panel)


def suggested_selection(panel: Panel, mode: str | None = None) -> Selection:
    """Like `default_selection`, but for a page, which may pick better sides than the first."""
    return _kind(panel, mode).suggested(panel)


def _kind(panel: Panel, mode: str | None) -> Kind:
    return KINDS[mode] if mode else next(kind for kind in KINDS.values() if kind.suits(panel))


def revised_selection(
    selection: Selection,
    panel: Panel,
    *,
    groups: Sequence[str] | None = None,
    countries: Sequence[str] | None = None,
    split: str | None = None,
    ranges: Sequence[Sequence[str]] | None = None,
    industries: Sequence[str] | None = None,
    start: str | None = None,
    end: str | None = None,
) -> Selection:
    """``selection`` with the parts that a caller names. At most one of the first four gives new sides."""
    if start or end:
        labels = panel.select(start=start or selection.start, end=end or selection.end).period_labels
        selection = replace(selection, start=labels[0], end=labels[-1])
    if industries is not None:
        selection = replace(selection, industries=panel.select(industries=industries).industries)
    kind, window = kind_of(selection), selection.window(panel)
    if kind.shares_countries:
        window = window.select(countries=selection.sides[0].countries)
    if groups:
        return selection.with_sides(between_groups(panel, *groups))
    if countries:
        return selection.with_sides(between_countries(*countries))
    if split:
        return selection.with_sides(split_at(window, split))
    if ranges:
        first, second = (window.select(start=dates[0], end=dates[1]).period_labels for dates in ranges)
        return selection.with_sides(between_dates(window.countries, first, second))
    return kind.within_window(selection, panel) if start or end else selection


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
    return with_returns(kind_of(selection).cut(selection.in_use(panel), side))


def with_returns(cut: Panel, periods: int = FEWEST_PERIODS) -> tuple[Panel, tuple[str, ...]]:
    """A named panel without its constant series and the industries that it has no returns for, and notes on those."""
    require_size(cut, periods=periods)
    cut, notes = without_constant_series(cut)
    present = cut.observed.any(axis=(0, 2))
    if present.all():
        return cut, notes
    if not present.any():
        raise InputError(f"{cut.name} has no returns from {cut.span}. Widen the date window or choose other countries.")
    note = f"Left out, with no returns in {cut.name}: {listing(np.compress(~present, cut.industries), 12)}."
    return cut.select(industries=np.compress(present, cut.industries).tolist()), (*notes, note)


def cut_sides(panel: Panel, selection: Selection) -> tuple[tuple[Panel, Panel], tuple[str, ...]]:
    """Both sides, on the industries that both have returns for, and notes on the others."""
    (first, first_notes), (second, second_notes) = (cut_side(panel, selection, position) for position in (0, 1))
    kind_of(selection).require_separate(first, second)
    shared = [industry for industry in first.industries if industry in second.industries]
    if len(shared) < 2:
        raise InputError(
            f"{first.name} and {second.name} have returns for {count(len(shared), 'industry')} in common; at least 2 "
            "are needed. Merge industries whose names differ, widen the date window or choose other countries."
        )
    notes = (*kind_of(selection).left_out(selection, panel), *first_notes, *second_notes)
    return (first.select(industries=shared), second.select(industries=shared)), notes
