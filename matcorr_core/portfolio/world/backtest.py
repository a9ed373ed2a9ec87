"""Walk the world portfolio and its rivals forward through the data, each decided from the past alone."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from matcorr_core.arrays import BoolArray
from matcorr_core.errors import InputError
from matcorr_core.panel import PanelLike, as_panel
from matcorr_core.portfolio.backtest.notes import hindsight
from matcorr_core.portfolio.backtest.result import below_peak, compound
from matcorr_core.portfolio.backtest.run import require_trading_terms
from matcorr_core.portfolio.covariance.stale import stale_notes
from matcorr_core.portfolio.world.clashes import clash_message
from matcorr_core.portfolio.world.covariance import STRATEGIES
from matcorr_core.portfolio.world.differences import volatility_differences
from matcorr_core.portfolio.world.limits import WorldLimits
from matcorr_core.portfolio.world.mandate import Mandate
from matcorr_core.portfolio.world.universe import Windows
from matcorr_core.portfolio.world.walk import Walk
from matcorr_core.text import count, listing

Progress = Callable[[float], object]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class WorldBacktest:
    """The result of `backtest_world`.

    Attributes
    ----------
    returns : DataFrame
        After costs. One row for each period tested, and one column a strategy; ours is "world".
    forecast : Series
        For each of those periods, the yearly volatility that was forecast beforehand for "world".
    weights : DataFrame
        Of "world" after each rebalancing, by the first period that they were held in. Columns are holdings.
    volatility, turnover, drawdown, growth : Series
        By strategy: yearly volatility, the share replaced in a year, the deepest fall, and the compound yearly return.
    differences : DataFrame
        By rival: our volatility less theirs, its 95% interval, and the verdict "lower", "higher" or "tie".
    forecast_ratio : float
        The realised volatility of "world" over the root mean square of its forecasts.
    description : str
        The dates, the schedule, the cost and the limits, in words.
    warnings, notes : tuple of str
        What makes the test unfair, and everything that was left out, stood in for or overstepped.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> returns = np.random.default_rng(0).normal(0, 0.05, (3, 4, 48))
    >>> walk = mc.backtest_world(returns, window=24)
    >>> walk.differences.columns.tolist()
    ['difference', 'low', 'high', 'verdict']
    """

    returns: pd.DataFrame
    forecast: pd.Series
    weights: pd.DataFrame
    turnover: pd.Series
    periods_per_year: int
    description: str
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def volatility(self) -> pd.Series:
        """The annualised standard deviation of `returns`."""
        return self.returns.std() * math.sqrt(self.periods_per_year)

    @property
    def falls(self) -> pd.DataFrame:
        """How far each strategy stands under its peak after each period, as a positive fraction."""
        return below_peak(compound(self.returns))

    @property
    def drawdown(self) -> pd.Series:
        """The largest of `falls`."""
        return self.falls.max()

    @property
    def growth(self) -> pd.Series:
        """The compound return a year."""
        final = compound(self.returns).iloc[-1].rename(None)
        return final ** (self.periods_per_year / len(self.returns)) - 1

    @property
    def forecast_ratio(self) -> float:
        """Above 1, the forecasts were too low."""
        return float(self.volatility["world"] / math.sqrt((self.forecast**2).mean()))

    @cached_property
    def differences(self) -> pd.DataFrame:
        """Our volatility less each rival's."""
        return volatility_differences(self.returns, self.periods_per_year)

    @property
    def measures(self) -> pd.DataFrame:
        """Every measure by strategy, beside the `differences`."""
        columns = {name: getattr(self, name) for name in ("volatility", "turnover", "drawdown", "growth")}
        return pd.DataFrame(columns).join(self.differences)

    def __repr__(self) -> str:
        table = self.measures.to_string(float_format="{:.2%}".format, na_rep="")
        ratio = f"Realised over forecast volatility: {self.forecast_ratio:.2f}"
        notes = (f"Note: {note}" for note in (*self.warnings, *self.notes))
        return "\n".join(["Walk-forward test of the world portfolio", self.description, table, ratio, *notes])


def backtest_world(
    panel: PanelLike,
    window: int = 60,
    cost_bps: float = 0.0,
    *,
    rebalance_every: int = 1,
    rivals: Iterable[str] | None = None,
    progress: Progress | None = None,
    **limits: Any,
) -> WorldBacktest:
    """Hold `world_portfolio` and its rivals, each rebuilt under the same limits from the last ``window`` periods alone.

    The rivals are "equal", as nearly equal as the limits allow; scikit-learn's "ledoit_wolf"; and Ledoit-Wolf with the
    "constant_correlation" and "single_index" targets. All are judged on the same periods. Those in which the limits
    cannot hold are left out, and a note says so.

    Parameters
    ----------
    panel : Panel or array shaped (countries, industries, periods)
        Decimal returns. Periods without dates are annualised as months.
    window, rebalance_every : int
        In periods. Weights drift with returns between rebalancings.
    cost_bps : float
        Basis points charged on every purchase and sale after the first.
    rivals : iterable of str, optional
        Which to run; all by default.
    progress : callable, optional
        Called with the share of the work that is done. An exception from it cancels the test.
    **limits
        As in `world_portfolio`. ``max_turnover`` is for each rebalancing after the first. It gives way, by as little
        as will do, where the other limits or a holding that is no longer eligible force more trading.

    Returns
    -------
    WorldBacktest

    Raises
    ------
    InputError
        If fewer than two periods can be tested, or the universe does not fit in memory.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> returns = np.random.default_rng(0).normal(0, 0.05, (3, 4, 48))
    >>> walk = mc.backtest_world(returns, window=36, cost_bps=10, max_country=0.4)
    >>> walk.returns.shape
    (12, 5)

    References
    ----------
    Ledoit, O. and Wolf, M. (2003). Improved estimation of the covariance matrix of stock returns with an application
    to portfolio selection. Journal of Empirical Finance 10(5).

    Ledoit, O. and Wolf, M. (2004). Honey, I shrunk the sample covariance matrix. Journal of Portfolio Management 30(4).
    """
    rivals = [rivals] if isinstance(rivals, str) else rivals
    names = list(STRATEGIES) if rivals is None else list(dict.fromkeys(["world", *rivals]))
    unknown = [name for name in names if name not in STRATEGIES]
    if unknown:
        raise InputError(f"There is no rival called {listing(unknown)}. Choose from {listing(list(STRATEGIES)[1:])}.")
    data = as_panel(panel, "the data")
    require_trading_terms(rebalance_every, cost_bps)
    walk = Walk(Windows(data, window, walks=True), WorldLimits.of(limits), names, cost_bps / 1e4)
    # The matrices are small, and threads would spend longer waiting than working.
    with threadpool_limits(1):
        for period in range(window, len(data.dates)):
            if (period - window) % rebalance_every == 0:
                walk.rebalance(period)
            walk.earn(period)
            if progress is not None:
                progress((period + 1 - window) / (len(data.dates) - window))
    return _result(walk, rebalance_every)


def _result(walk: Walk, rebalance_every: int) -> WorldBacktest:
    panel, tested = walk.panel, list(walk.returns)
    if len(tested) < 2 and walk.clashes:
        clash = clash_message(Mandate(walk.applied, max(walk.clashes, key=len)))
        raise InputError(f"The limits can hold in too few periods to test. {clash}")
    if len(tested) < 2:
        raise InputError(f"No holding has {walk.windows.requirement}. Shorten the window.")
    period, labels = panel.frequency.period, panel.period_labels
    interval = period if rebalance_every == 1 else count(rebalance_every, period)
    holdings = pd.MultiIndex.from_product([panel.countries, panel.industries], names=["country", "industry"])
    return WorldBacktest(
        returns=pd.DataFrame(list(walk.returns.values()), index=panel.dates[tested], columns=walk.strategies),
        forecast=pd.Series(list(walk.forecasts.values()), index=panel.dates[tested], name="world"),
        weights=pd.DataFrame(np.array(list(walk.targets.values())), panel.dates[list(walk.targets)], holdings),
        turnover=pd.Series(walk.traded / 2 * panel.frequency.per_year / len(tested), index=walk.strategies),
        periods_per_year=panel.frequency.per_year,
        description=(
            f"Held from {labels[tested[0]]} to {labels[tested[-1]]}, rebuilt every {interval} from the previous "
            f"{count(walk.windows.window, period)}, at {1e4 * walk.cost:g} basis points a trade; "
            f"{walk.limits.describe()}."
        ),
        warnings=tuple(hindsight(panel, _allowed_industries(walk))),
        notes=tuple(_notes(walk)),
    )


def _allowed_industries(walk: Walk) -> BoolArray:
    """True for each industry that some country may hold, however the exclusions were written."""
    allowed = np.ones(len(walk.windows.values), dtype=bool)
    for limit in walk.applied:
        if limit.kind == "exclusion":
            allowed &= limit.part_of < 0
    return np.asarray(allowed.reshape(walk.panel.shape[:2]).any(axis=0))


def _notes(walk: Walk) -> Iterator[str]:
    period = walk.panel.frequency.period
    possible = len(walk.panel.dates) - walk.windows.window
    if len(walk.returns) < possible:
        cause = "too few holdings were eligible for the limits to hold" if walk.clashes else "nothing could be held"
        yield f"{possible - len(walk.returns):,} of {count(possible, period)} were not tested: {cause}."
    yield from stale_notes(walk.panel, walk.windows.stale)
    if walk.overstepped:
        yield (
            f"At {count(len(walk.overstepped), 'rebalancing')}, the other limits or a holding that "
            "was no longer eligible forced a portfolio over the turnover limit. It traded as little as it could."
        )
    if walk.stand_ins:
        yield (
            f"{count(walk.stand_ins, 'return')} went missing while held. The mean of the country's other "
            f"industries that {period}, or else of all holdings, was booked instead."
        )
    if min(returns.min() for returns in walk.returns.values()) <= -1:
        yield "A portfolio lost all its capital. Its growth ends there; its volatility runs on."
