"""What a calibrated test estimates for each pair, before any resampling."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from matcorr_core.arrays import BoolArray, FloatArray
from matcorr_core.inference.calibrated.correlations import labelled_square
from matcorr_core.inference.calibrated.pvalues import ratio


@dataclass(frozen=True, eq=False)
class Estimates:
    """``testable`` runs over the upper triangle; the other arrays over the testable pairs alone.

    Attributes
    ----------
    first, second : ndarray
        The correlations that are shown.
    ceilings : ndarray or float
        A standard error taken under the null hypothesis grows with the difference, so t² stays under these.
    allowance : ndarray or float
        What the statistic adds to the difference that is shown, to allow for the periods that a side misses.
    """

    testable: BoolArray
    first: FloatArray
    second: FloatArray
    standard_errors: FloatArray
    degrees_of_freedom: FloatArray
    ceilings: FloatArray | float = math.inf
    allowance: FloatArray | float = 0.0

    @property
    def difference(self) -> FloatArray:
        """The first side's correlations minus the second's."""
        return self.first - self.second

    @property
    def readings(self) -> list[FloatArray]:
        """The `difference` in standard errors, without and with the `allowance`."""
        differences = (self.difference, self.difference + self.allowance)
        return [ratio(difference, self.standard_errors) for difference in differences]

    def showing(self, first: FloatArray, second: FloatArray) -> Self:
        """The same estimates with other correlations on show, given for the whole upper triangle."""
        shown = replace(self, first=first[self.testable], second=second[self.testable])
        return replace(shown, allowance=self.difference - shown.difference)

    def bounds(self, multiplier: FloatArray | float, found: BoolArray) -> tuple[FloatArray, FloatArray]:
        """So many standard errors to either side of the difference, with or without the `allowance`.

        The bounds of a pair that was ``found`` stop at zero, and those of any other reach it.
        """
        difference, margin = self.difference, multiplier * self.standard_errors
        lower = difference + np.minimum(self.allowance, 0) - margin
        upper = difference + np.maximum(self.allowance, 0) + margin
        lower = np.fmax(lower, np.where(found & (difference > 0), 0, -2))
        upper = np.fmin(upper, np.where(found & (difference < 0), 0, 2))
        return np.where(found, lower, np.fmin(lower, 0)), np.where(found, upper, np.fmax(upper, 0))

    def square(self, values: FloatArray, labels: pd.Index, diagonal: float) -> pd.DataFrame:
        """One value a testable pair as a symmetric table, with NaN for the other pairs."""
        every_pair = np.full(len(self.testable), np.nan)
        every_pair[self.testable] = values
        return labelled_square(every_pair, labels, diagonal)
