"""Rename a panel's industries, and merge those that get the same name."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from matcorr_core.arrays import observed_mean
from matcorr_core.errors import InputError
from matcorr_core.panel.panel import Panel
from matcorr_core.panel.suspects import with_new_names
from matcorr_core.text import listing


def rename_industries(panel: Panel, names: Mapping[str, str]) -> Panel:
    """``panel`` with each industry in ``names`` under its new name.

    Industries that end up with one name become one. Where a country has a return for several of them in the
    same period, the merged return is their equally weighted mean.
    """
    unknown = [old for old in names if old not in panel.industries]
    if unknown:
        raise InputError(
            f"There is no industry called {listing(unknown)} to rename. Choose from {listing(panel.industries, 12)}."
        )
    blank = [old for old, new in names.items() if not new.strip()]
    if blank:
        raise InputError(f"The new name of {listing(blank)} is empty. Type a name.")
    members: dict[str, list[int]] = {}
    for position, industry in enumerate(panel.industries):
        members.setdefault(names.get(industry, industry).strip(), []).append(position)
    notes = []
    for name, positions in members.items():
        old = [panel.industries[position] for position in positions]
        if len(old) > 1:
            overlap = (~np.isnan(panel.values[:, positions])).sum(axis=1).max() > 1
            mean = " Where a country has more than one, their returns are averaged." if overlap else ""
            notes.append(f"{listing(old)} were merged as {name}.{mean}")
        elif old != [name]:
            notes.append(f"{old[0]} was renamed {name}.")
    if not notes:
        return panel
    values = np.concatenate(
        [observed_mean(panel.values[:, positions], axis=1) for positions in members.values()], axis=1
    )
    earlier = [with_new_names(note, names) for note in panel.notes]
    return replace(panel, values=values, industries=tuple(members), notes=(*earlier, *notes))
