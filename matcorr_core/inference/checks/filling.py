"""How far the paper's gap filling moves a side's correlations."""

from dataclasses import dataclass

import numpy as np

from matcorr_core.arrays import FloatArray, observed_mean
from matcorr_core.inference.calibrated.correlations import own_correlations
from matcorr_core.inference.paper.completion import complete
from matcorr_core.panel import Panel


@dataclass(frozen=True, eq=False)
class FillingEffect:
    """Each pair's correlation, pooled over countries and not whitened, without and with the filled returns.

    Both are NaN for a pair that is hardly ever observed.
    """

    filled_share: float
    observed: FloatArray
    filled: FloatArray

    @property
    def moves(self) -> FloatArray:
        """What filling adds to each correlation."""
        return self.filled - self.observed


def filling_effect(side: Panel, fill: str) -> FillingEffect:
    """Compare ``side`` with itself under one of the paper's weightings."""
    completed = complete(side, fill)
    observed, filled = (_pooled_correlations(panel.values) for panel in (side, completed.panel))
    return FillingEffect(completed.filled_share, observed, np.where(np.isnan(observed), np.nan, filled))


def _pooled_correlations(values: FloatArray) -> FloatArray:
    return own_correlations(np.concatenate(values - observed_mean(values, axis=2), axis=1)[None])[0]
