"""Where a panel has returns and where it has gaps."""

from matcorr_core.document.heatmap import Gradient, Heatmap
from matcorr_core.document.palette import NEUTRAL, SERIES
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import WHOLE_PERCENT, Measure
from matcorr_core.panel import Panel
from matcorr_core.text import share_text

_SCALE = Gradient((NEUTRAL, SERIES[3].faded(0.7)), 0, 1, WHOLE_PERCENT, "no returns", "complete")


def coverage_heatmap(panel: Panel, across: str = "industries") -> Heatmap:
    """Each country's share of returns present, across its ``industries`` or its ``dates``."""
    observed, period = panel.observed, panel.frequency.period
    by_industry = across == "industries"
    shares = observed.mean(axis=2 if by_industry else 1)
    counted = f"{period}s" if by_industry else "industries"
    missing = 1 - observed.mean()
    return Heatmap(
        "coverage",
        f"{share_text(missing).capitalize()} of the returns are missing" if missing else "No return is missing",
        f"The share of {counted} that have a return, by country and {'industry' if by_industry else period}.",
        Provenance.of(panel),
        panel.countries,
        panel.industries if by_industry else panel.period_labels,
        shares,
        _SCALE,
        (Measure(f"{counted.capitalize()} with a return", shares, WHOLE_PERCENT),),
    )


def coverage_sentence(panel: Panel) -> str:
    """The panel's size, and how much of it is missing."""
    missing = 1 - panel.observed.mean()
    gaps = f"{share_text(missing)} of the returns missing" if missing else "no gaps"
    return f"{panel.describe()}, with {gaps}."
