"""Single stocks as industry portfolios, weighted by the previous December's market value as in the paper."""

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.panel.frequency import MONTHLY, YEARLY
from matcorr_core.readers.observations import Observations, series_key
from matcorr_core.readers.returns.periods import period_numbers
from matcorr_core.text import count

#: The notes on how stocks were weighted. Saved studies hold these words, and an update looks for them.
BY_VALUE = "Stocks are weighted by their market value in the previous December."
EQUALLY = "Each industry's return is the equally weighted mean of its stocks."


def december_values(observations: Observations, returns: Observations) -> FloatArray:
    """For each return, its stock's last market value in the December before; NaN where there is none."""
    numbers = {series_key(label): number for number, label in enumerate(returns.labels)}

    def keyed(part: Observations) -> pd.DataFrame:
        stocks = np.array([numbers.get(series_key(label), -1) for label in part.labels])[part["label"]]
        return pd.DataFrame({"stock": stocks, "year": period_numbers(part["day"], YEARLY)})

    is_december = period_numbers(observations["day"], MONTHLY) % 12 == 11
    december = observations.take(is_december & (observations["weight"] > 0))
    known = keyed(december).assign(day=december["day"], weight=december["weight"])
    known = known.assign(year=known["year"] + 1).sort_values("day").drop_duplicates(["stock", "year"], keep="last")
    return keyed(returns).merge(known, how="left", on=["stock", "year"])["weight"].to_numpy()


def portfolio_returns(
    cells: IntArray, returns: FloatArray, weights: FloatArray | None, notes: list[str]
) -> tuple[IntArray, FloatArray]:
    """The distinct ``cells`` and the weighted mean return in each, sum(w r) / sum(w).

    A stock without a weight is left out where others have one. Where none has, all count equally.
    """
    numbers, distinct_cells = pd.factorize(cells)
    if len(distinct_cells) == len(cells):
        return cells, returns
    if weights is None:
        weights = np.ones(len(returns))
        notes.append(EQUALLY)
    else:
        has_weight = ~np.isnan(weights)
        is_weighted = np.bincount(numbers, has_weight) > 0
        weights = np.where(is_weighted[numbers], np.nan_to_num(weights), 1.0)
        notes.append(BY_VALUE)
        equal = int((~is_weighted).sum())
        if equal:
            notes.append(f"For {count(equal, 'industry return')} no stock had that value, so all count equally.")
        dropped = int((weights == 0).sum())
        if dropped:
            notes.append(f"Left out {count(dropped, 'stock return')} without that value.")
    return distinct_cells, np.bincount(numbers, weights * returns) / np.bincount(numbers, weights)
