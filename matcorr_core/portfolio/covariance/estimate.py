"""One covariance from a whole stretch of returns, for a country or for a group's typical country."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.errors import InputError, MatcorrWarning
from matcorr_core.panel import Panel, PanelLike, as_panel
from matcorr_core.portfolio.covariance import moments as m
from matcorr_core.portfolio.covariance.covariances import ESTIMATORS, blended, ledoit_wolf_intensity, shrunk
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

    No gap is filled: each correlation comes from the countries and periods that have both industries.

    Parameters
    ----------
    panel : Panel or array shaped (countries, industries, periods)
        One group. All its countries are pooled.
    estimator : {"sample", "ledoit_wolf", "pooled", "blended"}
        "pooled" is D^½ R D^½, with D the sample variances and R the whole panel's correlations after each period is
        scaled to the same size. "blended" is ``pooled_share`` of that and the rest "sample".
    country : str, optional
    industries : iterable of str, optional
        By default all.
    pooled_share : float

    Warns
    -----
    MatcorrWarning
        For an industry that is left out for lack of returns, and for whatever else gaps made necessary.
    """
    pool = as_panel(panel, "the data").select(industries=industries)
    market = Market(pool if country is None else pool.select(countries=[country], name=country), pool)
    held = market.available
    if held.sum() < 2:
        raise InputError(f"Fewer than 2 industries have {market.requirement}. Choose other industries or dates.")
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

    @property
    def fewest_returns(self) -> int:
        """How long a series must be to count."""
        return min(_FEWEST_RETURNS, len(self.own.dates))

    @property
    def available(self) -> BoolArray:
        """True for each industry that has a long enough series in some country."""
        return np.asarray(m.usable_series(self.own.values, self.fewest_returns).any(axis=0))

    @property
    def requirement(self) -> str:
        """What makes an industry `available`, in words."""
        return f"{count(self.fewest_returns, self.own.frequency.period)} of varying returns in {self.name}"

    def lacking(self, wanted: BoolArray) -> list[str]:
        """A note on those of the ``wanted`` industries that are not `available`, if there are any."""
        names = listing(compress(self.own.industries, wanted & ~self.available), 12)
        return [f"Left out, for lack of {self.requirement}: {names}."] if names else []

    def deviations(self, panel: Panel, held: BoolArray) -> FloatArray:
        """The ``held`` industries of `own` or `pool`, each series less its mean."""
        values = panel.values[:, held]
        return m.deviations(values, m.usable_series(values, self.fewest_returns))


class CovarianceEstimate:
    """A market's covariance, kept as sums over blocks of periods so that a bootstrap need only add them up anew.

    ``blocks`` numbers each period's block. The Ledoit-Wolf intensity is found once, from all periods.
    """

    def __init__(self, market: Market, held: BoolArray, estimator: str, pooled_share: float, blocks: IntArray) -> None:
        if estimator not in ESTIMATORS:
            raise InputError(f"There is no covariance called {estimator!r}. Choose from {', '.join(ESTIMATORS)}.")
        own = market.deviations(market.own, held)
        self.market, self.industries = market, tuple(compress(market.own.industries, held))
        self._countries = (~np.isnan(own)).any(axis=2).sum(axis=0)
        self._blocks = np.unique(blocks)
        self._own = self._block_moments(own, blocks)
        self._intensity = ledoit_wolf_intensity(m.side_by_side(own)) if estimator == "ledoit_wolf" else 0.0
        self._pooled_share = {"pooled": 1.0, "blended": pooled_share}.get(estimator, 0.0)
        if self._pooled_share:
            self._pool = self._block_moments(m.whitened(market.deviations(market.pool, held)), blocks)

        totals = self._own.sum(axis=0, keepdims=True)
        self.volatilities: FloatArray = m.volatilities(totals)[0]
        self._correlations = m.correlations(totals)

    def covariance(self, volatilities: FloatArray | None = None) -> FloatArray:
        """The estimate from all periods; with ``volatilities``, as if its correlations came with those."""
        return self.resampled(np.ones((1, self._blocks[-1] + 1)), volatilities)[0]

    def observed(self, volatilities: FloatArray | None = None) -> FloatArray:
        """Like `covariance`, but of the raw returns whatever the estimator. Whitened correlations understate risk."""
        scale = self.volatilities if volatilities is None else volatilities
        return m.with_volatilities(self._correlations.matrices[0], scale)

    def resampled(self, draws: FloatArray, volatilities: FloatArray | None = None) -> FloatArray:
        """One estimate for each row of ``draws``, which says how many times each block counts."""
        own = np.tensordot(draws[:, self._blocks], self._own, axes=1)
        scale = m.volatilities(own) if volatilities is None else volatilities
        estimate = m.with_volatilities(m.correlations(own).matrices, scale)
        if self._pooled_share:
            pooled = m.correlations(np.tensordot(draws[:, self._blocks], self._pool, axes=1)).matrices
            return blended(estimate, m.with_volatilities(pooled, scale), self._pooled_share)
        return shrunk(estimate, self._intensity)

    def notes(self) -> list[str]:
        """What gaps in the returns made necessary."""
        name, period = self.market.name, self.market.own.frequency.period
        notes, moved = [], self._correlations.moved[0]
        if len(self.market.own.countries) > 1 and (lone := list(compress(self.industries, self._countries == 1))):
            notes.append(f"In {name}, only one country has {listing(lone)}, so it speaks for the whole group there.")
        if len(pairs := np.argwhere(np.triu(self._correlations.unknown[0]))):
            examples = listing((f"{self.industries[i]} with {self.industries[j]}" for i, j in pairs), 3)
            notes.append(
                f"In {name}, the mean correlation stands in for {count(len(pairs), 'pair')} of industries with too "
                f"few {period}s together in any country: {examples}."
            )
        if self._pooled_share:
            moved = max(moved, m.correlations(self._pool.sum(axis=0, keepdims=True)).moved[0])
        if moved:
            notes.append(
                f"In {name}, correlations measured on different countries and {period}s were at odds with one another, "
                f"so they were moved up to {share_text(moved)} of the way toward their mean."
            )
        return notes

    def _block_moments(self, series: FloatArray, blocks: IntArray) -> FloatArray:
        return np.array([m.moments(m.side_by_side(series[..., blocks == block])) for block in self._blocks])
