"""The real yfinance, on a session whose every request gets a canned reply from the stand-in."""

import numpy as np
import pandas as pd
import pytest
import yfinance

from matcorr_core.errors import InputError
from matcorr_core.sources.downloads.job import Options
from matcorr_core.sources.downloads.outcome import DownloadError
from matcorr_core.sources.downloads.yahoo.portfolios import SURVIVORSHIP, download_tickers, download_yahoo
from tests.sources.downloads import stand_in
from tests.sources.downloads.fixtures import age_the_cache
from tests.sources.downloads.yahoo_replies import DAYS, FIRST_YEAR, TODAY, Stock

MONTHS = pd.date_range(f"{FIRST_YEAR}-01-31", TODAY.replace(day=1), freq="ME")


def download(*tickers, industry=None, **options):
    """Each ticker is an industry of its own, unless one is named for all."""
    stocks = [{"ticker": ticker, "country": "Somewhere", "industry": industry or ticker} for ticker in tickers]
    return download_tickers(stocks, first_year=FIRST_YEAR, options=Options(**options))


def monthly_returns(daily):
    """The slow way: each finished month's last value over that of the month before."""
    ends = [daily[:month].iloc[-1] for month in [MONTHS[0] - pd.offsets.MonthEnd(1), *MONTHS]]
    return np.array(ends[1:]) / ends[:-1] - 1


def reasons(result):
    return {failure.item: failure.reason for failure in result.failures}


def test_dollars_euros_pence_and_yen_become_dollar_returns_of_finished_months(server):
    stocks, rates = server.yahoo.stocks, server.yahoo.rates
    panel = download("XOM", "SAP.DE", "BP.L", "7203.T").panel
    in_dollars = [
        stocks["XOM"].closes,
        stocks["SAP.DE"].closes / rates["EUR=X"],
        stocks["BP.L"].closes / 100 / rates["GBP=X"],
        stocks["7203.T"].closes / rates["JPY=X"],
    ]
    assert panel.dates.equals(MONTHS)
    np.testing.assert_allclose(panel.values[0], [monthly_returns(prices) for prices in in_dollars], atol=1e-9)
    assert SURVIVORSHIP in panel.notes
    assert not any("repaired" in note for note in panel.notes)


def test_stocks_of_one_industry_count_equally(server):
    server.yahoo.add(Stock("CVX", size=1e12))
    each = [monthly_returns(server.yahoo.stocks[ticker].closes) for ticker in ("XOM", "CVX")]
    np.testing.assert_allclose(download("XOM", "CVX", industry="Oil").panel.values[0, 0], np.mean(each, 0), atol=1e-9)


def test_a_dividend_is_no_loss(server):
    stock, day = server.yahoo.stocks["XOM"], DAYS[200]
    with_dividend = monthly_returns(stock.closes)
    stock.dividends[day] = 0.02 * stock.closes[DAYS[199]]
    stock.closes[day:] *= 0.98
    np.testing.assert_allclose(download("XOM").panel.values[0, 0], with_dividend, atol=1e-9)


def test_a_switch_between_pounds_and_pence_is_repaired_and_noted(server):
    stock = server.yahoo.stocks["BP.L"]
    true = monthly_returns(stock.closes / server.yahoo.rates["GBP=X"])
    stock.closes[: DAYS[200]] /= 100
    panel = download("BP.L").panel
    np.testing.assert_allclose(panel.values[0, 0], true, atol=1e-9)
    assert any("repaired" in note and "BP.L" in note for note in panel.notes)


@pytest.mark.parametrize("reply", [None, stand_in.SERVER_FAULT, stand_in.EMPTY, stand_in.DROPPED])
def test_a_failed_hourly_request_cancels_no_other_repair_and_is_noted(server, reply):
    stock = server.yahoo.stocks["XOM"]
    true = monthly_returns(stock.closes)
    stock.splits[DAYS[200]] = 2
    stock.closes[stock.closes[MONTHS[-2] :].index[5]] = 0
    if reply:
        server.fail("interval=1h", reply)
    panel = download("XOM").panel
    np.testing.assert_allclose(panel.values[0, 0], true, atol=1e-9)
    assert any("no hourly prices for XOM" in note for note in panel.notes)


def test_a_rate_limit_on_hourly_prices_is_a_listed_failure(server):
    stock = server.yahoo.stocks["BP.L"]
    stock.closes[stock.closes[MONTHS[-2] :].index[5]] = 0
    server.fail("interval=1h", stand_in.RATE_LIMIT)
    assert "HTTP 429" in reasons(download("XOM", "BP.L"))["BP.L"]


def test_one_false_close_of_a_currency_moves_no_stock(server):
    stocks, rate = [Stock("2330.TW"), Stock("2881.TW")], server.yahoo.rates["TWD=X"]
    server.yahoo.add(*stocks)
    day = rate[: MONTHS[11]].index[-1]
    server.yahoo.false_closes["TWD=X"][day] = 3.67
    panel = download("2330.TW", "2881.TW").panel
    np.testing.assert_allclose(panel.values[0], [monthly_returns(stock.closes / rate) for stock in stocks], atol=1e-9)
    assert any(f"3.67 on {day:%Y-%m-%d}" in note for note in panel.notes)


@pytest.mark.parametrize("factor", [3, 0.12])
def test_both_halves_of_a_spike_in_a_price_are_left_out(server, factor):
    closes = server.yahoo.stocks["XOM"].closes
    closes[closes[: MONTHS[5]].index[-1]] *= factor
    panel = download("XOM", "SAP.DE").panel
    assert np.flatnonzero(np.isnan(panel.values[0, 0])).tolist() == [5, 6]
    assert any("Suspect values were left out" in note for note in panel.notes)


def test_no_return_spans_a_suspension_or_precedes_the_exchange_rate(server):
    stock, rates = server.yahoo.stocks["XOM"], server.yahoo.rates
    stock.closes = stock.closes[stock.closes.index.to_period("M") != MONTHS[8].to_period("M")]
    rates["EUR=X"] = rates["EUR=X"][MONTHS[2].replace(day=10) :]
    panel = download("XOM", "SAP.DE").panel
    assert [np.flatnonzero(np.isnan(row)).tolist() for row in panel.values[0]] == [[8, 9], [0, 1, 2]]
    assert "Months without an exchange rate were left out for SAP.DE." in panel.notes


def test_unknown_tickers_are_listed_and_do_not_stop_the_rest(waits):
    result = download("GONE", "SAP GY", "GONE2", "GONE3", "GONE4", "XOM")
    assert result.panel.industries == ("XOM",)
    assert "misspelt, delisted" in reasons(result)["GONE4"]
    assert "not how Yahoo spells" in reasons(result)["SAP GY"]
    assert waits == []


def test_a_stock_is_never_left_in_its_own_currency(server):
    del server.yahoo.rates["EUR=X"]
    result = download("XOM", "SAP.DE")
    assert result.panel.industries == ("XOM",)
    assert list(reasons(result)) == ["The exchange rate of EUR", "SAP.DE"]


@pytest.mark.parametrize(
    ("reply", "reason"),
    [
        (stand_in.RATE_LIMIT, "HTTP 429"),
        (stand_in.SERVER_FAULT, "HTTP 503"),
        (stand_in.WEB_PAGE, "web page"),
        (stand_in.EMPTY, "empty"),
        (stand_in.HALF_A_FILE, "could not read the reply"),
        (stand_in.DROPPED, "cut off"),
    ],
)
def test_a_bad_reply_is_named_and_a_second_run_fetches_only_that(server, reply, reason):
    server.yahoo.add(Stock("CVX"))
    server.fail("chart/CVX", reply)
    assert reason in reasons(download("XOM", "CVX"))["CVX"]
    server.recover()
    assert download("XOM", "CVX").panel.industries == ("XOM", "CVX")
    assert server.count("XOM") == 0


@pytest.mark.parametrize("reply", [stand_in.RATE_LIMIT, stand_in.SERVER_FAULT])
def test_it_backs_off_where_yfinance_does_not(server, waits, reply):
    server.fail("chart/XOM?period1", reply, times=4)  # yfinance itself asks twice a try.
    assert download("XOM").failures == ()
    assert waits == [1, 2]


def test_no_network_is_not_mistaken_for_an_unknown_ticker(unplug, waits):
    online = download("XOM", "SAP.DE").panel
    age_the_cache()
    unplug()
    with pytest.raises(DownloadError, match="Yahoo Finance cannot be reached") as caught:
        download("XOM", "SAP.DE")
    assert waits == []
    assert all(failure.has_saved_copy for failure in caught.value.failures)
    np.testing.assert_array_equal(download("XOM", "SAP.DE", cache="offline").panel.values, online.values)


def test_yfinance_keeps_its_settings_and_never_opens_its_usual_cookie_file():
    download("XOM")
    assert yfinance.config.debug.hide_exceptions
    assert "matcorr-yfinance-" in yfinance.cache._CookieDBManager.get_location()


def test_from_countries_to_sector_portfolios(server):
    server.yahoo.add(Stock("CVX", size=1e9), Stock("MSFT", "Technology"))
    shares = []
    options = Options(progress=lambda share, step: shares.append(share))
    panel = download_yahoo(["USA", "Germany"], per_sector=1, first_year=FIRST_YEAR, options=options).panel
    assert (panel.countries, panel.industries) == (("United States", "Germany"), ("Energy", "Technology"))
    np.testing.assert_allclose(panel.values[0, 0], monthly_returns(server.yahoo.stocks["XOM"].closes), atol=1e-9)
    assert np.isnan(panel.values[1, 0]).all()
    assert shares == sorted(shares)


@pytest.mark.parametrize(
    ("countries", "per_sector", "message"),
    [
        (["Peru"], 3, "No stock exchange is known for Peru"),
        (["USA"], 0, "cannot hold 0"),
        (["China"], 1, "no domestic"),
    ],
)
def test_choices_that_can_give_nothing(countries, per_sector, message):
    with pytest.raises(InputError, match=message):
        download_yahoo(countries, per_sector=per_sector)
