"""Plain correlations in two sets of periods, over the same countries."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from matcorr_core.arrays import BoolArray, FloatArray, observed_mean
from matcorr_core.inference.calibrated.correlations import (
    FEWEST_PERIODS,
    common_periods,
    labelled_square,
    own_correlations,
)


@dataclass(frozen=True, eq=False)
class Matched:
    """Each country's own correlations in two sets of periods, shaped (countries, pairs).

    A country's pair is NaN in both unless it has enough periods in both. So a country that enters or leaves between
    the two makes no difference between them.
    """

    first: FloatArray
    second: FloatArray

    @classmethod
    def of(cls, first: FloatArray, second: FloatArray, fewest: int = FEWEST_PERIODS) -> Self:
        """From the returns of the same countries and industries. A pair needs ``fewest`` periods of each set."""
        one, other = own_correlations(first), own_correlations(second)
        lacking = np.isnan(one + other) | (np.minimum(common_periods(first), common_periods(second)) < fewest)
        return cls(np.where(lacking, np.nan, one), np.where(lacking, np.nan, other))

    @property
    def counted(self) -> BoolArray:
        """Which countries have which pairs."""
        return ~np.isnan(self.first)

    @property
    def by_pair(self) -> FloatArray:
        """The mean over countries, shaped (2, pairs)."""
        return observed_mean(np.array([self.first, self.second]), axis=1)[:, 0]

    @property
    def by_country(self) -> FloatArray:
        """The mean over pairs, shaped (2, countries)."""
        return observed_mean(np.array([self.first, self.second]), axis=2)[..., 0]

    def tables(self, industries: Sequence[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
        """`by_pair` as two symmetric, labelled tables."""
        first, second = (labelled_square(pairs, pd.Index(industries), 1) for pairs in self.by_pair)
        return first, second
