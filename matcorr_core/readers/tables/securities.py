"""What CRSP and Compustat say of a stock beside its price or return: splits, dividends, delisting, market value."""

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.panel.countries import plain_key
from matcorr_core.readers.cells.numbers import read_numbers
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.tables.histories import Histories
from matcorr_core.readers.tables.roles import Layout
from matcorr_core.text import count

#: CRSP writes a letter or one of these numbers where a stock has no return.
_CRSP_GAPS = (*"ABCDEPST", "-55", "-66", "-77", "-88", "-99", "-55.0", "-66.0", "-77.0", "-88.0", "-99.0")
#: Prices as they were quoted. CRSP marks one between bid and ask with a minus.
_RAW_PRICES = ("prc", "mthprc", "dlyprc", "prccd", "prccm")


def gap_codes(layout: Layout, field: str) -> tuple[str, ...]:
    """The texts that stand for a gap in this column, besides the usual ones."""
    return _CRSP_GAPS if plain_key(field) in ("ret", "retx") and "ticker" in layout.roles else ()


def shareholder_values(
    values: FloatArray, field: str, histories: Histories, layout: Layout, report: FileReport
) -> FloatArray:
    """Raw prices as total-return levels, and returns with what was won or lost on delisting."""
    if plain_key(field) in _RAW_PRICES:
        return _adjusted(np.abs(values), field, histories, layout, report)
    if plain_key(field) not in ("ret", "retx") or "delisting return" not in layout.roles:
        return values
    column = layout.roles["delisting return"]
    delisting = _numbers(column, histories, report, _CRSP_GAPS)
    is_delisted = ~np.isnan(delisting)
    if is_delisted.any():
        report.note(f"{count(int(is_delisted.sum()), 'delisting return')} in {layout.name(column)} counted.")
    return np.where(is_delisted, (1 + np.nan_to_num(values)) * (1 + delisting) - 1, values)


def market_values(histories: Histories, layout: Layout, report: FileReport) -> FloatArray | None:
    """Market values, or shares times price; None if the table has neither."""
    if "weight" in layout.roles:
        values = _numbers(layout.roles["weight"], histories, report)
        negative = int((values < 0).sum())
        if negative:
            report.note(f"Negative market values, in {count(negative, 'row')}, were read as missing.")
        return np.where(values < 0, np.nan, values)
    price = layout.named(*_RAW_PRICES, "price", "close")
    if "shares" not in layout.roles or price is None or histories.options.weight_column is not None:
        return None
    shares = layout.roles["shares"]
    layout.roles["price"] = price
    report.note(f"Market values are {layout.header[shares]} times {layout.header[price]}.")
    values = np.abs(_numbers(shares, histories, report) * _numbers(price, histories, report))
    return values / _factor("quotation unit", histories, layout, report)


def _adjusted(prices: FloatArray, field: str, histories: Histories, layout: Layout, report: FileReport) -> FloatArray:
    if "split factor" not in layout.roles:
        report.note(f"{field} is not adjusted, so a split reads as a loss. Export returns, or the adjustment factor.")
    operations = {"quotation unit": "/", "split factor": "/", "dividend factor": "×"}
    steps = [f"{sign} {layout.name(layout.roles[role])}" for role, sign in operations.items() if role in layout.roles]
    if steps:
        dividends = "" if "dividend factor" in layout.roles else " Dividends are not in it."
        report.note(f"Each stock's level is {field} {' '.join(steps)}.{dividends}")
    units, splits, dividends_since = (_factor(role, histories, layout, report) for role in operations)
    return prices / units / splits * dividends_since


def _factor(role: str, histories: Histories, layout: Layout, report: FileReport) -> FloatArray | float:
    """A cumulative factor by row. It stays as it was where a row has none, and is 1 for a stock that never has."""
    if role not in layout.roles:
        return 1.0
    factors = _numbers(layout.roles[role], histories, report)
    order: IntArray = np.lexsort((histories.days[histories.table.date_columns[0]], histories.series))
    in_order = pd.Series(np.where(factors > 0, factors, np.nan)[order])
    stocks = histories.series[order]
    factors[order] = in_order.groupby(stocks).ffill().groupby(stocks).bfill().fillna(1.0)
    return factors


def _numbers(column: int, histories: Histories, report: FileReport, gaps: tuple[str, ...] = ()) -> FloatArray:
    table = histories.table
    return read_numbers(table.grid, table.grid.positions(table.rows, [column]), histories.options, report, gaps).values
