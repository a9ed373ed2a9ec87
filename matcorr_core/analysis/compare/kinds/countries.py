"""One country against another."""

import numpy as np

from matcorr_core.analysis.compare.kinds.kind import Kind
from matcorr_core.analysis.settings import Selection, Side
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel


class Countries(Kind):
    """Two single markets."""

    mode = "countries"
    label = "Two countries"
    chosen_by = "countries"

    def suits(self, panel: Panel) -> bool:
        return len(panel.countries) > 1

    def default(self, panel: Panel) -> Selection:
        require_two_countries(panel)
        return between_countries(*panel.countries[:2])

    def suggested(self, panel: Panel) -> Selection:
        """The two countries that have the most returns for the same industries and dates."""
        require_two_countries(panel)
        observed = panel.observed.reshape(len(panel.countries), -1).astype(np.float32)
        firsts, seconds = np.triu_indices(len(observed), 1)
        best = np.argmax((observed @ observed.T)[firsts, seconds])
        return between_countries(panel.countries[firsts[best]], panel.countries[seconds[best]])


def between_countries(first: str, second: str) -> Selection:
    """One country against another."""
    return Selection(Countries.mode, (Side(first, (first,)), Side(second, (second,))))


def require_two_countries(panel: Panel) -> None:
    """Refuse to split a single country."""
    if len(panel.countries) < 2:
        raise InputError(f"The data holds only {panel.countries[0]}. Compare two date ranges, or load more countries.")
