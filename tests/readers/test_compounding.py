"""Finer data becomes whole periods, and no return spans a gap. pandas gives the expected values."""

import numpy as np
import pandas as pd
import pytest

from matcorr_core.errors import InputError
from matcorr_core.readers import read_panel
from matcorr_core.readers.questions import Question
from tests.readers.helpers import has_note, levels, read_text, small_panel, text_file, wide
from tests.readers.made_up import prices as made_up_prices
from tests.readers.made_up import returns_of


@pytest.fixture
def daily(rng):
    days = pd.bdate_range("2021-01-01", "2021-06-30", name="date")
    return pd.DataFrame(rng.normal(0, 0.01, (len(days), 2)), days, ["Banks", "Energy"])


def read(frame, **overrides):
    return read_panel(frame, country="Japan", **overrides)


def compounded(returns, rule="ME"):
    return ((1 + returns).resample(rule).prod() - 1).to_numpy().T


def test_daily_returns_and_levels_give_the_same_months(daily):
    np.testing.assert_allclose(read(daily).values[0], compounded(daily))
    np.testing.assert_allclose(read(100 * daily).values[0], compounded(daily))
    from_levels = read(100 * (1 + daily).cumprod())
    np.testing.assert_allclose(from_levels.values[0], compounded(daily)[:, 1:])
    assert from_levels.period_labels[0] == "2021-02"


def test_other_frequencies(daily):
    whole_weeks = daily["2021-01-04":"2021-06-25"]
    np.testing.assert_allclose(read(daily, frequency="weekly").values[0], compounded(whole_weeks, "W"))
    np.testing.assert_array_equal(read(daily, frequency="daily").values[0], daily.T)
    np.testing.assert_allclose(read(100 * (1 + daily).cumprod(), frequency="daily").values[0], daily[1:].T)


def test_weeks_count_in_the_month_in_which_they_end(daily):
    weekly = daily[daily.index.day_of_week == 4] * 2
    np.testing.assert_allclose(read(weekly).values[0], compounded(weekly))
    assert read(weekly[:-1]).period_labels[-1] == "2021-05"


def test_a_part_of_a_month_is_no_month(daily):
    part = daily["2021-01-12":"2021-06-17"]
    assert read(part).span == "2021-02 to 2021-05"
    assert read(100 * (1 + part).cumprod()).span == "2021-02 to 2021-05"
    with pytest.raises(InputError, match="no return for a whole month.*finer frequency"):
        read(daily["2021-01-12":"2021-02-10"])


def test_a_missing_day_is_a_gap_but_a_holiday_is_not(daily):
    daily = daily.drop(pd.to_datetime(["2021-04-02", "2021-04-05", "2021-05-31"]))
    expected = compounded(daily).copy()
    daily.loc["2021-03-10", "Banks"] = expected[0, 2] = np.nan
    panel = read(daily)
    np.testing.assert_allclose(panel.values[0], expected)
    assert has_note(panel, "1 month of single series got no return")


@pytest.mark.parametrize(("copies", "quote", "is_holiday"), [(6, 0.01, True), (3, 0.0, True), (3, 0.01, False)])
def test_a_thin_day_is_a_holiday_only_if_its_quotes_are_stray_or_stale(daily, copies, quote, is_holiday):
    many = pd.concat([daily.add_suffix(f" {copy}") for copy in range(copies)], axis=1)
    many.loc["2021-04-02"] = [quote, *[np.nan] * (2 * copies - 1)]
    expected = compounded(many).copy()
    if not is_holiday:
        expected[1:, 3] = np.nan
    panel = read(many)
    np.testing.assert_allclose(panel.values[0], expected)
    assert has_note(panel, "1 day on which only") == is_holiday


def test_a_hole_in_every_series_is_a_gap(daily):
    panel = read(daily.drop(daily["2021-03-08":"2021-03-19"].index))
    assert "2021-03" not in panel.period_labels
    assert has_note(panel, "skips 1 month")


def test_countries_keep_their_own_holidays(daily):
    abroad = daily.drop(pd.Timestamp("2021-03-31")) / 2
    panel = read_panel(pd.concat({"Japan": daily, "Brazil": abroad}, axis=1, sort=True))
    np.testing.assert_allclose(panel.values, [compounded(daily), compounded(abroad)])


def test_a_missing_level_costs_both_of_its_returns(daily):
    prices = 100 * (1 + daily).cumprod()
    prices.loc["2021-03-31", "Banks"] = np.nan
    monthly = prices[prices.index.is_month_end | prices.index.isin(pd.to_datetime(["2021-01-29", "2021-02-26"]))]
    for frame in (prices, monthly):
        assert read(frame).observed[0].tolist() == [[True, False, False, True, True], [True] * 5]
    assert (~read(prices, frequency="daily").observed).sum() == 2


@pytest.mark.parametrize(("day", "is_whole"), [(12, False), (22, False), (24, False), (25, True), (26, True)])
def test_the_unfinished_month_of_monthly_levels_is_left_out(day, is_whole):
    prices = levels(wide(small_panel()))
    panel = read_panel(prices.rename({prices.index[-1]: prices.index[-1].replace(day=day)}))
    assert len(panel.dates) == 25 + is_whole
    assert has_note(panel, f"2021-02-{day}") != is_whole


def test_daily_and_monthly_series_together(daily):
    monthly = pd.DataFrame({"Retail": compounded(daily)[0]}, pd.date_range("2021-01-31", periods=6, freq="ME"))
    expected = np.vstack([compounded(daily), monthly.T])
    np.testing.assert_allclose(read(pd.concat([daily, monthly], axis=1, sort=True)).values[0], expected)
    np.testing.assert_allclose(read([daily, monthly]).values[0], expected)


def test_levels_continue_from_one_file_to_the_next():
    panel = small_panel()
    prices = levels(wide(panel))
    np.testing.assert_allclose(read_panel([prices[:10], prices[10:]]).values, panel.values, atol=1e-12)


def test_risk_free_rates(daily):
    months, rate = compounded(daily), pd.Series(1e-4, daily.index)
    np.testing.assert_allclose(read(daily, risk_free=3).values[0], months - (1.03 ** (1 / 12) - 1))
    np.testing.assert_allclose(read(daily, risk_free=rate).values[0], months - compounded(rate))
    yields = text_file("date,TB3MS\n" + "".join(f"2021-0{month}-01,2.4\n" for month in range(1, 7)))
    with pytest.raises(Question, match="percent a year"):
        read(daily, risk_free=yields)
    excess = read(daily, risk_free=yields, risk_free_unit="percent-a-year", frequency="daily")
    np.testing.assert_allclose(excess.values[0], daily.T - (1.024 ** (1 / 252) - 1))


@pytest.mark.parametrize("layout", ["long", "wide"])
def test_a_rate_in_the_data_is_no_industry_and_is_subtracted_on_request(layout):
    panel = small_panel(["Japan"])
    frame = panel.to_frame().set_index("date") if layout == "long" else wide(panel)["Japan"]
    text = frame.assign(RF=0.002).to_csv()
    np.testing.assert_array_equal(read_text(text).values, panel.values)
    np.testing.assert_allclose(read_text(text, risk_free=text_file(text)).values, panel.values - 0.002)


@pytest.mark.parametrize("step", ["B", "W-FRI"])
def test_a_long_closure_of_a_whole_market_costs_its_levels_no_month(step):
    days = pd.date_range("2019-11-29", "2020-04-30", freq=step, name="date")
    frame = made_up_prices(["Banks", "Steel"], dates=days[(days <= "2020-01-17") | (days >= "2020-02-03")])
    panel = read(frame)
    np.testing.assert_allclose(panel.values[0], returns_of(frame.resample("ME").last()))
    assert has_note(panel, "after 2020-01-17")
    with_a_hole = made_up_prices(["Banks", "Steel"], dates=days)
    with_a_hole.loc["2020-01-18":"2020-02-02", "Steel"] = np.nan
    assert read(with_a_hole).observed[0, 1].tolist() == [True, False, False, True, True]


@pytest.mark.parametrize(
    ("step", "chosen", "per_year"), [("D", "daily", 365), ("B", "daily", 252), ("2W", None, 26), ("2W", "weekly", 26)]
)
def test_periods_a_year(step, chosen, per_year):
    frame = made_up_prices(["Banks", "Steel"], dates=pd.date_range("2020-01-05", periods=80, freq=step, name="date"))
    for source in (frame, frame.pct_change()):
        panel = read(source, frequency=chosen, risk_free=3)
        assert panel.frequency.per_year == per_year
        np.testing.assert_allclose(panel.values[0], returns_of(frame) - (1.03 ** (1 / per_year) - 1))


def test_half_monthly_levels_make_months():
    frame = made_up_prices(["Banks", "Steel"], dates=pd.date_range("2019-12-31", periods=41, freq="SME", name="date"))
    np.testing.assert_allclose(read(frame).values[0], returns_of(frame[::2]))
    assert read(frame.pct_change()).frequency.per_year == 24
