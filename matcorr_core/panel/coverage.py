"""The largest part of a ragged panel in which everything is well covered, and whether a panel is enough to analyse."""

from dataclasses import replace

import numpy as np

from matcorr_core.arrays import BoolArray
from matcorr_core.panel.panel import Panel
from matcorr_core.text import count, listing

#: The share of its cells that each kept country and industry, and the first and last period, must have.
WELL_COVERED = 0.75
_STARTS = 8
_FEWEST = (2, 2, 24)
FEWEST_TO_CORRELATE = 5
_COUNTRIES, _INDUSTRIES, _PERIODS = range(3)


def well_covered(panel: Panel) -> Panel:
    """Countries, industries and one run of periods that are each at least `WELL_COVERED` observed.

    Finding the very largest such block is a hard problem. This search drops the emptiest country, industry or end
    period until none is below the mark. It starts from all countries and from the fullest few, and the result with
    the most returns wins. It keeps two countries, two industries, 24 periods and a member of every group.
    """
    observed = panel.observed
    groups = [np.isin(panel.countries, members) for members in panel.groups.values()]
    rank = (-observed.sum(axis=(1, 2))).argsort(kind="stable").argsort()
    searches = [_peeled(observed, rank >= 0, groups, spared) for spared in (None, _INDUSTRIES, _PERIODS)]
    for size in np.unique(np.linspace(_FEWEST[_COUNTRIES], max(len(rank), 2), _STARTS).round()):
        if all((members & (rank < size)).any() for members in groups):
            searches.append(_peeled(observed, rank < size, groups, _COUNTRIES))
    kept = max(searches, key=lambda masks: _merit(observed[np.ix_(*masks)]))
    if all(mask.all() for mask in kept):
        return panel
    dates = panel.dates[kept[_PERIODS]]
    part = panel.select(
        countries=np.array(panel.countries, object)[kept[_COUNTRIES]],
        industries=np.array(panel.industries, object)[kept[_INDUSTRIES]],
        start=dates[0],
        end=dates[-1],
    )
    return replace(part, notes=(*panel.notes, f"Kept the well-covered part. {what_is_left_out(panel, part)}"))


def what_is_left_out(panel: Panel, part: Panel) -> str:
    """A sentence on what ``part`` lacks of ``panel``, and on how much fuller it is."""
    names = [name for name in panel.countries if name not in part.countries]
    names += [name for name in panel.industries if name not in part.industries]
    periods = len(panel.dates) - len(part.dates)
    if periods:
        names.insert(0, f"{count(periods, panel.frequency.period)} outside {part.span}")
    return (
        f"That leaves out {listing(names, 12)}, and raises the share of cells with a return from "
        f"{panel.observed.mean():.0%} to {part.observed.mean():.0%}."
    )


def shortfall(panel: Panel) -> str:
    """Why no analysis at all can be made of a panel; empty if some can."""
    together = panel.observed.sum(axis=1) >= _FEWEST[_INDUSTRIES]
    if not together.any():
        return "A correlation needs two industries of one country, over the same dates."
    if together.any(axis=0).sum() < FEWEST_TO_CORRELATE:
        return f"A correlation needs at least {count(FEWEST_TO_CORRELATE, panel.frequency.period)}."
    return ""


def limitation(panel: Panel) -> str:
    """What a panel is too small for, though some analysis can be made of it; empty if nothing."""
    period = panel.frequency.period
    # One country can be compared only with itself, over two ranges of dates.
    needed = _FEWEST[_PERIODS] if len(panel.countries) > 1 else 2 * _FEWEST[_PERIODS]
    if len(panel.dates) < needed:
        return f"{count(len(panel.dates), period)} are enough to show correlations, but a comparison needs {needed}."
    held = panel.observed.any(axis=2).astype(int)
    if len(held) > 1 and np.triu(held @ held.T, 1).max() < _FEWEST[_INDUSTRIES]:
        return "No two countries have two industries in common. Merge the names that mean the same industry."
    return ""


def _merit(observed: BoolArray) -> tuple[bool, int]:
    shares = [observed.mean(axis=(1, 2)), observed.mean(axis=(0, 2)), observed.mean(axis=(0, 1))[[0, -1]]]
    return all(share.min() >= WELL_COVERED for share in shares), int(observed.sum())


def _peeled(observed: BoolArray, countries: BoolArray, groups: list[BoolArray], spared: int | None) -> list[BoolArray]:
    """A mask for each axis. Nothing goes from the ``spared`` axis while another has something below the mark."""
    kept = [countries, *(np.ones(size, bool) for size in observed.shape[1:])]
    observed = observed & countries[:, None, None]
    counts = [observed.sum(axis=others) for others in ((1, 2), (0, 2), (0, 1))]
    while True:
        sizes = [int(mask.sum()) for mask in kept]
        candidates = []
        for axis in range(3):
            shares = np.where(_droppable(kept[axis], axis, groups), counts[axis] * sizes[axis] / np.prod(sizes), 1)
            if shares.min() < WELL_COVERED:
                candidates.append((axis == spared, shares.min(), axis, int(shares.argmin())))
        if not candidates:
            return kept
        *_, axis, position = min(candidates)
        kept[axis][position] = False
        rows, columns = (other for other in range(3) if other != axis)
        lost = np.moveaxis(observed, axis, 0)[position] & np.outer(kept[rows], kept[columns])
        counts[rows] -= lost.sum(axis=1)
        counts[columns] -= lost.sum(axis=0)


def _droppable(kept: BoolArray, axis: int, groups: list[BoolArray]) -> BoolArray:
    droppable = kept & (kept.sum() > _FEWEST[axis])
    if axis == _PERIODS:
        droppable[np.flatnonzero(kept)[1:-1]] = False
    elif axis == _COUNTRIES:
        for members in groups:
            droppable &= ~members | ((members & kept).sum() > 1)
    return droppable
