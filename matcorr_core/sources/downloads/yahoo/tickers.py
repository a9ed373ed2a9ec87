"""The user's own table of tickers."""

import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.readers import read_text_table
from matcorr_core.readers.formats.files import Source
from matcorr_core.text import listing

MOST_TICKERS = 5000
TEMPLATE = """ticker,country,industry
SAP.DE,Germany,Technology
ALV.DE,Germany,Financials
SGE.L,United Kingdom,Technology
HSBA.L,United Kingdom,Financials
"""
_COLUMNS = ["ticker", "country", "industry"]


def read_tickers(source: Source) -> pd.DataFrame:
    """Columns ticker, country, industry and perhaps group, from a file in any format that `read_panel` takes."""
    stocks = read_text_table(source, _COLUMNS)
    if not 1 <= len(stocks) <= MOST_TICKERS:
        raise InputError(f"The table of tickers has {len(stocks):,} rows. Give it from 1 to {MOST_TICKERS:,}.")
    for column in _COLUMNS:
        if rows := stocks.index[stocks[column] == ""].tolist():
            raise InputError(f"The table of tickers has no {column} in row {listing(rows)}. Fill it in.")
    stocks = stocks.assign(ticker=stocks["ticker"].str.upper())
    if repeated := stocks.loc[stocks["ticker"].duplicated(), "ticker"].unique().tolist():
        raise InputError(f"The table of tickers lists {listing(repeated)} more than once. Keep one row a stock.")
    return stocks
