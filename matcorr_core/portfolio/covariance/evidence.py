"""What an estimator of the covariance is, and what it is given to work from."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from numbers import Real

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError
from matcorr_core.portfolio.covariance.moments import with_volatilities


@dataclass(frozen=True, eq=False)
class Evidence:
    """A stack of samples: the countries of one rebalancing in a backtest, or the draws of a bootstrap.

    An industry that a sample cannot hold has a volatility of 0, and its entries in an estimate are ignored.

    Attributes
    ----------
    volatilities : ndarray, shape (samples, industries)
    correlations : ndarray, shape (samples, industries, industries)
    group_correlations : ndarray, shape (samples, industries, industries)
        Those of the sample's whole group, after each period is scaled to the same size.
    deviations : ndarray, shape (samples, industries, periods)
        Returns less their means, NaN in a gap. A bootstrap gives the original sample alone, as a stack of one, so
        that whatever is tuned on it is the same in every draw.
    pooled_share : float
        The user's choice of how far to trust the group.
    """

    volatilities: FloatArray
    correlations: FloatArray
    group_correlations: FloatArray
    deviations: FloatArray
    pooled_share: float

    @cached_property
    def sample(self) -> FloatArray:
        """The sample covariances."""
        return with_volatilities(self.correlations, self.volatilities)

    @cached_property
    def pooled(self) -> FloatArray:
        """The group's correlations with each sample's own volatilities."""
        return with_volatilities(self.group_correlations, self.volatilities)


@dataclass(frozen=True)
class Estimator:
    """A way to turn `Evidence` into one covariance a sample.

    Attributes
    ----------
    label, description : str
        Its name on pages and in exports, and a phrase that explains it.
    covariance : callable
    borrows : bool
        Whether it uses the group's correlations, so that notes must speak of the group's returns too.
    """

    label: str
    description: str
    covariance: Callable[[Evidence], FloatArray]
    borrows: bool = False


def require_pooled_share(share: object) -> None:
    """Refuse a share that is no fraction."""
    if not isinstance(share, Real) or not 0 <= float(share) <= 1:
        raise InputError(f"The pooled share is {share}. Choose one from 0 to 1, such as 0.5 for half.")
