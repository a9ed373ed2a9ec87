"""What a calibrated test estimates for each pair, before any resampling."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from matcorr_core.arrays import BoolArray, FloatArray


@dataclass(frozen=True, eq=False)
class Estimates:
    """``testable`` runs over the upper triangle; the other arrays over the testable pairs alone.

    A standard error taken under the null hypothesis grows with the difference, so t² stays under ``ceilings``.
    """

    testable: BoolArray
    first: FloatArray
    second: FloatArray
    standard_errors: FloatArray
    degrees_of_freedom: FloatArray
    ceilings: FloatArray | float = math.inf

    def square(self, values: FloatArray, labels: pd.Index, diagonal: float) -> pd.DataFrame:
        """One value a testable pair as a symmetric table, with NaN for the other pairs."""
        rows, columns = np.array(np.triu_indices(len(labels), 1))[:, self.testable]
        matrix = np.full((len(labels), len(labels)), np.nan)
        matrix[rows, columns] = matrix[columns, rows] = values
        np.fill_diagonal(matrix, diagonal)
        return pd.DataFrame(matrix, index=labels, columns=labels)
