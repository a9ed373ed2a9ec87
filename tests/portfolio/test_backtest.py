import numpy as np
import pandas as pd
import pytest

from matcorr_core import InputError, MatcorrWarning
from matcorr_core.portfolio.backtest.run import backtest_gmv
from matcorr_core.portfolio.covariance import moments
from matcorr_core.portfolio.optimise.conditioning import NearSingularWarning
from tests.portfolio.helpers import closed_form, dated, returns, slsqp_weights
from tests.portfolio.plain_loops import STRATEGIES, walk


@pytest.mark.parametrize(
    ("every", "cost_bps", "limits", "solve"),
    [
        (1, 0, {}, closed_form),
        (5, 40, {"long_only": True, "max_weight": 0.4}, lambda matrix: slsqp_weights(matrix, 0, 0.4)),
    ],
)
def test_every_measure_matches_a_plain_loop(rng, every, cost_bps, limits, solve):
    values = returns(rng)
    result = backtest_gmv(values, rebalance_every=every, cost_bps=cost_bps, **limits)
    _, expected = walk(values, 1, 36, every, cost_bps / 1e4, solve)
    for measure, values in expected.items():
        assert list(getattr(result, measure).columns) == STRATEGIES
        np.testing.assert_allclose(getattr(result, measure).loc["Country 2"], values, atol=1e-6, err_msg=measure)
    assert not result.notes


def ragged(rng):
    values = returns(rng, 4, 6, 72)
    values[rng.random(values.shape) < 0.1] = np.nan
    values[0, 0, :30] = values[1, 1, 55:] = values[2, 2:] = values[3, :, :20] = np.nan
    return values


@pytest.mark.parametrize("options", [{}, {"long_only": True, "min_weight": 0.05, "learn_blend": True, "cost_bps": 9}])
def test_changing_the_future_leaves_the_past_unchanged(rng, options):
    values = ragged(rng)
    changed = values.copy()
    changed[..., 50:] = 3 * rng.permuted(returns(rng, 4, 6, 22), axis=1)
    changed[0, 1, 50:] = changed[3, :, 50:] = np.nan
    before, after = (backtest_gmv(data, 24, **options) for data in (values, changed))
    # Undated periods count from 1, so the weights held in period 51 are the last to be decided before the change.
    pd.testing.assert_frame_equal(before.weights.loc[:51], after.weights.loc[:51], check_exact=True)
    pd.testing.assert_frame_equal(before.returns.loc[:50], after.returns.loc[:50], check_exact=True)
    assert not np.allclose(before.weights.loc[(52, "Country 2")], after.weights.loc[(52, "Country 2")])


def test_all_strategies_of_a_country_are_judged_on_the_same_periods(rng):
    result = backtest_gmv(ragged(rng), 24)
    missing = result.returns.isna().to_numpy().reshape(48, 4, 5)
    assert missing.any()
    assert (missing == missing[..., :1]).all()
    assert np.isfinite(result.volatility).all(axis=None)
    np.testing.assert_allclose(result.weights.sum(axis=1), 1)


def test_an_industry_is_held_from_two_thirds_of_a_window_until_it_is_seen_to_stop(rng):
    values = returns(rng, 1, 3, 70)
    values[0, 0, :30] = values[0, 0, 60:] = np.nan
    result = backtest_gmv(values, 24)
    held = result.weights.xs("equal", level="strategy")["Industry 1"].droplevel("country")
    assert list(held.index[held > 0]) == list(range(47, 62))
    assert result.returns.loc[61, ("Country 1", "equal")] == pytest.approx(values[0, 1:, 60].mean())
    assert any("1 return went missing" in note for note in result.notes)


def test_a_series_that_stopped_moving_is_not_taken_for_a_safe_one(rng):
    values = returns(rng, 1)
    values[0, 0] = 0.0
    assert not backtest_gmv(values).weights["Industry 1"].any()


def test_a_holiday_is_skipped_and_sells_nothing(rng):
    values = returns(rng, 2)
    values[0, :, 40] = np.nan
    assert backtest_gmv(values).returns["Country 1"].isna().any(axis=1).loc[lambda gap: gap].index.tolist() == [41]


def test_a_country_whose_data_ends_stops_trading_there(rng):
    values = returns(rng, 1)
    ended = np.concatenate([values, np.full_like(values, np.nan)], axis=2)
    pd.testing.assert_frame_equal(backtest_gmv(ended).turnover, backtest_gmv(values).turnover)


def test_each_group_is_pooled_on_its_own(rng):
    panel = dated(returns(rng, 4), groups=["North", "North", "South", None])
    alone = backtest_gmv(panel.group("North")).volatility
    pd.testing.assert_frame_equal(backtest_gmv(panel).volatility.iloc[:2], alone)
    assert not np.allclose(backtest_gmv(panel.with_groups({})).volatility.iloc[:2]["pooled"], alone["pooled"])


def test_small_batches_change_nothing(rng, monkeypatch):
    values = ragged(rng)
    whole = backtest_gmv(values, 48, learn_blend=True).weights
    monkeypatch.setattr(moments, "_BATCH_ENTRIES", 1)
    pd.testing.assert_frame_equal(backtest_gmv(values, 48, learn_blend=True).weights, whole)


def test_weeks_are_annualised_as_weeks(rng):
    values = returns(rng, 1)
    weekly, monthly = (backtest_gmv(dated(values, freq)) for freq in ("W", "ME"))
    np.testing.assert_allclose(weekly.volatility, monthly.volatility * np.sqrt(52 / 12))
    np.testing.assert_allclose(weekly.turnover, monthly.turnover * 52 / 12)


def test_a_country_that_cannot_meet_the_cap_is_named(rng):
    result = backtest_gmv(ragged(rng), max_weight=0.3, excluded=["Industry 6"])
    assert result.volatility.isna().all(axis=1).tolist() == [False, False, True, False]
    assert result.growth.loc["Country 3"].isna().all()
    assert any(note.startswith("Not tested, for lack of 4 industries") and "Country 3" in note for note in result.notes)
    assert not result.weights["Industry 6"].any()


@pytest.mark.parametrize("long_only", [False, True])
def test_more_industries_than_periods_warns_and_still_finishes(rng, long_only):
    with pytest.warns(NearSingularWarning) as caught:
        result = backtest_gmv(returns(rng, 2, 30, 30), 20, long_only=long_only)
    assert "sample covariance is singular" in str(caught[0].message) == result.notes[0]
    assert np.isfinite(result.volatility).all(axis=None)


def test_growth_ends_when_everything_is_lost(rng):
    values = returns(rng, 1)
    values[..., 50] = -1.0
    result = backtest_gmv(values, long_only=True)
    assert (result.drawdown == 1).all(axis=None)
    assert "lost all its capital" in result.notes[-1]


def test_the_learned_blend_is_the_best_mix_of_the_record_so_far(rng):
    values = returns(rng, 1, 8, 70)
    fixed, learned = (backtest_gmv(values, learn_blend=learn) for learn in (False, True))
    mix = slsqp_weights(fixed.returns.iloc[:-1, :4].cov().to_numpy(), 0)
    np.testing.assert_allclose(learned.learned_mix.iloc[0], mix, atol=1e-5)
    np.testing.assert_allclose(learned.weights.iloc[-1], mix @ fixed.weights.iloc[-5:-1].to_numpy(), atol=1e-5)
    pd.testing.assert_frame_equal(learned.returns.iloc[:12], fixed.returns.iloc[:12])
    assert fixed.learned_mix.empty


def test_the_learned_blend_keeps_to_the_limits(rng):
    result = backtest_gmv(returns(rng, 2, 10, 70), long_only=True, max_weight=0.3, min_weight=0.08, learn_blend=True)
    weights = result.weights.xs("blended", level="strategy").to_numpy()
    assert 0.08 - 1e-10 <= weights[weights != 0].min() < weights.max() <= 0.3


def test_progress_ends_at_one_and_the_summary_names_each_strategy(rng):
    shares = []
    summary = backtest_gmv(returns(rng), progress=shares.append).summary()
    assert shares == pytest.approx(np.arange(1, 25) / 24)
    assert all(name in summary for name in STRATEGIES)


def test_a_notebook_shows_the_means_and_keeps_names_as_text(rng):
    values = returns(rng, 2)
    values[0] = np.nan
    result = backtest_gmv(dated(values, countries=["<b>Peru", "Chile"]))
    shown = result._repr_html_()
    assert f"<td>{result.volatility.loc['Chile', 'pooled']:.2%}</td>" in shown
    assert "&lt;b&gt;Peru" in shown


def test_returns_in_percent_are_refused(rng):
    with pytest.raises(InputError, match="percent"):
        backtest_gmv(100 * returns(rng))


def test_one_countrys_table_of_dates_by_industries_is_understood(rng):
    values = returns(rng, 1)
    table = pd.DataFrame(values[0].T, index=dated(values).dates, columns=["Retail", "Oil", "Coal", "Steel", "Banks"])
    found = backtest_gmv(table, excluded="Rtail")
    np.testing.assert_allclose(found.volatility, backtest_gmv(values[:, 1:]).volatility)


def test_a_cost_given_as_a_fraction_gets_a_warning(rng):
    with pytest.warns(MatcorrWarning, match="0.001 basis points, next to nothing"):
        backtest_gmv(returns(rng), cost_bps=0.001)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 59}, "window of 59 does not fit 60 periods.*from 6 to 58"),
        ({"window": 12.5}, "whole number"),
        ({"rebalance_every": 0}, "rebalancing interval is 0"),
        ({"cost_bps": -1}, "trading cost is -1"),
        ({"max_weight": 0.1}, "5 industries capped at 10% reach only 50%"),
        ({"max_weight": 20}, "The cap is 20"),
        ({"pooled_share": 1.5}, "pooled share is 1.5"),
        ({"excluded": [f"Industry {number}" for number in range(1, 5)]}, "No country has 2 industries"),
    ],
)
def test_bad_settings_are_explained(rng, options, message):
    with pytest.raises(InputError, match=message):
        backtest_gmv(returns(rng), **options)
