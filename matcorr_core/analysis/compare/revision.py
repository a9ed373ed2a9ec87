"""Carry settings over to a regrouped, relabelled or trimmed version of the same data."""

from dataclasses import replace

from matcorr_core.analysis.compare.selection import between_dates, default_selection, with_sides
from matcorr_core.analysis.settings import Selection, Settings, Side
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

    if (sides := _same_sides(chosen, before, after)) is None:
        sides = default_selection(after.select(start=start, end=end))
        notices.append("The comparison is now {} against {}.".format(*(side.name for side in sides.sides)))

    excluded = tuple(name for name in settings.portfolio.excluded if name in after.industries)
    gone = [name for name in dict.fromkeys([*left_out, *settings.portfolio.excluded]) if name not in after.industries]
    if gone and not set(after.industries) <= set(before.industries):
        notices.append(f"You had left out {listing(gone)}. Leave out the new names again if you still want to.")
    portfolio = replace(settings.portfolio, excluded=excluded)
    return replace(settings, selection=with_sides(selection, sides), portfolio=portfolio), notices


def _same_sides(chosen: Selection, before: Panel, after: Panel) -> Selection | None:
    first, second = (_same_side(side, chosen.mode, before, after) for side in chosen.sides)
    if not (first.countries and second.countries):
        return None
    if chosen.mode != "dates":
        return Selection(chosen.mode, (first, second))
    remaining = set(after.period_labels)
    one, other = (
        [label for label in before.select(start=side.start, end=side.end).period_labels if label in remaining]
        for side in chosen.sides
    )
    return between_dates(first.countries, one, other) if one and other else None


def _same_side(side: Side, mode: str, before: Panel, after: Panel) -> Side:
    """A side that was one of the data's groups, or all of it, follows the data; any other keeps what remains."""
    if mode == "groups" and before.groups.get(side.name) == side.countries:
        return replace(side, countries=after.groups.get(side.name, ()))
    if mode == "dates" and side.countries == before.countries:
        return replace(side, countries=after.countries)
    return replace(side, countries=tuple(name for name in side.countries if name in after.countries))
