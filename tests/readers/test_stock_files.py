"""Compustat and CRSP files, against the true returns from which they are made."""

import numpy as np
import pandas as pd
import pytest

from matcorr_core.errors import InputError
from matcorr_core.readers import read_panel
from tests.readers.helpers import has_note
from tests.readers.made_up import csv_file, prices, returns_of

#: Three stocks' total-return levels, from a December on.
LEVELS = prices(["a", "b", "c"])
SHARES = np.array([100, 300, 50])
DIVIDENDS = 1.003 ** np.arange(len(LEVELS))
QUOTES = LEVELS.div(DIVIDENDS, axis=0)


def industry_returns(returns=None):
    returns = returns_of(LEVELS) if returns is None else returns
    december = (QUOTES * SHARES).to_numpy()[np.arange(len(LEVELS) - 1) // 12 * 12].T
    return np.nansum(december * returns, axis=0) / (december * np.isfinite(returns)).sum(axis=0)


def compustat(keys=((1, "01W"), (2, "01W"), (3, "01W"))):
    """The first stock splits two for one after 17 months."""
    stocks = []
    for (gvkey, iid), name, shares in zip(keys, LEVELS, SHARES, strict=True):
        split = np.where((np.arange(len(LEVELS)) < 18) & (name == "a"), 2.0, 1.0)
        columns = {"gvkey": 100000 + gvkey, "iid": iid, "datadate": LEVELS.index.strftime("%Y%m%d"), "curcdd": "EUR"}
        numbers = {
            "ajexdi": split,
            "cshoc": shares / split,
            "prccd": QUOTES[name].to_numpy() * split,
            "trfd": DIVIDENDS,
        }
        stocks.append(pd.DataFrame(columns | numbers | {"loc": "DEU", "gsector": 20}))
    return pd.concat(stocks, ignore_index=True)


def crsp():
    stocks = [
        pd.DataFrame({"PERMNO": 10000 + at, "SICCD": 2834, "PRC": QUOTES[name], "RET": LEVELS[name].pct_change()})
        for at, name in enumerate(LEVELS)
    ]
    return pd.concat(stocks).assign(SHROUT=np.repeat(SHARES, len(LEVELS))).reset_index()


def read(frame):
    return read_panel(csv_file(frame, index=False))


MONTHLY_NAMES = {"prccd": "prccm", "ajexdi": "ajexm", "trfd": "trfm", "cshoc": "cshom"}


@pytest.mark.parametrize("names", [{}, MONTHLY_NAMES])
def test_a_split_is_no_loss_and_dividends_count(names):
    panel = read(compustat().rename(columns=names))
    assert panel.industries == ("Industrials",)
    np.testing.assert_allclose(panel.values[0, 0], industry_returns())


def test_a_second_issue_is_a_stock_of_its_own():
    panel = read(compustat([(1, "01W"), (2, "01W"), (2, "02W")]))
    assert panel.countries == ("Germany",)
    np.testing.assert_allclose(panel.values[0, 0], industry_returns())


def test_prices_without_their_factor_are_warned_of():
    assert has_note(read(compustat().drop(columns="ajexdi")), "a split reads as a loss")


def test_no_return_spans_a_change_of_currency():
    frame = compustat()
    frame.loc[frame.index[-2:], ["curcdd", "prccd"]] = ["PLN", 4.0]
    expected = returns_of(LEVELS).copy()
    expected[2, -2:] = np.nan, 0.003
    np.testing.assert_allclose(read(frame).values[0, 0], industry_returns(expected))


@pytest.mark.parametrize(("last_return", "code"), [(0.1, 2834), (np.nan, 2834), (np.nan, 0)])
def test_a_delisting_return_counts(last_return, code):
    frame = crsp().assign(DLRET="")
    frame.loc[frame.index[-1], ["RET", "DLRET", "SICCD"]] = [last_return, "-0.8", code]
    frame.loc[3, "DLRET"] = "A"
    expected = returns_of(LEVELS).copy()
    expected[2, -1] = (1 + np.nan_to_num(last_return)) * 0.2 - 1
    np.testing.assert_allclose(read(frame).values[0, 0], industry_returns(expected))


def test_the_newer_crsp_format_is_weighted_by_value():
    frame = crsp().rename(columns={"Date": "MthCalDt", "PRC": "MthPrc", "RET": "MthRet", "SHROUT": "ShrOut"})
    with_cap = frame.assign(DlyCap=frame["MthPrc"] * frame["ShrOut"]).drop(columns=["MthPrc", "ShrOut"])
    for table in (frame, with_cap):
        np.testing.assert_allclose(read(table).values[0, 0], industry_returns())


def test_a_stocks_number_is_no_date_beside_dates_that_are_numbers():
    frame = crsp()
    frame.insert(1, "date", (frame.pop("Date") - pd.Timestamp("1899-12-30")).dt.days)
    np.testing.assert_allclose(read(frame).values[0, 0], industry_returns())


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_delisting_return_beyond_any_number_is_refused():
    frame = crsp().assign(DLRET=np.nan)
    frame.loc[5, ["RET", "DLRET"]] = [1.0, 1e308]
    with pytest.raises(InputError, match="line 7.*too large"):
        read(frame)
