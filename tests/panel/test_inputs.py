import warnings

import numpy as np
import pandas as pd
import pytest

import matcorr_core as mc
from matcorr_core.panel import as_panel
from matcorr_core.panel.validation import scale_caveat

MONTHS = pd.date_range("2015-01-31", periods=60, freq="ME")
NAMES = ["Banks", "Oil", "Steel", "Food"]


def table(seed=0):
    return pd.DataFrame(np.random.default_rng(seed).normal(0.01, 0.05, (60, 4)), MONTHS, NAMES)


def cube(frame):
    return frame.to_numpy().T[None]


@pytest.mark.parametrize(
    "spelling",
    [
        lambda frame: frame,
        lambda frame: frame[::-1],
        lambda frame: frame.T,
        lambda frame: frame.to_period("M"),
        lambda frame: frame.tz_localize("Asia/Tokyo"),
        lambda frame: frame.set_axis(frame.index.strftime("%Y-%m-%d")),
        lambda frame: frame.set_axis(frame.index.date),
        lambda frame: frame.reset_index(),
        lambda frame: frame.set_axis(frame.index.strftime("%Y-%m-%d")).reset_index(names="Date"),
        lambda frame: frame.convert_dtypes(),
        lambda frame: [frame],
    ],
)
def test_a_table_of_dates_by_industries_is_one_country(spelling):
    frame = table()
    frame.iloc[3, 1] = np.nan
    panel = as_panel(spelling(frame))
    assert (panel.industries, panel.dates.tolist()) == (tuple(NAMES), MONTHS.tolist())
    np.testing.assert_array_equal(panel.values, cube(frame))


def test_every_function_that_takes_a_panel_takes_a_table():
    a, b = table(0), table(1)
    assert mc.one_sample_test(a).pvalue == mc.one_sample_test(cube(a)).pvalue
    assert mc.one_sample_test(a.reset_index(drop=True)).pvalue == mc.one_sample_test(cube(a)).pvalue
    assert mc.two_sample_test(a, b[NAMES[::-1]]).pvalue == mc.two_sample_test(cube(a), cube(b)).pvalue
    assert mc.period_flip_test(a, b, resamples=99).pvalue == mc.period_flip_test(cube(a), cube(b), resamples=99).pvalue
    halves = a[:30], a[30:]
    assert mc.date_range_test(*halves).pvalue == mc.date_range_test(*map(cube, halves)).pvalue
    assert mc.serial_correlation_test(a).pvalue == mc.serial_correlation_test(cube(a)).pvalue
    pd.testing.assert_frame_equal(mc.estimate_covariance(a, estimator="sample"), a.cov())
    np.testing.assert_array_equal(mc.backtest_gmv(a).volatility, mc.backtest_gmv(cube(a)).volatility)
    np.testing.assert_array_equal(mc.remove_market(a).values, mc.remove_market(cube(a)).values)


def test_a_table_a_country_is_joined_on_dates_and_industries():
    chile, peru = table(0), table(1).iloc[12:, [2, 0]]
    panel = mc.Panel.from_array({"Chile": chile, "Peru": peru})
    assert (panel.countries, panel.shape) == (("Chile", "Peru"), (2, 4, 60))
    assert panel.observed[1].sum() == peru.size
    np.testing.assert_array_equal(panel.values[1, 2, 12:], peru["Steel"])


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda frame: frame.to_numpy(), r"DataFrame\(x\) if the 60 rows are periods.*\.T if the 4 columns"),
        (lambda frame: frame["Oil"], r"shape \(60,\).*a row a date"),
        (lambda frame: frame.iloc[:0], "at least one of each"),
        (lambda frame: 100 * (1 + frame).cumprod(), "look like prices.*pct_change"),
        (lambda frame: 1 + frame, "look like prices"),
        (lambda frame: frame.corr(), "rows are labelled Banks.*not dates"),
        (lambda frame: frame.set_axis(frame.index.strftime("%d/%m/%Y")), "not dates like.*read_panel"),
        (lambda frame: as_panel(frame).to_frame(), "under country and industry.*read_panel"),
        (lambda frame: pd.concat({"Chile": frame}, axis=1), "several levels.*read_panel"),
        (lambda frame: frame[["Oil", "Oil"]], "Oil is used more than once"),
        (lambda frame: pd.concat([frame, frame]), "dates repeat"),
        (lambda frame: {"Chile": frame, "Peru": frame.reset_index(drop=True)}, "Some of the tables have dates"),
    ],
)
def test_anything_else_is_refused_with_its_remedy(fault, message):
    with pytest.raises(mc.InputError, match=message):
        as_panel(fault(table()))


@pytest.mark.parametrize(("step", "volatility"), [("B", 0.003), ("B", 0.04), ("ME", 0.01), ("ME", 0.25), ("YE", 0.5)])
def test_percent_is_pointed_out_and_decimals_are_not(rng, step, volatility):
    dates = pd.date_range("1950-01-01", periods=60, freq=step)
    decimals = rng.normal(0, volatility, (2, 3, 60))
    with warnings.catch_warnings(action="error"):
        assert scale_caveat(mc.Panel.from_array(decimals, dates=dates)) is None
    with pytest.warns(mc.MatcorrWarning, match="look like percent.*Divide them by 100"):
        percent = mc.Panel.from_array(100 * decimals, dates=dates)
    assert "look like percent" in scale_caveat(percent)


def test_undated_numbers_of_any_size_give_no_warning(rng):
    with warnings.catch_warnings(action="error"):
        as_panel(rng.normal(size=(2, 3, 60)))


@pytest.mark.parametrize(
    "spelling",
    [
        lambda mask: mask,
        lambda mask: mask[::-1],
        lambda mask: mask.astype(int),
        lambda mask: mask.astype("boolean"),
        lambda mask: mask.reset_index(drop=True),
        lambda mask: mask.to_period("M"),
        lambda mask: mask.to_period("M").to_timestamp(),
        lambda mask: mask.reindex(pd.date_range("2010-01-31", "2022-01-31", freq="ME"), fill_value=True),
        lambda mask: mask.to_numpy(int),
        lambda mask: mask.to_numpy(float),
        lambda mask: mask.tolist(),
    ],
)
def test_periods_can_be_marked_in_any_natural_way(spelling):
    frame = table()
    falling = frame.mean(axis=1) < 0
    part = as_panel(frame).select(periods=spelling(falling), start="2016")
    np.testing.assert_array_equal(part.values, cube(frame[falling]["2016":]))


@pytest.mark.parametrize(
    ("periods", "message"),
    [
        ([True] * 59, r"shape \(59,\), for 60 months"),
        (np.arange(60), "other than True and False"),
        (MONTHS, "other than True and False"),
        (pd.Series([None] + [True] * 59, MONTHS, "boolean"), "other than True and False"),
        (pd.Series(True, MONTHS + pd.offsets.MonthEnd(1)), "no value for 2015-01"),
        (pd.Series(True, pd.date_range("2015", "2020", freq="B")), "several values for one month"),
        ([False] * 60, "keeps no month"),
    ],
)
def test_a_mask_that_does_not_fit_is_refused(periods, message):
    with pytest.raises(mc.InputError, match=message):
        as_panel(table()).select(periods=periods)
