"""The paper's estimates for one group: whiten, then take moments of the products."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray, to_correlation
from matcorr_core.errors import InputError, WhiteningWarning
from matcorr_core.inference.preparation import CompletedPanel
from matcorr_core.inference.whitening import ESTIMATED, WhiteningLike, fit_whitener
from matcorr_core.inference.whitening.roots import SingularCovarianceError
from matcorr_core.panel import Panel
from matcorr_core.text import count, listing


@dataclass(frozen=True, eq=False)
class GroupFit:
    """One group's estimates.

    Attributes
    ----------
    covariance : ndarray
        A = ZZ'/N. Whitening loses its scale, so only its correlations mean anything.
    product_variance : ndarray
        θ, the variance of the products z_i z_j.
    observations : int
        N = nq, the number of whitened columns.
    """

    name: str
    labels: tuple[str, ...]
    covariance: FloatArray
    product_variance: FloatArray
    observations: int
    whitening: str
    bandwidth: int | None
    filled_share: float

    @cached_property
    def correlation(self) -> FloatArray:
        """R, the correlations of A."""
        return to_correlation(self.covariance)

    @property
    def correlation_variance(self) -> FloatArray:
        """ϑ/N, the paper's variance of each estimated correlation."""
        variances = np.diag(self.covariance)
        return self.product_variance / np.outer(variances, variances) / self.observations

    @property
    def mean_correlations(self) -> pd.Series:
        """Each variable's mean correlation with the rest (the paper's section 6.2)."""
        means = (self.correlation.sum(axis=1) - 1) / (len(self.labels) - 1)
        return pd.Series(means, index=list(self.labels), name=self.name)

    def labelled(self, matrix: np.ndarray) -> pd.DataFrame:
        """A square matrix under this fit's labels."""
        index = pd.Index(self.labels)
        return pd.DataFrame(matrix, index=index, columns=index)

    def describe_whitening(self) -> str:
        """Such as ``banded, bandwidth 3``."""
        return self.whitening if self.bandwidth is None else f"{self.whitening}, bandwidth {self.bandwidth}"


def fit_group(
    completed: CompletedPanel, whitening: WhiteningLike, *, axis: str, center: bool, bandwidth: int | None
) -> GroupFit:
    """Estimate A and θ between a group's industries, or between its periods."""
    panel = completed.panel
    matrices = panel.values - panel.values.mean(axis=2, keepdims=True) if center else panel.values
    labels = panel.industries
    if axis == "periods":
        matrices, labels = matrices.transpose(0, 2, 1), panel.period_labels
    try:
        whitener = fit_whitener(matrices, whitening, bandwidth=bandwidth, centred=center and axis != "periods")
    except SingularCovarianceError as error:
        raise InputError(_singular_message(panel, whitening, axis, error)) from error
    covariance, product_variance = product_moments(matrices, whitener.root)
    if flat := [labels[position] for position in np.flatnonzero(np.diag(covariance) <= 0)]:
        raise InputError(f"The returns of {listing(flat)} in {panel.name} do not vary. Leave that out.")
    return GroupFit(
        panel.name,
        labels,
        covariance,
        product_variance,
        len(matrices) * matrices.shape[2],
        whitener.method,
        whitener.bandwidth,
        completed.filled_share,
    )


def product_moments(matrices: FloatArray, root: FloatArray | None) -> tuple[FloatArray, FloatArray]:
    """A = ZZ'/N and θ = (Z∘Z)(Z∘Z)'/N - A∘A, with Z the matrices times ``root``, side by side."""
    whitened = matrices if root is None else matrices @ root
    side_by_side = np.concatenate(whitened, axis=1)
    observations = side_by_side.shape[1]
    covariance = side_by_side @ side_by_side.T / observations
    squares = np.square(side_by_side, out=side_by_side)
    return covariance, squares @ squares.T / observations - covariance**2


def why_not_whitened(panels: Sequence[Panel], whitening: WhiteningLike, axis: str) -> str | None:
    """Warn, and say why, if any panel has too few series to estimate the covariance to whiten with."""
    if not (isinstance(whitening, str) and whitening in ESTIMATED):
        return None
    for panel in panels:
        countries, industries, periods = panel.shape
        if axis == "periods":
            rows, columns, nouns = countries * periods, industries, ("observation", "industry")
        else:
            rows, columns, nouns = countries * industries, periods, ("series", panel.frequency.period)
        if rows <= columns:
            note = (
                f"No whitening was used: {panel.name} has {count(rows, nouns[0])} for {count(columns, nouns[1])}, "
                f"and the paper's estimate needs more than {columns:,}. The result is that of its vector method. "
                + ("Add countries or shorten the window to whiten." if axis != "periods" else "Add countries.")
            )
            warnings.warn(note, WhiteningWarning, stacklevel=3)
            return note
    return None


def _singular_message(panel: Panel, whitening: WhiteningLike, axis: str, error: SingularCovarianceError) -> str:
    if not isinstance(whitening, str):
        return f"The known covariance for {panel.name} is singular. Pass a positive definite matrix."
    if axis == "periods":
        culprits = listing(panel.industries[position] for position in error.culprits)
        return (
            f"The covariance between industries in {panel.name} is singular: one of {culprits} is a combination "
            "of the others. Leave one of them out."
        )
    culprits = listing((panel.period_labels[position] for position in error.culprits), 4)
    return (
        f"The covariance between {panel.frequency.period}s in {panel.name} is singular, most of all in {culprits}: "
        "too few series are independent there. Change the date window, or use banded whitening with a smaller "
        "bandwidth, or none."
    )
