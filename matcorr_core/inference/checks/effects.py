"""How far the correlations move when the paper's method fills the gaps, or when one country is left out."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from matcorr_core.arrays import BoolArray, FloatArray, observed_mean
from matcorr_core.inference.calibrated import CalibratedResult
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


def country_pulls(tested: tuple[Panel, Panel], result: CalibratedResult) -> pd.Series:
    """The mean absolute change in the differences when a country is left out, largest first.

    The mean is over the pairs that ``result`` found, as those are the finding, or over all testable pairs if it
    found none. A side's only country cannot be left out, and is not listed.
    """
    upper = np.triu_indices(len(tested[0].industries), 1)
    found = result.support().to_numpy()[upper] != 0
    pairs = found if found.any() else result.testable.to_numpy()[upper]
    first, second = (_changes(side, pairs) for side in tested)
    # Two date ranges hold the same countries, and a country leaves both at once.
    countries = list(dict.fromkeys([*first.index, *second.index]))
    changes = first.reindex(countries, fill_value=0) - second.reindex(countries, fill_value=0)
    # Without the only country that has a pair, its whole difference is gone.
    pulls = changes.fillna(pd.Series(result.difference.to_numpy()[upper][pairs])).abs().mean(axis="columns")
    removable = [country for side in tested if len(side.countries) > 1 for country in side.countries]
    return pulls[pulls.index.isin(removable)].sort_values(ascending=False, kind="stable")


def _changes(side: Panel, pairs: BoolArray) -> pd.DataFrame:
    """Of a side's correlations, without each country in turn: 0 where it lacks the pair, NaN where it alone has it."""
    own = own_correlations(side.values)[:, pairs]
    others = np.isfinite(own).sum(axis=0) - 1
    changes = (observed_mean(own, axis=0) - own) / np.where(others > 0, others, np.nan)
    return pd.DataFrame(np.where(np.isnan(own), 0, changes), index=list(side.countries))
