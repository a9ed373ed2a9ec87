import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matcorr_core.sources.downloads.yahoo.rates import monthly_rates

DAYS = pd.bdate_range("2014-09-01", "2015-04-15")
MONTHS = pd.date_range("2014-09-30", "2015-03-31", freq="ME")


def true_closes(volatility=0.004):
    return pd.Series(31 * np.exp(np.random.default_rng(0).normal(0, volatility, len(DAYS)).cumsum()), DAYS)


def as_yahoo_quotes(closes):
    """Both the open and the "close" of a day are the real close of the day before."""
    opens = closes.shift().bfill()
    return pd.DataFrame({"open": opens, "close": opens})


def rates(quotes):
    days = dict(zip(quotes.index.strftime("%Y-%m-%d"), quotes.to_numpy().tolist(), strict=True))
    return monthly_rates("TWD", days, until="2015-04-01")


def month_ends(closes):
    return [closes[:month].iloc[-1] for month in MONTHS]


@pytest.mark.parametrize("volatility", [0, 0.004, 0.02])
def test_each_month_gets_its_real_close(volatility):
    closes = true_closes(volatility)
    found = rates(as_yahoo_quotes(closes))
    assert (found.closes.index.tolist(), found.closes.tolist()) == (MONTHS.tolist(), month_ends(closes))
    assert found.notes == ()


def test_it_does_so_too_where_the_close_is_a_real_one():
    closes = true_closes()
    assert rates(as_yahoo_quotes(closes).assign(close=closes)).closes.tolist() == month_ends(closes)


@given(
    st.integers(0, len(DAYS) - 1),
    st.sampled_from(["open", "close", ["open", "close"]]),
    st.floats(0.1, 7),
    st.booleans(),
)
def test_no_bad_day_moves_a_rate_by_more_than_a_few_days_drift(day, fields, size, is_up):
    closes = true_closes()
    quotes = as_yahoo_quotes(closes)
    quotes.loc[DAYS[day], fields] *= np.exp(size if is_up else -size)
    found = rates(quotes)
    np.testing.assert_allclose(found.closes, month_ends(closes), rtol=0.015)
    assert f"on {DAYS[day]:%Y-%m-%d}" in found.notes[0]


def test_a_day_that_had_to_stand_in_is_named():
    quotes = as_yahoo_quotes(true_closes())
    quotes.loc["2015-01-01"] = 3.67
    found = rates(quotes)
    assert found.closes["2014-12-31"] == quotes.loc["2015-01-02", "open"]
    assert "3.67 on 2015-01-01" in found.notes[0]
    assert "for 2014-12, so the nearest day's rate" in found.notes[1]


def test_weeks_in_the_wrong_unit_cost_their_month_and_no_other():
    closes = true_closes()
    quotes = as_yahoo_quotes(closes)
    quotes.loc["2014-12-15":"2015-01-20"] /= 100
    assert rates(quotes).closes.tolist() == np.delete(month_ends(closes), 3).tolist()


@pytest.mark.parametrize("factor", [0.8, 1.4, 2.2])
def test_a_devaluation_on_a_month_s_last_day_is_kept(factor):
    closes = true_closes()
    closes["2014-12-31":] *= factor
    found = rates(as_yahoo_quotes(closes))
    assert (found.closes.tolist(), found.notes) == (month_ends(closes), ())


def test_before_the_new_month_s_first_quote_the_last_one_serves_and_is_named():
    quotes = as_yahoo_quotes(true_closes())[:"2015-03-31"]
    found = rates(quotes)
    assert found.closes["2015-03-31"] == quotes["close"].iloc[-1]
    assert "2015-03" in found.notes[0]


def test_zeros_and_gaps_are_no_quotes():
    closes = true_closes()
    quotes = as_yahoo_quotes(closes)
    quotes.loc["2014-10-01", "open"], quotes.loc["2014-12-01", "open"] = 0, None
    assert rates(quotes).closes.tolist() == month_ends(closes)
