from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matcorr_core import InputError, Panel, backtest_gmv

SPACINGS = {
    "B": (252, "day"),
    "D": (365, "day"),
    "2D": (183, "period"),
    "W": (52, "week"),
    "10D": (37, "period"),
    "2W": (26, "fortnight"),
    "SME": (24, "half-month"),
    "3W": (17, "period"),
    "4W": (13, "period"),
    "30D": (12, "month"),
    "ME": (12, "month"),
    "BMS": (12, "month"),
    "LWOM-FRI": (12, "month"),
    "6W": (9, "period"),
    "2ME": (6, "period"),
    "QE": (4, "quarter"),
    "13W": (4, "quarter"),
    "6ME": (2, "half-year"),
    "YE": (1, "year"),
    "12h": (2 * 365, "period"),
}


def on(dates, **labels):
    return Panel.from_array(np.zeros((1, 1, len(dates))), dates=dates, **labels)


def spaced(step, periods=60):
    return pd.date_range("2001-01-01", periods=periods, freq=step)


@pytest.mark.parametrize("step", SPACINGS)
@pytest.mark.parametrize("with_gaps", [False, True])
def test_the_periods_a_year_follow_the_dates(step, with_gaps):
    dates = spaced(step)
    frequency = on(dates.delete([8, 9, 10, 11, 32, 33, 34, 35]) if with_gaps else dates).frequency
    assert (frequency.per_year, frequency.period) == SPACINGS[step]
    assert on(dates[:1], frequency=frequency.name).frequency == frequency


def test_holidays_and_odd_saturdays_change_nothing():
    days = spaced("B", 250).delete([0, 60, 61, 100, 245]).union(pd.to_datetime(["2001-03-03", "2001-09-08"]))
    fridays = spaced("W-FRI") - pd.to_timedelta(np.where(np.arange(60) % 9, 0, 1), unit="D")
    assert (on(days).frequency.per_year, on(fridays).frequency.per_year) == (252, 52)


def test_markets_with_different_weekends_are_not_a_six_day_market():
    days = pd.bdate_range("2020-01-05", periods=120, freq="C", weekmask="Sun Mon Tue Wed Thu Fri")
    values = np.zeros((2, 1, len(days)))
    assert Panel.from_array(values, dates=days).frequency.per_year == 302
    values[0, 0, days.day_name() == "Sunday"] = values[1, 0, days.day_name() == "Friday"] = np.nan
    assert Panel.from_array(values, dates=days).frequency.per_year == 252


@given(st.sampled_from(list(SPACINGS)), st.lists(st.booleans(), min_size=60, max_size=60).filter(any))
def test_any_selection_keeps_the_frequency(step, kept):
    panel = on(spaced(step))
    assert panel.select(periods=kept).frequency == panel.frequency


def test_the_worst_fifth_of_months_are_months(rng):
    panel = Panel.from_array(rng.normal(0, 0.05, (1, 3, 200)), dates=spaced("ME", 200))
    market = panel.values.mean(axis=(0, 1))
    worst = panel.select(periods=market <= np.quantile(market, 0.2))
    assert "40 months" in worst.describe()
    assert "40 months" in on(worst.dates).describe()


def test_scattered_days_keep_their_full_dates():
    panel = on(spaced("B", 250))
    assert panel.select(periods=np.arange(250) % 100 == 0).period_labels == ("2001-01-01", "2001-05-21", "2001-10-08")


def test_replace_keeps_the_frequency_until_the_dates_are_new():
    panel = on(spaced("ME"))
    assert replace(panel, values=panel.values[..., ::3], dates=panel.dates[::3]).frequency.name == "monthly"
    assert replace(panel, dates=spaced("W")).frequency.name == "weekly"
    assert replace(panel, dates=pd.RangeIndex(60)).frequency.name == "undated"
    assert replace(panel, dates=spaced("W"), frequency="daily").frequency.name == "daily"


def test_a_stated_frequency_wins_and_keys_the_caches():
    stated = on(spaced("QE"), frequency="monthly")
    assert stated.frequency.per_year == 12
    assert stated.fingerprint != on(spaced("QE")).fingerprint
    undated = Panel.from_array(np.zeros((1, 1, 9)), frequency=52)
    assert undated.select(start="3").describe() == "1 country, 1 industry, 7 weeks (3 to 9)"


@pytest.mark.parametrize("frequency", ["M", 0, -12, 12.5, "0 a year"])
def test_an_unknown_frequency_is_refused(frequency):
    with pytest.raises(InputError, match="no frequency called .* Choose daily"):
        on(spaced("ME"), frequency=frequency)


@pytest.mark.parametrize(("step", "per_year"), [("D", 365), ("2W", 26)])
def test_volatility_is_annualised_by_the_true_number_of_periods(rng, step, per_year):
    values = rng.normal(0, 0.01, (1, 3, 60))
    walk = backtest_gmv(Panel.from_array(values, dates=spaced(step)), window=36)
    monthly = backtest_gmv(Panel.from_array(values, dates=spaced("ME")), window=36)
    np.testing.assert_allclose(walk.volatility, monthly.volatility * np.sqrt(per_year / 12))
