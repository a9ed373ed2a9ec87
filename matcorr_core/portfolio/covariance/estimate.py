"""One covariance from a whole stretch of returns, for a country or for a group's typical country."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np
import pandas as pd

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.errors import InputError, MatcorrWarning
from matcorr_core.panel import Panel, PanelLike, as_panel
from matcorr_core.panel.validation import scale_caveat
from matcorr_core.portfolio.covariance import moments as m
from matcorr_core.portfolio.covariance.estimators import estimator_named
from matcorr_core.portfolio.covariance.evidence import Evidence, require_pooled_share
from matcorr_core.portfolio.covariance.histories import Histories, correlation_shift
from matcorr_core.portfolio.covariance.stale import stale_notes, stale_returns
from matcorr_core.text import count, listing, share_text

_FEWEST_RETURNS = 12


def estimate_covariance(
    panel: PanelLike,
    estimator: str = "blended",
    *,
    country: str | None = None,
    industries: Iterable[str] | None = None,
    pooled_share: float = 0.5,
) -> pd.DataFrame:
    """The covariance between industries for one period, in one country or in the panel's typical country.

    No gap is filled: each correlation comes from the countries and periods that have both industries. Stale returns,
    such as a run of zeros, count as gaps. An industry whose history is shorter than the others' is judged against
    them over the periods that they share, so that it cannot look safe for having missed a turbulent spell.

    Parameters
    ----------
    panel : Panel, DataFrame of dates by industries, or array shaped (countries, industries, periods)
        One group. All its countries are pooled.
    estimator : {"sample", "ledoit_wolf", "pooled", "blended"}
        "ledoit_wolf" shrinks the sample toward a multiple of the identity [1]_. "pooled" is D^½ R D^½, with D the
        sample variances and R the whole panel's correlations after each period is scaled to the same size. "blended"
        is ``pooled_share`` of that and the rest "sample".
    country : str, optional
        The country whose covariance is wanted. The others then lend it only their correlations.
    industries : iterable of str, optional
        By default all.
    pooled_share : float
        From 0 to 1.

    Returns
    -------
    DataFrame
        Industries by industries, for one period: multiply by 12 to annualise months. An industry with fewer than 12
        returns is left out.

    Raises
    ------
    InputError
        If a name is unknown, or fewer than two industries have enough returns.

    Warns
    -----
    MatcorrWarning
        For an industry that is left out, and for whatever else gaps or stale returns made necessary.

    See Also
    --------
    gmv_weights : The portfolio with the least variance under a covariance.

    References
    ----------
    .. [1] Ledoit, O. and Wolf, M. (2004). A well-conditioned estimator for large-dimensional covariance matrices.
       Journal of Multivariate Analysis 88, 365-411.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> returns = np.random.default_rng(0).normal(0, [[0.02], [0.04], [0.06]], size=(4, 3, 600))
    >>> panel = mc.Panel.from_array(returns, industries=["Food", "Banks", "Oil"])
    >>> covariance = mc.estimate_covariance(panel, country="Country 1")
    >>> np.sqrt(np.diag(covariance)).round(2)
    array([0.02, 0.04, 0.06])
    """
    pool = as_panel(panel, "the data").select(industries=industries)
    if estimator in pool.countries:
        raise InputError(f"The second argument is the estimator. To choose a country, write country={estimator!r}.")
    own = pool if country is None else pool.select(countries=[country], name=country)
    market = Market(own, pool)
    held = market.available
    if held.sum() < 2:
        raise InputError(
            f"Fewer than 2 industries have {market.requirement} in {market.name}. Choose other industries or dates."
        )
    estimate = CovarianceEstimate(market, held, estimator, pooled_share, np.zeros(len(pool.dates), dtype=np.intp))
    for note in (*market.lacking(np.ones_like(held)), *estimate.notes()):
        warnings.warn(note, MatcorrWarning, stacklevel=2)
    return pd.DataFrame(estimate.covariance(), index=list(estimate.industries), columns=list(estimate.industries))


@dataclass(frozen=True, eq=False)
class Market:
    """What a portfolio is built for: the returns of ``own``, with correlations pooled over ``pool``."""

    own: Panel
    pool: Panel

    @property
    def name(self) -> str:
        """What tables call it."""
        return self.own.name

    @cached_property
    def own_deviations(self) -> FloatArray:
        """Each series less its mean. NaN in a gap, for a stale return, and throughout a series that is too short."""
        return self._deviations(self.own)

    @cached_property
    def pool_deviations(self) -> FloatArray:
        """The same for the pool."""
        return self.own_deviations if self.pool is self.own else self._deviations(self.pool)

    @cached_property
    def countries_behind(self) -> IntArray:
        """For each industry, how many countries have a long enough series."""
        return (~np.isnan(self.own_deviations)).any(axis=2).sum(axis=0)

    @property
    def periods_behind(self) -> IntArray:
        """For each industry, in how many periods one of those countries has a return that counts."""
        return (~np.isnan(self.own_deviations)).any(axis=0).sum(axis=1)

    @property
    def available(self) -> BoolArray:
        """True for each industry that has a long enough series in some country."""
        return self.countries_behind > 0

    @property
    def requirement(self) -> str:
        """What makes an industry `available`, in words."""
        return f"{count(self._fewest_returns, self.own.frequency.period)} of varying returns"

    def lacking(self, wanted: BoolArray) -> list[str]:
        """A note on those of the ``wanted`` industries that are not `available`, if there are any."""
        names = listing(compress(self.own.industries, wanted & ~self.available), 12)
        return [f"Left out, for lack of {self.requirement} in {self.name}: {names}."] if names else []

    @property
    def _fewest_returns(self) -> int:
        return min(_FEWEST_RETURNS, len(self.own.dates))

    def _deviations(self, panel: Panel) -> FloatArray:
        sound = np.where(stale_returns(panel), np.nan, panel.values)
        return m.deviations(sound, m.usable_series(sound, self._fewest_returns))


class CovarianceEstimate:
    """A market's covariance, kept as sums over blocks of periods so that a bootstrap need only add them up anew.

    ``blocks`` numbers each period's block.
    """

    def __init__(self, market: Market, held: BoolArray, estimator: str, pooled_share: float, blocks: IntArray) -> None:
        require_pooled_share(pooled_share)
        self.market = market
        self.industries = tuple(compress(market.own.industries, held))
        self._held, self._estimator, self._pooled_share = held, estimator_named(estimator), pooled_share
        self._blocks = np.unique(blocks)

        own = market.own_deviations[:, held]
        self._deviations = m.side_by_side(own)[None]
        self._histories = Histories(self._deviations)
        self._own_sums = self._block_sums(own, blocks)
        volatilities, self._correlations = self._histories.estimate()
        self.volatilities: FloatArray = volatilities[0]

        pool = m.whitened(market.pool_deviations[:, held])
        self._pool_sums = self._block_sums(pool, blocks)
        totals = self._pool_sums.sum(axis=0, keepdims=True)
        self._pool_shift = None
        if self._histories.mended[0]:
            self._pool_shift = correlation_shift(m.side_by_side(pool)[None], m.volatilities(totals))
        self._group = m.correlations(totals, self._pool_shift)

    def covariance(self, volatilities: FloatArray | None = None) -> FloatArray:
        """The estimate from all periods; with ``volatilities``, as if its correlations came with those."""
        scale = self.volatilities if volatilities is None else volatilities
        return self._estimated(scale[None], self._correlations, self._group)[0]

    def observed(self, volatilities: FloatArray | None = None) -> FloatArray:
        """Like `covariance`, but the sample's whatever the estimator. Whitened correlations understate risk."""
        scale = self.volatilities if volatilities is None else volatilities
        return m.with_volatilities(self._correlations.matrices[0], scale)

    def resampled(self, draws: FloatArray) -> FloatArray:
        """One estimate for each row of ``draws``, which says how many times each block counts."""
        times = draws[:, self._blocks]
        volatilities, correlations = self._histories.estimate(np.tensordot(times, self._own_sums, axes=1))
        group = m.correlations(np.tensordot(times, self._pool_sums, axes=1), self._pool_shift)
        return self._estimated(volatilities, correlations, group)

    def notes(self) -> Iterator[str]:
        """What is amiss with the returns, and what that made necessary."""
        market, period = self.market, self.market.own.frequency.period
        caveat = scale_caveat(market.own)
        if caveat:
            yield caveat
        drawn_on = market.pool if self._estimator.borrows else market.own
        yield from stale_notes(drawn_on, stale_returns(drawn_on) & self._held[:, None])
        if self._histories.mended[0]:
            yield self._histories_note()
        lone = listing(compress(self.industries, market.countries_behind[self._held] == 1))
        if lone and len(market.own.countries) > 1:
            yield f"In {market.name}, only one country has {lone}, so it speaks for the whole group there."
        pairs = np.argwhere(np.triu(self._correlations.unknown[0]))
        if len(pairs):
            examples = listing((f"{self.industries[i]} with {self.industries[j]}" for i, j in pairs), 3)
            yield (
                f"In {market.name}, the mean correlation stands in for {count(len(pairs), 'pair')} of industries with "
                f"too few {period}s together in any country: {examples}."
            )
        moved = self._correlations.moved[0]
        if self._estimator.borrows:
            moved = max(moved, self._group.moved[0])
        if moved:
            yield (
                f"In {market.name}, correlations measured on different countries and {period}s were at odds with one "
                f"another, so they were moved up to {share_text(moved)} of the way toward their mean."
            )

    def _histories_note(self) -> str:
        own = self.market.own
        cover = f"{own.frequency.period}s" if len(own.countries) == 1 else f"countries and {own.frequency.period}s"
        yearly = np.sqrt(own.frequency.per_year)
        measured, used = yearly * m.volatilities(self._histories.sums)[0], yearly * self.volatilities
        change = np.abs(np.log(used / measured))
        largest = [position for position in np.argsort(-change) if change[position] > change.max() / 2]
        examples = (f"{self.industries[i]} from {measured[i]:.1%} to {used[i]:.1%}" for i in largest[:3])
        return (
            f"In {own.name}, the industries do not all cover the same {cover}, and a short history can miss the "
            f"turbulent ones. So each one's risk was judged against the others over the {cover} that they share. "
            f"That moved the yearly volatility of {listing(examples)}."
        )

    def _estimated(self, volatilities: FloatArray, own: m.Correlations, group: m.Correlations) -> FloatArray:
        evidence = Evidence(volatilities, own.matrices, group.matrices, self._deviations, self._pooled_share)
        return self._estimator.covariance(evidence)

    def _block_sums(self, series: FloatArray, blocks: IntArray) -> FloatArray:
        return np.array([m.moments(m.side_by_side(series[..., blocks == block])) for block in self._blocks])
