"""The inputs of a test, as named panels of a size that can be analysed."""

from matcorr_core.panel import Panel, PanelLike, as_panel
from matcorr_core.panel.limits import require_affordable
from matcorr_core.panel.validation import aligned_industries, require_separate_samples


def as_sample(data: PanelLike) -> Panel:
    """The input of a test that works out every pair of industries for each country of one panel."""
    panel = as_panel(data)
    require_affordable(*panel.shape)
    return panel


def as_sides(a: PanelLike, b: PanelLike) -> tuple[Panel, Panel]:
    """Two named panels with the same industries in the same order, and no country's returns in both."""
    first = as_panel(a, "the first sample")
    second = aligned_industries(first, as_panel(b, "the second sample"))
    # The rows of a bare array are not named, so nothing says that two of them are one country.
    if isinstance(a, Panel) and isinstance(b, Panel):
        require_separate_samples(first, second)
    return first, second
