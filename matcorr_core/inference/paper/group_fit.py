"""The paper's estimates for one labelled group: centre, whiten, then take moments of the products."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError
from matcorr_core.inference.paper.completion import CompletedPanel
from matcorr_core.inference.paper.feasibility import require_manageable
from matcorr_core.inference.paper.moments import Moments, product_moments
from matcorr_core.inference.paper.whitening import Whitener, WhiteningLike, fit_whitener
from matcorr_core.inference.paper.whitening.roots import NotSettledError, SingularCovarianceError
from matcorr_core.panel import Panel
from matcorr_core.text import listing

#: A variance this small, relative to the largest, is rounding error.
_NEGLIGIBLE = 1e-24


@dataclass(frozen=True, eq=False)
class GroupFit(Moments):
    """One group's moments, with its labels and the choices that led to them."""

    name: str
    labels: tuple[str, ...]
    whitening: str
    bandwidth: int | None
    filled_share: float
    ranks: bool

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
        width = "" if self.bandwidth is None else f", bandwidth {self.bandwidth}"
        return f"{self.whitening}{width}{', then ranks' if self.ranks else ''}"


def fit_group(
    completed: CompletedPanel,
    whitening: WhiteningLike,
    *,
    axis: str,
    center: bool,
    bandwidth: int | None,
    ranks: bool = False,
    partial: bool = False,
) -> GroupFit:
    """Estimate A and θ between a group's industries, or between its periods.

    ``partial`` says that lassos will follow, which lowers the size that is accepted.
    """
    panel = completed.panel
    require_manageable(panel, whitening, axis, partial=partial)
    # Centring is a linear map of the periods, so a known root can absorb it and spare a pass over the returns.
    centre_root = center and axis == "industries" and not isinstance(whitening, str)
    matrices = panel.values - panel.values.mean(axis=2, keepdims=True) if center and not centre_root else panel.values
    labels = panel.industries
    if axis == "periods":
        matrices, labels = matrices.transpose(0, 2, 1), panel.period_labels
    whitener = _fit_or_explain(panel, matrices, whitening, axis, bandwidth)
    root = whitener.root
    if centre_root and root is not None:
        root = root - root.mean(axis=0)
    moments = product_moments(matrices, root, ranks=ranks)
    _require_comparable(panel, np.diag(moments.covariance), labels, axis)
    return GroupFit(
        **vars(moments),
        name=panel.name,
        labels=labels,
        whitening=whitener.method,
        bandwidth=whitener.bandwidth,
        filled_share=completed.filled_share,
        ranks=ranks,
    )


def _require_comparable(panel: Panel, variances: FloatArray, labels: tuple[str, ...], axis: str) -> None:
    """Refuse variances so far apart that the smaller are rounding error, and blame the odd ones out."""
    typical = np.quantile(variances, 0.5, method="lower")
    huge = list(np.compress(variances * _NEGLIGIBLE > typical, labels))
    if huge and np.ptp(panel.values, axis=2).min() > 0:
        raise InputError(
            f"The values of {listing(huge)} in {panel.name} are so much larger than the others that they cannot be "
            "returns. Check their unit, or leave that out."
        )
    flat = list(np.compress(variances <= _NEGLIGIBLE * variances.max(), labels))
    if flat:
        remedy = "Choose a date window without that." if axis == "periods" else "Leave that out."
        raise InputError(f"The returns of {listing(flat)} in {panel.name} do not vary. {remedy}")


def _fit_or_explain(
    panel: Panel, matrices: FloatArray, whitening: WhiteningLike, axis: str, bandwidth: int | None
) -> Whitener:
    try:
        return fit_whitener(matrices, whitening, bandwidth=bandwidth)
    except SingularCovarianceError as error:
        raise InputError(_singular_message(panel, whitening, axis, error)) from error
    except NotSettledError as error:
        raise InputError(
            f"Iterated whitening does not settle on {panel.name}: too few of its series are independent of the rest. "
            "Add countries, or choose another whitening."
        ) from error


def _singular_message(panel: Panel, whitening: WhiteningLike, axis: str, error: SingularCovarianceError) -> str:
    if not isinstance(whitening, str):
        return f"The known covariance for {panel.name} is singular or indefinite. Pass a positive definite matrix."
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
