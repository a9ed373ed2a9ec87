from dataclasses import replace

import numpy as np
import pytest

import matcorr_core as mc
from tests.panels import blanked
from tests.portfolio.world.plain import grid_of, plain_covariance, plain_weights, rows_of, world

PANEL = world(periods=84)
EQUAL = grid_of(PANEL, np.full(12, 1 / 12))


def with_values(panel, cells, values):
    changed = panel.values.copy()
    changed[cells] = values
    return replace(panel, values=changed)


def test_the_forecast_is_the_volatility_of_held_out_returns():
    returns, earned = rows_of(PANEL)[:, -60:], []
    for block in np.arange(60).reshape(6, 10):
        weights = plain_weights(plain_covariance(np.delete(returns, block, axis=1)), PANEL, max_country=0.3)
        earned.append(weights[:, None] * returns[:, block])
    earned = np.hstack(earned)
    total = earned.sum(axis=0)
    held = mc.world_portfolio(PANEL, max_country=0.3)
    assert held.volatility == pytest.approx(total.std(ddof=1) * 12**0.5, abs=1e-7)
    assert held.risk.to_numpy().ravel() == pytest.approx(np.cov(total, earned)[0, 1:] / total.var(ddof=1), abs=1e-6)


def test_on_pure_noise_the_forecast_is_honest_where_the_fitted_figure_is_not():
    returns = np.random.default_rng(0).normal(0, 0.05, (10, 10, 36))
    held = mc.world_portfolio(returns, 36, long_only=False)
    weights = held.weights.to_numpy().ravel()
    truth = 0.05 * np.linalg.norm(weights) * 12**0.5
    assert (weights @ returns.reshape(100, -1)).std() * 12**0.5 < 0.5 * truth
    assert held.volatility == pytest.approx(truth, rel=0.3)
    assert not held.is_clearly_safer


def test_what_is_not_eligible_gets_no_weight_and_a_reason():
    panel = blanked(PANEL, np.s_[0, 0, :-39])
    panel = blanked(panel, np.s_[0, 1, :-40])
    panel = blanked(panel, np.s_[1, 0, -1])
    panel = blanked(panel, np.s_[1, 1])
    panel = with_values(panel, np.s_[2, 0, -4:], 0)
    panel = with_values(panel, np.s_[2, 1], 0.01)
    held = mc.world_portfolio(panel, long_only=False)
    assert held.ineligible.to_numpy().tolist() == [
        ["Japan", "Energy", 39, "Too short: 39 of the last 60 months, where 40 are needed"],
        ["France", "Energy", 59, "No return for 2021-12; the last is for 2021-11"],
        ["France", "Financials", 0, "No returns at all"],
        ["Brazil", "Energy", 56, "Stale: its price seems not to have been updated"],
        ["Brazil", "Financials", 0, "Stale: its price seems not to have been updated"],
    ]
    assert (held.weights != 0).equals(held.eligible)
    assert held.eligible.sum(axis=None) == 7


@pytest.mark.parametrize("missed", [np.nan, 0.0], ids=["late starter", "frozen"])
def test_missing_a_turbulent_spell_does_not_win_the_portfolio(missed):
    rng = np.random.default_rng(0)
    returns = 0.02 * (rng.normal(size=(1, 6, 60)) + rng.normal(size=60))
    returns[..., :20] *= 4
    returns[0, 0, :20] = missed
    assert mc.world_portfolio(returns).weights.iloc[0, 0] < 0.3


def test_holdings_plus_trades_are_the_weights_and_ineligible_ones_are_sold():
    panel = blanked(PANEL, np.s_[0, 0, -1])
    with pytest.warns(mc.MatcorrWarning, match=r"to be sold: Japan \| Energy \(8% of"):
        held = mc.world_portfolio(panel, holdings=EQUAL, max_turnover=0.2)
    assert (EQUAL + held.trades).to_numpy() == pytest.approx(held.weights.to_numpy(), abs=1e-15)
    assert held.trades.iloc[0, 0] == pytest.approx(-1 / 12)
    assert held.trades.abs().sum(axis=None) / 2 == pytest.approx(0.2) == held.turnover
    assert held.holdings_volatility == pytest.approx(rows_of(PANEL)[1:, -60:].mean(axis=0).std(ddof=1) * 12**0.5)
    with pytest.raises(mc.InputError, match=r"too low to sell .* to 8.34%. Not eligible, and so to be sold: Japan"):
        mc.world_portfolio(panel, holdings=EQUAL, max_turnover=0.05)


def test_unmatched_holdings_are_warned_of():
    with pytest.warns(mc.MatcorrWarning, match=r"Peru \| Energy \(25% of the holdings\)"):
        held = mc.world_portfolio(PANEL, holdings={("Japan", "Energy"): 750, ("Peru", "Energy"): 250})
    assert (held.capital, held.holdings.loc["Japan", "Energy"], len(held.unmatched)) == (750, 1, 1)


def test_the_curve_runs_from_todays_risk_to_the_optimum():
    held = mc.world_portfolio(PANEL, holdings=EQUAL)
    curve = held.curve.set_index("turnover")["volatility"]
    assert curve[0] == pytest.approx(held.holdings_volatility)
    assert curve[0.1] == pytest.approx(mc.world_portfolio(PANEL, holdings=EQUAL, max_turnover=0.1).volatility)
    assert (curve.index[-1], curve.iloc[-1]) == (held.turnover, held.volatility)
    forced = mc.world_portfolio(PANEL, holdings=EQUAL, excluded=["Japan"]).curve
    assert forced["turnover"].iloc[0] == 0.25


def test_holdings_fitted_to_the_window_do_not_flatter_the_forecast():
    optimum = mc.world_portfolio(PANEL)
    kept = mc.world_portfolio(PANEL, holdings=optimum.weights, max_turnover=0.01)
    assert kept.holdings_volatility < optimum.volatility == pytest.approx(kept.volatility)


def test_the_worst_periods_are_those_of_a_search_through_all():
    held = mc.world_portfolio(PANEL, holdings=EQUAL)
    earned = held.weights.to_numpy().ravel() @ rows_of(PANEL)
    stretches = {(a, b): np.prod(1 + earned[a:b]) - 1 for a in range(84) for b in range(a + 1, 85)}
    worst = held.worst[held.worst["of"] == "portfolio"].set_index("stretch")
    for name, length in {"Worst month": 1, "Worst 3 months": 3, "Worst 12 months": 12, "Deepest fall": None}.items():
        a, b = min((span for span in stretches if length in (None, span[1] - span[0])), key=stretches.get)
        row = worst.loc[name]
        assert (row["start"], row["end"]) == (PANEL.period_labels[a], PANEL.period_labels[b - 1])
        assert row["portfolio"] == pytest.approx(stretches[a, b])
        assert row["holdings"] == pytest.approx(np.prod(1 + rows_of(PANEL).mean(axis=0)[a:b]) - 1)
        assert row["in_window"] == (b > 24)


def test_one_country_and_one_holding_work():
    assert mc.world_portfolio(PANEL.select(countries="Japan"), max_industry=0.4).weights.max(axis=None) <= 0.4 + 1e-9
    alone = mc.world_portfolio(PANEL.select(countries="Japan", industries="Energy"))
    assert alone.volatility == pytest.approx(PANEL.values[0, 0, -60:].std(ddof=1) * 12**0.5)


def test_data_that_thins_out_at_its_end_says_where_to_cut_it():
    panel = blanked(PANEL, np.s_[1:, :, -2:])
    with pytest.warns(mc.MatcorrWarning, match="Only 3 series reach 2021-12, where 12 .* end the data at 2021-10"):
        assert mc.world_portfolio(panel).weights.loc["Japan"].sum() == pytest.approx(1)
    with pytest.raises(mc.InputError, match="over the 1 country .* end the data at 2021-10"):
        mc.world_portfolio(panel, max_country=0.5)


def test_mixed_currencies_are_warned_of():
    long = PANEL.to_frame()
    panel = mc.read_panel(long.assign(currency=np.where(long["country"] == "Japan", "JPY", "USD")))
    with pytest.warns(mc.MatcorrWarning, match=r"JPY \(Japan\).*\)\. The risk shown leaves out exchange rates"):
        mc.world_portfolio(panel)


@pytest.mark.parametrize("function", [mc.world_portfolio, mc.backtest_world])
def test_unusable_data_is_refused_at_once(function, monkeypatch):
    with pytest.raises(mc.InputError, match="A window of 100 does not fit 84 months"):
        function(PANEL, 100)
    with pytest.raises(mc.InputError, match="percent"):
        function(100 * PANEL.values)
    with pytest.raises(mc.InputError, match="No holding has returns for 40 of the last 60 months"):
        function(blanked(PANEL, np.s_[..., ::2]))
    monkeypatch.setenv("MATCORR_MEMORY_GB", "0.1")
    with pytest.raises(mc.InputError, match="10,000 holdings .* needs about 0.3 GB of memory, and 0.1 GB"):
        function(np.zeros((100, 100, 84)))
