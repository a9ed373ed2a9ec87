"""A short or stale history must not win the portfolio, and hindsight must not flatter a backtest in silence."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matcorr_core import MatcorrWarning, backtest_gmv, estimate_covariance, gmv_weights, read_panel
from matcorr_core.portfolio.comparison import compare_portfolios
from matcorr_core.portfolio.covariance.estimate import Market
from matcorr_core.portfolio.covariance.estimators import ESTIMATORS
from matcorr_core.portfolio.covariance.stale import known_stale_from, stale_returns
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.sources.downloads.yahoo.portfolios import SURVIVORSHIP
from tests.portfolio.helpers import dated, returns


def alike(rng, turbulence, countries=1, industries=4):
    """Industries that deserve equal weights. ``turbulence`` scales each period, and the market's part most."""
    market = rng.normal(size=(countries, 1, len(turbulence))) * turbulence
    own = rng.normal(size=(countries, industries, len(turbulence))) * np.sqrt(turbulence)
    return 0.02 * (market + own)


def weights_of(values, estimator="blended"):
    return gmv_weights(estimate_covariance(values, estimator), long_only=True).to_numpy()


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("turbulent_first", [True, False])
@pytest.mark.parametrize("missing", [np.s_[:2000], np.s_[2000:]], ids=["late start", "early end"])
def test_half_a_history_gets_the_weight_of_the_whole(rng, estimator, turbulent_first, missing):
    values = alike(rng, np.repeat([3, 1] if turbulent_first else [1, 3], 2000))
    values[0, 0, missing] = np.nan
    with pytest.warns(MatcorrWarning, match="judged against the others.*volatility of Industry 1 from"):
        assert weights_of(values, estimator)[0] == pytest.approx(0.25, abs=0.08)


def test_a_late_starters_volatility_is_its_ratio_to_the_other_over_their_shared_months(rng):
    values = alike(rng, np.repeat([3, 1], [70, 30]), industries=2)
    values[0, 0, :70] = np.nan
    late, whole = values[0, 0, 70:], values[0, 1]
    whole_then = ((whole - whole.mean())[70:] ** 2).mean() * 100 / 99
    caution = (29 / 27) / (99 / 97)
    expected = [late.var(ddof=1) / whole_then * whole.var(ddof=1) * caution, whole.var(ddof=1)]
    np.testing.assert_allclose(np.diag(estimate_covariance(values)), expected, rtol=1e-5)


def test_histories_that_only_overlap_are_linked_through_the_overlap(rng):
    values = alike(rng, np.repeat([3, 1, 1], 1000))
    values[0, :2, :1000] = values[0, 2:, 2000:] = np.nan
    assert weights_of(values)[:2].sum() == pytest.approx(0.5, abs=0.1)


def test_an_industry_that_only_the_calm_countries_have_does_not_win_the_group(rng):
    values = alike(rng, np.ones(1000), countries=4) * np.array([1, 1, 2, 2])[:, None, None]
    values[2:, 0] = np.nan
    assert weights_of(values)[0] == pytest.approx(0.25, abs=0.05)


def test_a_gap_that_hardly_matters_changes_nothing_and_says_nothing(rng):
    values = returns(rng, 1, periods=200)
    values[0, 0, 50] = np.nan
    with warnings.catch_warnings(action="error"):
        found = estimate_covariance(values)
    np.testing.assert_allclose(np.diag(found), np.nanvar(values[0], axis=1, ddof=1))


def test_the_interval_of_a_late_starter_is_about_its_mended_weight(rng):
    values = alike(rng, np.repeat([3, 1], 300))
    values[0, 0, :300] = np.nan
    market = Market(*[dated(values).select(name="Here")] * 2)
    found = compare_portfolios([market, market], PortfolioSettings(resamples=100)).portfolios[0]
    assert found.interval[0, 0] < found.weights[0] < found.interval[1, 0] < 0.6


def test_a_late_starter_does_not_win_the_backtest(rng):
    values = alike(rng, np.repeat([4, 1], [300, 602]))
    values[0, 0, :300] = np.nan
    result = backtest_gmv(values, 900, long_only=True)
    assert result.weights["Industry 1"].between(0.1, 0.4).all()
    assert any("judged against the others" in note for note in result.notes)


STALE = {
    "zeros": (np.s_[30:75], 0.0),
    "zeros to the end": (np.s_[50:], 0.0),
    "the last return copied down": (np.s_[30:75], 0.013),
    "a frozen price less the risk-free rate": (np.s_[30:75], -np.linspace(0.001, 0.004, 45)),
    "blanks filled with zeros": (np.s_[::2], 0.0),
}


@pytest.mark.parametrize(("periods", "value"), STALE.values(), ids=STALE)
def test_stale_returns_count_as_gaps_and_are_named(rng, periods, value):
    stale = alike(rng, np.ones(100))
    blank = stale.copy()
    stale[0, 0, periods], blank[0, 0, periods] = value, np.nan
    with pytest.warns(MatcorrWarning) as caught:
        found = estimate_covariance(stale)
    pd.testing.assert_frame_equal(found, estimate_covariance(blank))
    assert f"Industry 1 ({np.isnan(blank).sum()} periods from" in str(caught[0].message)

    result = backtest_gmv(stale, long_only=True)
    assert result.weights["Industry 1"].max() < 0.6
    assert result.notes[0] == str(caught[0].message)


@given(st.integers(0, 999), st.integers(1, 59))
def test_what_is_known_to_be_stale_does_not_depend_on_the_future(seed, cut):
    rng = np.random.default_rng(seed)
    values = returns(rng, 2)
    values[rng.random(values.shape) < 0.3] = 0.0
    values[0, 0, 20:40] = 0.01
    whole, early = known_stale_from(dated(values)), known_stale_from(dated(values[..., :cut]))
    np.testing.assert_array_equal(np.minimum(whole[..., :cut], cut), early)


@given(st.integers(0, 999), st.sampled_from(list(ESTIMATORS)))
def test_any_mix_of_gaps_and_frozen_spells_gives_a_valid_covariance(seed, estimator):
    rng = np.random.default_rng(seed)
    values = returns(rng, 2, 6, 48)
    for country, industry in np.ndindex(2, 4):
        start, end = np.sort(rng.integers(-10, 58, 2).clip(0))
        values[country, industry, start:end] = rng.choice([0.0, np.nan])
    found = estimate_covariance(values, estimator).to_numpy()
    np.testing.assert_allclose(found, found.T, atol=1e-15)
    assert np.linalg.eigvalsh(found)[0] > 0


def test_rounding_a_few_zeros_and_a_markets_holiday_are_not_stale(rng):
    monthly = returns(rng, 10, 10, 200).round(3)
    monthly[0, 0, 5:7] = 0.0
    daily = returns(rng, 1, 5, 500) / 5
    daily[..., 100:107] = 0.0
    assert not stale_returns(dated(monthly)).any()
    assert not stale_returns(dated(daily, "B")).any()


@pytest.fixture
def with_a_failure(rng):
    """The last industry collapses halfway, and stops."""
    values = returns(rng, 2, 4, 100)
    values[:, 3, 49], values[:, 3, 50:] = -0.95, np.nan
    return dated(values)


def test_a_backtest_of_everything_claims_no_hindsight(with_a_failure):
    assert not backtest_gmv(with_a_failure, excluded=["Industry 1"]).warnings


@pytest.mark.parametrize(
    ("reading", "excluded", "cause"),
    [
        ({"well_covered": True}, [], "keeping the well-covered part"),
        ({"drop_suspects": True}, [], "may include real collapses"),
        ({}, ["Industry 4"], "leaves out Industry 4, whose returns later stopped"),
    ],
)
def test_a_universe_chosen_with_hindsight_is_called_that(with_a_failure, reading, excluded, cause):
    panel = read_panel(with_a_failure.to_frame(), **reading)
    with pytest.warns(MatcorrWarning, match=f"chosen with hindsight: .*{cause}"):
        result = backtest_gmv(panel, excluded=excluded)
    assert cause in result.warnings[0]


def test_stocks_that_are_listed_today_are_hindsight_too(with_a_failure):
    assert "still listed today" in backtest_gmv(replace(with_a_failure, notes=(SURVIVORSHIP,))).warnings[0]
