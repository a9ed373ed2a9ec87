"""Make a ragged panel complete, as the paper's tests need (its section 6, third footnote), and record how."""

from dataclasses import dataclass, replace

import numpy as np

from matcorr_core.arrays import FloatArray, observed_mean
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.panel.validation import require_distinct_series, require_size
from matcorr_core.text import count, listing, share_text

FEWEST_PERIODS = 5
#: The weight on the country's return; the industry's return takes the rest. The paper's main results use
#: the first; the others come from its regression of observed returns on the two, rescaled or constrained.
COUNTRY_WEIGHTS = {"equal": 0.5, "regression": 0.79, "constrained": 0.553}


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
    absent = list(np.compress(~observed.any(axis=(0, 2)), panel.industries))
    if absent:
        raise InputError(
            f"There are no returns for {listing(absent)} in {panel.name}. "
            "Leave out what is missing, widen the date window or add a country that has it."
        )
    countries, periods = observed.any(axis=(1, 2)), observed.any(axis=(0, 1))
    notes = []
    if not countries.all():
        empty = list(np.compress(~countries, panel.countries))
        notes.append(f"Left out of {panel.name}, with no returns in these dates: {listing(empty)}.")
    if not periods.all():
        empty = list(np.compress(~periods, panel.period_labels))
        notes.append(
            f"Left out of {panel.name}, with no returns at all: "
            f"{count(len(empty), panel.frequency.period)} ({listing(empty, 4)})."
        )
    kept = panel
    if notes:
        kept = panel.select(countries=np.compress(countries, panel.countries).tolist(), periods=np.asarray(periods))
    require_size(kept, periods=FEWEST_PERIODS)
    share = float(np.isnan(kept.values).mean())
    if share:
        notes.append(
            f"The published test filled {share_text(share)} of the returns in {panel.name}, each with {weight:g} of "
            f"the country's and {1 - weight:g} of the industry's mean return that {panel.frequency.period}."
        )
    return CompletedPanel(replace(kept, values=fill_gaps(kept.values, fill)), share, tuple(notes))


def fill_gaps(values: FloatArray, weighting: str = "equal") -> FloatArray:
    """Replace each NaN by a blend of its country's and its industry's mean return in that period.

    Where only one of the two exists it takes the whole weight, and where neither does, the mean of all
    returns in the period stands in. A period with no return at all stays NaN.
    """
    weight = country_weight(weighting)
    country, industry = observed_mean(values, axis=1), observed_mean(values, axis=0)
    blend = weight * country + (1 - weight) * industry
    for stand_in in (country, industry):
        np.copyto(blend, stand_in, where=np.isnan(blend))
    if np.isnan(blend).any():
        np.copyto(blend, observed_mean(values, (0, 1)), where=np.isnan(blend))
    return np.where(np.isnan(values), blend, values)


def country_weight(weighting: str) -> float:
    """The country's weight under one of the paper's three weightings."""
    if weighting not in COUNTRY_WEIGHTS:
        raise InputError(f"There is no gap filling called {weighting!r}. Choose from {', '.join(COUNTRY_WEIGHTS)}.")
    return COUNTRY_WEIGHTS[weighting]
