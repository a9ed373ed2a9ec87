"""Would the minimum-variance portfolios have worked?"""

import warnings
from collections.abc import Callable, Iterable, Iterator
from numbers import Integral

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from matcorr_core.arrays import IntArray
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel, PanelLike, as_panel
from matcorr_core.panel.validation import require_size
from matcorr_core.portfolio.backtest.ledger import Ledger
from matcorr_core.portfolio.backtest.result import BacktestResult
from matcorr_core.portfolio.backtest.walk import Decision, Rules, walk_forward
from matcorr_core.portfolio.covariance.conditioning import WILD_EXPOSURE, NearSingularWarning
from matcorr_core.portfolio.covariance.covariances import LABELS, STRATEGIES
from matcorr_core.portfolio.optimise.limits import Limits, not_excluded
from matcorr_core.text import count, listing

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
    under "blended", a mix of pooled and sample. Countries in no group are pooled with one another.

    An industry is eligible if it has returns for two thirds of the window, the latest among them. No gap is filled
    to estimate anything, and all five portfolios of a country are judged on the same periods.

    Parameters
    ----------
    panel : Panel or array shaped (countries, industries, periods)
        Decimal returns. Periods without dates are annualised as months.
    window, rebalance_every : int
        In periods. Weights drift with returns between rebalancings.
    cost_bps : float
        Basis points charged on every purchase and sale after the first.
    long_only, max_weight, min_weight, excluded
        As in `gmv_weights`. Equal weights ignore ``min_weight``.
    pooled_share : float
        The pooled covariance's share of the blended one.
    learn_blend : bool
        Once there are 12 periods of results, let "blended" hold the mix of the other four portfolios that has
        varied least so far in the country's group.
    progress : callable, optional
        Called with the share of the work that is done.

    Warns
    -----
    NearSingularWarning
        If the window is too short for the industries.
    """
    data = as_panel(panel, "the data")
    _require_schedule(data, window, rebalance_every, cost_bps)
    limits, allowed = Limits(long_only, max_weight, min_weight), not_excluded(data.industries, excluded)
    limits.require_reachable(int(allowed.sum()))
    rules = Rules(window, rebalance_every, cost_bps / 1e4, limits, allowed, _pools(data), pooled_share, learn_blend)
    ledger, decisions = walk_forward(data.values, rules, progress)

    candidates = np.array([decision.candidates for decision in decisions])
    judged = (~np.isnan(ledger.returns[:, 0])).sum(axis=1)
    if judged.max() < 2:
        if candidates.max() >= 2:
            limits.require_reachable(int(candidates.max()), "the country that has the most")
        raise InputError(f"No country has {_requirement(data, rules)}. Shorten the window or load fuller data.")
    ledger.returns[judged < 2] = np.nan
    caveats = tuple(_caveats(data, rules, decisions))
    for caveat in caveats:
        warnings.warn(caveat, NearSingularWarning, stacklevel=2)

    countries = pd.Index(data.countries, name="country")
    years = np.where(judged < 2, np.nan, judged / data.frequency.per_year)
    return BacktestResult(
        returns=pd.DataFrame(
            ledger.returns.reshape(-1, len(data.dates)).T,
            index=data.dates,
            columns=pd.MultiIndex.from_product([countries, STRATEGIES], names=["country", "strategy"]),
        ).iloc[window:],
        turnover=pd.DataFrame(ledger.traded / 2 / years[:, None], index=countries, columns=list(STRATEGIES)),
        learned_mix=pd.DataFrame(decisions[-1].mixes, index=countries, columns=list(STRATEGIES[:-1])).dropna(),
        periods_per_year=data.frequency.per_year,
        description=_description(data, rules),
        warnings=caveats,
        notes=(*caveats, *_notes(data, rules, ledger, decisions)),
        _targets=np.array([decision.targets for decision in decisions]),
        _rebalancing_dates=data.dates[[decision.period for decision in decisions]],
        _industries=data.industries,
    )


def _require_schedule(panel: Panel, window: int, rebalance_every: int, cost_bps: float) -> None:
    periods, period = len(panel.dates), panel.frequency.period
    require_size(panel, periods=SHORTEST_WINDOW + 2)
    if not isinstance(window, Integral) or not SHORTEST_WINDOW <= window <= periods - 2:
        raise InputError(
            f"A window of {window} does not fit {count(periods, period)}: at least 2 must be left to test on. "
            f"Choose a whole number from {SHORTEST_WINDOW} to {periods - 2:,}, or load a longer history."
        )
    if not isinstance(rebalance_every, Integral) or rebalance_every < 1:
        raise InputError(f"The rebalancing interval is {rebalance_every}. Choose a whole number of {period}s from 1.")
    if not 0 <= cost_bps < 1e4:
        raise InputError(f"The trading cost is {cost_bps:g} basis points. Choose one from 0 up, such as 10 for 0.1%.")


def _pools(panel: Panel) -> IntArray:
    number = {country: position for position, members in enumerate(panel.groups.values()) for country in members}
    return np.array([number.get(country, -1) for country in panel.countries])


def _description(panel: Panel, rules: Rules) -> str:
    period, labels = panel.frequency.period, panel.period_labels
    interval = period if rules.rebalance_every == 1 else count(rules.rebalance_every, period)
    return (
        f"Held from {labels[rules.window]} to {labels[-1]}, rebuilt every {interval} from the previous "
        f"{count(rules.window, period)}, at {1e4 * rules.cost:g} basis points a trade; {rules.limits.describe()}."
    )


def _requirement(panel: Panel, rules: Rules) -> str:
    return (
        f"{count(rules.fewest_industries, 'industry')} with returns in {rules.fewest_returns} of the previous "
        f"{count(rules.window, panel.frequency.period)}"
    )


def _caveats(panel: Panel, rules: Rules, decisions: list[Decision]) -> Iterator[str]:
    most = max(int(decision.candidates.max()) for decision in decisions)
    if most >= rules.window:
        yield (
            f"With {count(most, 'industry')} and a window of {count(rules.window, panel.frequency.period)}, the "
            "sample covariance is singular, and its weights fit noise. Lengthen the window or rely on Ledoit-Wolf."
        )
    gross = np.max([np.abs(decision.targets).sum(axis=2).max(axis=0) for decision in decisions], axis=0)
    if wild := [LABELS[name] for name, size in zip(STRATEGIES, gross, strict=True) if size > WILD_EXPOSURE]:
        yield (
            f"Long and short positions reached {gross.max():.0%} of the capital ({listing(wild)}): the covariance was "
            "nearly singular. Hold long only, lengthen the window or rely on another estimate."
        )


def _notes(panel: Panel, rules: Rules, ledger: Ledger, decisions: list[Decision]) -> Iterator[str]:
    def named(chosen: ArrayLike) -> str:
        return listing(panel.countries[position] for position in np.flatnonzero(chosen))

    judged, period = ~np.isnan(ledger.returns[:, 0, rules.window :]), panel.frequency.period
    if never := named(~judged.any(axis=1)):
        yield f"Not tested, for lack of {_requirement(panel, rules)}: {never}."
    if partly := named(judged.any(axis=1) & ~judged.all(axis=1)):
        yield f"Tested on fewer dates, since a portfolio needs {_requirement(panel, rules)}: {partly}."
    if missing := int(ledger.stand_ins.sum()):
        yield (
            f"{count(missing, 'return')} went missing while the industry could be held ({named(ledger.stand_ins)}). "
            f"The mean of the country's other industries that {period} was booked instead."
        )
    if repaired := named(np.any([decision.repaired for decision in decisions], axis=0)):
        yield (
            "At times, gaps left the own or pooled correlations at odds with one another, so they were moved toward "
            f"their mean: {repaired}."
        )
    if ruined := named((ledger.returns <= -1).any(axis=(1, 2))):
        yield f"A portfolio lost all its capital in {ruined}. Its growth ends there; its volatility runs on."
