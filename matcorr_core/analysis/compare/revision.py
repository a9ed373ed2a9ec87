"""Carry settings over to a regrouped, relabelled or trimmed version of the same data."""

from dataclasses import replace

from matcorr_core.analysis.compare.kinds import kind_of
from matcorr_core.analysis.compare.selection import suggested_selection
from matcorr_core.analysis.settings import Settings
from matcorr_core.panel import Panel
from matcorr_core.text import listing


def carried_over(settings: Settings, before: Panel, after: Panel) -> tuple[Settings, list[str]]:
    """``settings`` with every choice that still applies, and a sentence for each that had to go."""
    chosen, notices = settings.selection, []
    start, end = (date if date in after.period_labels else None for date in (chosen.start, chosen.end))
    left_out = (
        [] if chosen.industries is None else [name for name in before.industries if name not in chosen.industries]
    )
    industries = tuple(name for name in after.industries if name not in left_out)
    selection = replace(chosen, start=start, end=end, industries=None if industries == after.industries else industries)
    if (start, end) != (chosen.start, chosen.end):
        notices.append(f"The date window is now {after.select(start=start, end=end).span}.")

    sides = kind_of(chosen).carried_over(chosen, before, after)
    if sides is None:
        sides = suggested_selection(after.select(start=start, end=end))
        notices.append("The comparison is now {} against {}.".format(*(side.name for side in sides.sides)))

    excluded = tuple(name for name in settings.portfolio.excluded if name in after.industries)
    gone = [name for name in dict.fromkeys([*left_out, *settings.portfolio.excluded]) if name not in after.industries]
    if gone and not set(after.industries) <= set(before.industries):
        notices.append(f"You had left out {listing(gone)}. Leave out the new names again if you still want to.")
    portfolio = replace(settings.portfolio, excluded=excluded)
    return replace(settings, selection=selection.with_sides(sides), portfolio=portfolio), notices
