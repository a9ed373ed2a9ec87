from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.covariance import LedoitWolf

import matcorr_core as mc
from matcorr_core.portfolio.world.differences import volatility_differences
from tests.panels import blanked
from tests.portfolio.world.plain import grid_of, plain_weights, rows_of, world

PANEL = world(periods=40)
LIMITS = {"max_country": 0.35, "max_turnover": 0.05}


def test_the_walk_is_a_loop_over_todays_portfolio():
    walk = mc.backtest_world(PANEL, 24, cost_bps=50, rebalance_every=2, **LIMITS)
    held, traded, earned = {}, dict.fromkeys(["world", "ledoit_wolf"], 0.0), {"world": [], "ledoit_wolf": []}
    for period in range(24, 40):
        targets = held
        if period % 2 == 0:
            past = PANEL.select(end=PANEL.period_labels[period - 1])
            ours = mc.world_portfolio(past, 24, grid_of(PANEL, held["world"]) if held else None, **LIMITS)
            covariance = LedoitWolf().fit(rows_of(past)[:, -24:].T).covariance_
            rival = plain_weights(
                covariance, PANEL, held.get("ledoit_wolf"), **LIMITS if held else {"max_country": 0.35}
            )
            targets = {"world": ours.weights.to_numpy().ravel(), "ledoit_wolf": rival}
        assert walk.forecast.iloc[period - 24] == pytest.approx(ours.volatility, abs=1e-7)
        for name, weights in targets.items():
            trades = np.abs(weights - held.get(name, weights)).sum()
            grown = weights * (1 + rows_of(PANEL)[:, period])
            earned[name].append(grown.sum() * (1 - 0.005 * trades) - 1)
            traded[name] += trades
            held[name] = grown / grown.sum()
    assert walk.returns.index.equals(PANEL.dates[24:])
    for name, returns in earned.items():
        wealth = np.cumprod([1, *(1 + np.array(returns))])
        assert walk.returns[name].to_numpy() == pytest.approx(returns, abs=1e-7)
        assert walk.turnover[name] == pytest.approx(traded[name] / 2 * 12 / 16, abs=1e-5)
        assert walk.drawdown[name] == pytest.approx((1 - wealth / np.maximum.accumulate(wealth)).max(), abs=1e-6)
        assert walk.growth[name] == pytest.approx(wealth[-1] ** (12 / 16) - 1, abs=1e-6)


def test_nothing_earlier_changes_when_later_returns_do():
    panel = blanked(PANEL, np.s_[0, 0, :14])
    values = panel.values.copy()
    values[1, 1, 30:32] = 0
    before = mc.backtest_world(replace(panel, values=values), 24, 10, **LIMITS)
    values[..., 32:] *= -3
    values[1, 1, 32:] = 0
    values[2, 0, 32:] = np.nan
    after = mc.backtest_world(replace(panel, values=values), 24, 10, **LIMITS)
    assert before.returns[:8].equals(after.returns[:8])
    assert before.forecast[:9].equals(after.forecast[:9])
    assert before.weights[:9].equals(after.weights[:9])
    assert not before.weights[:10].equals(after.weights[:10])


def test_a_holding_that_dies_earns_its_countrys_mean_and_is_then_sold():
    walk = mc.backtest_world(blanked(PANEL, np.s_[0, 0, 30:]), 24, max_turnover=0.05, rivals=["equal"])
    returns = rows_of(PANEL)
    assert walk.returns["equal"].iloc[5] == pytest.approx(returns[:, 29].mean())
    assert walk.returns["equal"].iloc[6] == pytest.approx((returns[1:, 30].sum() + returns[1:3, 30].mean()) / 12)
    assert not walk.weights.iloc[7:, 0].any()
    assert "over the turnover limit" in walk.notes[0]
    assert walk.notes[1].startswith("1 return went missing while held")


def test_periods_in_which_the_limits_cannot_hold_are_left_out_for_all():
    panel = blanked(PANEL, np.s_[2:, :, :14])
    walk = mc.backtest_world(panel, 24, max_country=0.4)
    assert walk.returns.index.equals(PANEL.dates[30:])
    assert walk.notes == ("6 of 16 months were not tested: too few holdings were eligible for the limits to hold.",)
    with pytest.raises(mc.InputError, match="too few periods to test. .* Raise the cap on each country to 25%"):
        mc.backtest_world(panel, 24, max_country=0.2)


def test_progress_is_reported_and_can_cancel():
    shares = []

    def cancel_halfway(share):
        shares.append(share)
        if share >= 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mc.backtest_world(PANEL, 24, progress=cancel_halfway)
    assert shares == [step / 16 for step in range(1, 9)]


def test_portfolios_that_the_limits_make_equal_are_a_tie():
    assert set(mc.backtest_world(PANEL, 24, max_weight=1 / 12).differences["verdict"]) == {"tie"}


def test_intervals_cover_no_difference_and_find_a_real_one():
    rng = np.random.default_rng(0)
    verdicts = []
    for _ in range(60):
        alike = 0.03 * (rng.normal(size=(150, 4)) + 2 * rng.normal(size=(150, 1)))
        found = volatility_differences(pd.DataFrame(alike * [1, 1, 1.4, 0.7]), 12)
        assert found["difference"].between(found["low"], found["high"]).all()
        verdicts.append(found["verdict"].tolist())
    same, riskier, safer = np.transpose(verdicts)
    assert (same == "tie").mean() > 0.85
    assert (set(riskier), set(safer)) == ({"lower"}, {"higher"})


@pytest.mark.parametrize(
    ("excluded", "warned"),
    [
        ("Oil", True),
        ("oil", True),
        ("industry: Oil", True),
        (["A | Oil", "B | Oil"], True),
        ("Food", False),
        (None, False),
    ],
)
def test_excluding_an_industry_that_later_stops_is_hindsight_however_it_is_written(rng, excluded, warned):
    values = rng.normal(0, 0.05, (2, 3, 16))
    values[0, 0, 12:] = np.nan
    panel = mc.Panel.from_array(values, countries=["A", "B"], industries=["Oil", "Food", "Banks"])
    walk = mc.backtest_world(panel, 12, rivals=[], excluded=excluded)
    assert ["it leaves out Oil," in warning for warning in walk.warnings] == [True] * warned
