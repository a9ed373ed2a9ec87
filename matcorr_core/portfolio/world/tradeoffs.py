"""What each limit costs in volatility, and what each further bit of trading buys."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from matcorr_core.portfolio.world.clashes import least_trading
from matcorr_core.portfolio.world.forecast import Estimates, Solution
from matcorr_core.portfolio.world.limits import Limit, turnover_limit
from matcorr_core.portfolio.world.mandate import Mandate
from matcorr_core.text import count, level_text, listing

#: A general limit that binds in no more places than this also gets a row for each.
_MOST_SINGLED_OUT = 6
_TURNOVERS = (0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1.0, 1.5)
#: Lifting a limit that moves no weight by more than this changes nothing.
_UNMOVED = 1e-7


def limit_costs(
    estimates: Estimates, mandate: Mandate, solution: Solution, optimum: Solution, holding_names: Sequence[str]
) -> pd.DataFrame:
    """A row for each limit that binds. Its cost is how far the forecast falls when that limit alone is lifted.

    The forecast is held out, so a limit that guards against noise in the estimate has a negative cost.
    """
    rows = []
    for limit, label, where, lifted in _binding(mandate, solution, holding_names):
        free = optimum if limit.kind == "turnover" else estimates.solve(lifted.free_to_trade, near=optimum)
        without = estimates.solve(lifted, free, near=solution)
        # What is excluded is at its limit even where none of it would be bought.
        if limit.kind != "exclusion" or np.abs(without.weights - solution.weights).max() > _UNMOVED:
            cost = solution.volatility - without.volatility
            rows.append((label[0].upper() + label[1:], where, without.volatility, cost))
    return pd.DataFrame(rows, columns=["limit", "where", "volatility_without", "cost"])


def turnover_curve(estimates: Estimates, mandate: Mandate, solution: Solution, optimum: Solution) -> pd.DataFrame:
    """The forecast from the least trading that meets the other limits to all that the optimum needs."""
    if mandate.held is None:
        return pd.DataFrame(columns=["turnover", "volatility"], dtype=float)
    most = mandate.turnover(optimum.weights)
    tightest = least_trading(mandate).turnover_limit
    least = most if tightest is None else tightest.value
    points = {most: optimum.volatility, mandate.turnover(solution.weights): solution.volatility}
    for turnover in (least, *_TURNOVERS):
        if least <= turnover < most and not np.isclose(turnover, list(points), atol=1e-4).any():
            limited = mandate.changed(mandate.turnover_limit, turnover_limit(turnover))
            points[turnover] = estimates.solve(limited, optimum).volatility
    return pd.DataFrame(sorted(points.items()), columns=["turnover", "volatility"])


def _binding(
    mandate: Mandate, solution: Solution, holding_names: Sequence[str]
) -> Iterator[tuple[Limit, str, str, Mandate]]:
    """Each limit that binds, its label, where it binds, and the mandate without it."""
    for limit in mandate.limits:
        if limit.kind == "turnover":
            if mandate.is_out_of_turnover(solution.weights):
                yield limit, limit.label, "All trades", mandate.changed(limit)
            continue
        parts = mandate.parts_at(limit, solution.weights)
        if not len(parts):
            continue
        names = [(limit.parts or holding_names)[part] for part in parts]
        where = listing(names, 12) if limit.parts or len(names) <= 3 else count(len(names), "holding")
        yield limit, limit.label, where, mandate.changed(limit)
        if limit.is_general and limit.parts and 1 < len(parts) <= _MOST_SINGLED_OUT:
            for part, name in zip(parts, names, strict=True):
                yield limit, _single_label(limit, name), name, mandate.changed(limit, limit.without_part(part))


def _single_label(limit: Limit, name: str) -> str:
    return f"{'the cap on' if limit.kind == 'cap' else 'the floor under'} {name} alone ({level_text(limit.value)})"
