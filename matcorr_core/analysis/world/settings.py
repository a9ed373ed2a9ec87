"""Every choice behind the world portfolio and its walk forward."""

from dataclasses import dataclass, field

from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.portfolio.backtest.run import require_trading_terms
from matcorr_core.portfolio.world.limits import WorldLimits
from matcorr_core.portfolio.world.universe import SHORTEST_WINDOW
from matcorr_core.readers.holdings import Holdings

_USUAL_YEARS = 5
#: A year of days. More periods add more to the time of the walk forward than to the estimate.
_LONGEST_USUAL_WINDOW = 252


@dataclass(frozen=True)
class WorldSettings:
    """The choices on the World page. Study files hold these fields by name.

    Attributes
    ----------
    window, rebalance_every : int or None
        In periods. None leaves them to `window_for` and `interval_for`.
    skip_thin_end : bool
        Whether to stop at the last period that most series reach, where the very last ones hold only a few.
    cost_bps : float
        Charged on purchases and on sales, in the trade list and in the walk forward.
    """

    limits: WorldLimits = field(default_factory=WorldLimits)
    holdings: Holdings | None = None
    window: int | None = None
    skip_thin_end: bool = True
    cost_bps: float = 10.0
    rebalance_every: int | None = None

    def __post_init__(self) -> None:
        require_trading_terms(1 if self.rebalance_every is None else self.rebalance_every, self.cost_bps)
        if self.window is not None and self.window < SHORTEST_WINDOW:
            raise InputError(
                f"A window of {self.window} is too short to forecast from. Choose {SHORTEST_WINDOW} or more."
            )

    def window_for(self, panel: Panel) -> int:
        """By default five years; or two thirds of the data, if that would leave less than a year to test on."""
        if self.window is not None:
            return self.window
        periods, per_year = len(panel.dates), panel.frequency.per_year
        usual = min(_USUAL_YEARS * per_year, _LONGEST_USUAL_WINDOW)
        return max(usual if periods >= usual + per_year else min(usual, 2 * periods // 3), SHORTEST_WINDOW)

    def interval_for(self, panel: Panel) -> int:
        """By default a month."""
        return self.rebalance_every or max(round(panel.frequency.per_year / 12), 1)
