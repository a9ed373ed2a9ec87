"""Would the minimum-variance portfolios have worked?"""

import warnings
from collections.abc import Callable, Iterable
from numbers import Integral, Real

import numpy as np
import pandas as pd

from matcorr_core.arrays import IntArray
from matcorr_core.errors import InputError, MatcorrWarning
from matcorr_core.panel import Panel, PanelLike, as_panel
from matcorr_core.panel.validation import require_size, scale_caveat
from matcorr_core.portfolio.backtest import notes
from matcorr_core.portfolio.backtest.result import BacktestResult
from matcorr_core.portfolio.backtest.walk import MIXED, Rules, walk_forward
from matcorr_core.portfolio.covariance.estimators import STRATEGIES
from matcorr_core.portfolio.covariance.evidence import require_pooled_share
from matcorr_core.portfolio.covariance.stale import known_stale_from, stale_notes
from matcorr_core.portfolio.optimise.conditioning import NearSingularWarning
from matcorr_core.portfolio.optimise.limits import Limits, not_excluded
from matcorr_core.text import count

#: No trade costs less than this many basis points, so such a number was meant as a fraction.
_LEAST_COST = 0.05
SHORTEST_WINDOW = 6


def backtest_gmv(
    panel: PanelLike,
    window: int = 36,
    *,
    rebalance_every: int = 1,
    cost_bps: float = 0.0,
    long_only: bool = False,
    max_weight: float | None = None,
    min_weight: float = 0.0,
    excluded: Iterable[str] = (),
    pooled_share: float = 0.5,
    learn_blend: bool = False,
    progress: Callable[[float], object] | None = None,
) -> BacktestResult:
    """Hold five portfolios of each country's industries, each rebuilt from the last ``window`` periods alone.

    "equal" weights the industries equally. The others minimise variance under the country's "sample" or
    "ledoit_wolf" covariance; under "pooled", its own volatilities with its group's whitened correlations; and
    under "blended", a mix of pooled and sample. Countries in no group are pooled with one another. The design is
    the rolling window of [1]_.

    An industry is eligible if it has returns for two thirds of the window, the latest among them. Gaps, short
    histories and stale returns are treated as in `estimate_covariance`, from what could be known at the time. All five
    portfolios of a country are judged on the same periods.

    Parameters
    ----------
    panel : Panel, DataFrame of dates by industries, or array shaped (countries, industries, periods)
        Decimal returns. Periods without dates are annualised as months.
    window, rebalance_every : int
        In periods. Weights drift with returns between rebalancings.
    cost_bps : float
        Basis points charged on every purchase and sale after the first: 10 is 0.1%.
    long_only, max_weight, min_weight, excluded
        As in `gmv_weights`. Equal weights ignore ``min_weight``.
    pooled_share : float
        The pooled covariance's share of the blended one.
    learn_blend : bool
        Once there are 12 periods of results, let "blended" hold the mix of the other four portfolios that has
        varied least so far in the country's group.
    progress : callable, optional
        Called with the share of the work that is done.

    Returns
    -------
    BacktestResult

    Raises
    ------
    InputError
        If the returns are not decimals, the window does not fit them, or no country can meet the limits.

    Warns
    -----
    MatcorrWarning
        If the window is too short for the industries, or what may be held was chosen with hindsight.

    References
    ----------
    .. [1] DeMiguel, V., Garlappi, L. and Uppal, R. (2009). Optimal versus naive diversification: how inefficient is
       the 1/N portfolio strategy? Review of Financial Studies 22, 1915-1953.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> returns = np.random.default_rng(0).normal(0, [[0.02], [0.04], [0.08]], size=(2, 3, 96))
    >>> result = mc.backtest_gmv(returns, window=36, long_only=True, cost_bps=10)
    >>> result.volatility.mean()[["equal", "blended"]].round(2).to_dict()
    {'equal': 0.11, 'blended': 0.07}
    """
    data = as_panel(panel, "the data")
    caveat = scale_caveat(data)
    if caveat:
        raise InputError(caveat)
    _require_window(data, window)
    require_trading_terms(rebalance_every, cost_bps)
    require_pooled_share(pooled_share)
    limits, allowed = Limits(long_only, max_weight, min_weight), not_excluded(data.industries, excluded)
    limits.require_reachable(int(allowed.sum()))
    rules = Rules(window, rebalance_every, cost_bps / 1e4, limits, allowed, _pools(data), pooled_share, learn_blend)
    stale_from = known_stale_from(data)
    ledger, decisions = walk_forward(data.values, stale_from, rules, progress)

    judged = (~np.isnan(ledger.returns[:, 0])).sum(axis=1)
    if judged.max() < 2:
        most = max(int(decision.candidates.max()) for decision in decisions)
        if most >= 2:
            limits.require_reachable(most, "the country that has the most")
        raise InputError(f"No country has {notes.requirement(data, rules)}. Shorten the window or load fuller data.")
    ledger.returns[judged < 2] = np.nan

    caveats: dict[str, type[Warning]] = dict.fromkeys(notes.near_singular(data, rules, decisions), NearSingularWarning)
    caveats |= dict.fromkeys(notes.hindsight(data, allowed), MatcorrWarning)
    if 0 < cost_bps < _LEAST_COST:
        caveats[f"The cost is {cost_bps:g} basis points, next to nothing. For 0.1% a trade, give 10."] = MatcorrWarning
    for caveat, category in caveats.items():
        warnings.warn(caveat, category, stacklevel=2)

    stale = (stale_from < len(data.dates)) & allowed[:, None]
    countries = pd.Index(data.countries, name="country")
    columns = pd.MultiIndex.from_product([countries, STRATEGIES], names=["country", "strategy"])
    returns = pd.DataFrame(ledger.returns.reshape(len(columns), -1).T, index=data.dates, columns=columns)
    years = np.where(judged < 2, np.nan, judged / data.frequency.per_year)
    return BacktestResult(
        returns=returns.iloc[window:],
        turnover=pd.DataFrame(ledger.traded / 2 / years[:, None], index=countries, columns=list(STRATEGIES)),
        learned_mix=pd.DataFrame(decisions[-1].mixes, index=countries, columns=list(MIXED)).dropna(),
        periods_per_year=data.frequency.per_year,
        description=notes.description(data, rules),
        warnings=tuple(caveats),
        notes=(*caveats, *stale_notes(data, stale), *notes.changes(data, rules, ledger, decisions)),
        _targets=np.array([decision.targets for decision in decisions]),
        _rebalancing_dates=data.dates[[decision.period for decision in decisions]],
        _industries=data.industries,
    )


def _require_window(panel: Panel, window: int) -> None:
    periods, period = len(panel.dates), panel.frequency.period
    require_size(panel, periods=SHORTEST_WINDOW + 2)
    if not isinstance(window, Integral) or not SHORTEST_WINDOW <= window <= periods - 2:
        raise InputError(
            f"A window of {window} does not fit {count(periods, period)}: at least 2 must be left to test on. "
            f"Choose a whole number from {SHORTEST_WINDOW} to {periods - 2:,}, or load a longer history."
        )


def require_trading_terms(rebalance_every: int, cost_bps: float) -> None:
    """Refuse an interval between trades, or a cost, that cannot be."""
    if not isinstance(rebalance_every, Integral) or rebalance_every < 1:
        raise InputError(f"The rebalancing interval is {rebalance_every}. Choose a whole number of periods from 1.")
    if not isinstance(cost_bps, Real) or not 0 <= cost_bps < 1e4:
        raise InputError(f"The trading cost is {cost_bps} basis points. Choose one from 0 up, such as 10 for 0.1%.")


def _pools(panel: Panel) -> IntArray:
    """Each country's group, as a number. The countries in no group share one."""
    groups = [panel.group_of.get(country) for country in panel.countries]
    distinct = list(dict.fromkeys(groups))
    return np.array([distinct.index(group) for group in groups])
