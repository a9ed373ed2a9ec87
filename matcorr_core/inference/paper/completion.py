"""Make a ragged panel complete, as the paper's tests need, and record how."""

from dataclasses import dataclass, replace

import numpy as np

from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.panel.filling import country_weight, fill_gaps
from matcorr_core.panel.validation import require_distinct_series, require_size
from matcorr_core.text import count, listing, share_text

FEWEST_PERIODS = 5


@dataclass(frozen=True, eq=False)
class CompletedPanel:
    """A panel with no gaps, the share of it that was filled, and a sentence for each change."""

    panel: Panel
    filled_share: float = 0.0
    notes: tuple[str, ...] = ()


def complete(panel: Panel, fill: str) -> CompletedPanel:
    """Check ``panel``, leave out countries and periods with no return at all, and fill the other gaps."""
    weight = country_weight(fill)
    require_size(panel, periods=FEWEST_PERIODS)
    require_distinct_series(panel)
    if panel.is_complete:
        return CompletedPanel(panel)

    observed = panel.observed
    if absent := list(np.compress(~observed.any(axis=(0, 2)), panel.industries)):
        raise InputError(
            f"There are no returns for {listing(absent)} in {panel.name}. "
            "Leave out what is missing, widen the date window or add a country that has it."
        )
    countries, periods = observed.any(axis=(1, 2)), observed.any(axis=(0, 1))
    notes = []
    if empty := list(np.compress(~countries, panel.countries)):
        notes.append(f"Left out of {panel.name}, with no returns in these dates: {listing(empty)}.")
    if empty := list(np.compress(~periods, panel.period_labels)):
        notes.append(
            f"Left out of {panel.name}, with no returns at all: "
            f"{count(len(empty), panel.frequency.period)} ({listing(empty, 4)})."
        )
    kept = panel.select(countries=np.compress(countries, panel.countries).tolist(), periods=np.asarray(periods))
    require_size(kept, periods=FEWEST_PERIODS)
    share = float(np.isnan(kept.values).mean())
    if share:
        notes.append(
            f"The paper's method filled {share_text(share)} of the returns in {panel.name}, each with {weight:g} of "
            f"the country's and {1 - weight:g} of the industry's mean return that {panel.frequency.period}."
        )
    return CompletedPanel(replace(kept, values=fill_gaps(kept.values, fill)), share, tuple(notes))
