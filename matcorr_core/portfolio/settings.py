"""Every choice behind the portfolios and their backtest."""

from dataclasses import dataclass, replace

from matcorr_core.portfolio.optimise.limits import Limits


@dataclass(frozen=True)
class PortfolioSettings:
    """The choices on the Portfolio page. Study files hold these fields by name.

    Attributes
    ----------
    country : str or None
        The one country to build weights for. None builds them for each side of the comparison.
    estimator : {"sample", "ledoit_wolf", "pooled", "blended"}
    pooled_share : float
        The pooled covariance's share of the blended one; the sample covariance has the rest.
    long_only, max_weight, min_weight, excluded
        As in `gmv_weights`.
    resamples, confidence, seed
        The bootstrap behind the intervals.
    window, rebalance_every, cost_bps, learn_blend
        As in `backtest_gmv`. A window of None is three years of the data's periods.
    backtest_country : str or None
        The country whose backtest is shown. None shows the average over countries.
    """

    country: str | None = None
    estimator: str = "blended"
    pooled_share: float = 0.5
    long_only: bool = True
    max_weight: float | None = None
    min_weight: float = 0.0
    excluded: tuple[str, ...] = ()
    resamples: int = 500
    confidence: float = 0.95
    seed: int = 0
    window: int | None = None
    rebalance_every: int | None = None
    cost_bps: float = 10.0
    learn_blend: bool = False
    backtest_country: str | None = None

    def __post_init__(self) -> None:
        # JSON has lists only, and a list cannot be hashed.
        object.__setattr__(self, "excluded", tuple(self.excluded))

    @property
    def without_backtest(self) -> "PortfolioSettings":
        """The choices that the weights depend on, with the backtest's at their defaults."""
        names = ("window", "rebalance_every", "cost_bps", "learn_blend", "backtest_country")
        return replace(self, **{name: getattr(PortfolioSettings, name) for name in names})

    @property
    def limits(self) -> Limits:
        """The limits on each weight."""
        return Limits(self.long_only, self.max_weight, self.min_weight)
