"""One p-value for the whole comparison, from several ways in which two sides can differ."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.inference.calibrated.pvalues import Family, Tally, combined_pvalue, step_down_rows, tail_shares


@dataclass(frozen=True, eq=False)
class NetEvidence:
    """What differs once each country's general level of correlation is taken out.

    Attributes
    ----------
    industries : Family
        One for each industry that is in some testable pair.
    largest_pair : ndarray
        The positions among those of the two industries whose pair stands out most.
    """

    pvalue: float
    industries: Family
    largest_pair: IntArray


@dataclass(frozen=True, eq=False)
class Verdict:
    """The calibrated smallest of several p-values.

    Attributes
    ----------
    shift_pvalue : float
        That of |mean t| alone; NaN where it is not looked for.
    shift : float
        The observed mean t, of the first side less the second.
    tries : int
        How many statistics share the level.
    """

    pvalue: float
    shift_pvalue: float
    shift: float
    tries: int
    net: NetEvidence | None = None

    @classmethod
    def of_pairs(cls, maxima: FloatArray, shifts: FloatArray | None) -> Self:
        """From the largest |t| (a few pairs differ) and the mean t (all shift a little) of each arrangement.

        Removing the market sets the mean correlation near zero on both sides, and leaves no ``shifts`` to look for.
        """
        return cls._of([maxima], shifts, None)

    @classmethod
    def of_net_pairs(cls, net: Tally, shifts: FloatArray | None) -> Self:
        """From the shift, and net of each country's level from one pair, all pairs together, and one industry."""
        industries, largest_industry = step_down_rows(net.industries)
        statistics = [net.maxima, net.squares, largest_industry]
        return cls._of(statistics, shifts, NetEvidence(combined_pvalue(*statistics), industries, net.largest_pair))

    @classmethod
    def _of(cls, statistics: list[FloatArray], shifts: FloatArray | None, net: NetEvidence | None) -> Self:
        if shifts is None:
            return cls(combined_pvalue(*statistics), math.nan, 0.0, len(statistics), net)
        sizes = np.abs(shifts)
        pvalue = combined_pvalue(*statistics, sizes)
        return cls(pvalue, float(tail_shares(sizes)[0]), float(shifts[0]), len(statistics) + 1, net)
