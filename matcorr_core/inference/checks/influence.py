"""How far each single country moves the differences between two sides."""

import numpy as np
import pandas as pd

from matcorr_core.arrays import BoolArray, observed_mean
from matcorr_core.inference.calibrated import CalibratedResult
from matcorr_core.inference.calibrated.correlations import fisher_z, own_correlations
from matcorr_core.panel import Panel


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
    z = fisher_z(own_correlations(side.values))[:, pairs]
    mean, others = observed_mean(z, axis=0), np.isfinite(z).sum(axis=0) - 1
    without = mean + (mean - z) / np.where(others > 0, others, np.nan)
    return pd.DataFrame(np.where(np.isnan(z), 0, np.tanh(without) - np.tanh(mean)), index=list(side.countries))
