from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from matcorr_core import backtest_gmv
from matcorr_core.analysis.portfolio.backtest import analyse_backtest, backtest_options, backtest_panel
from matcorr_core.portfolio.wording import backtest_sentence
from tests.panels import blanked, small_panel
from tests.portfolio.helpers import analysed, dated, returns

pytestmark = pytest.mark.filterwarnings("ignore::matcorr_core.MatcorrWarning")


def test_the_tables_hold_the_librarys_backtest():
    panel = small_panel()
    analysis = analysed(panel, window=40, rebalance_every=2, cost_bps=25.0, learn_blend=True)
    found = analyse_backtest(analysis.fit, analysis.settings.portfolio)
    expected = backtest_gmv(panel, 40, rebalance_every=2, cost_bps=25, long_only=True, learn_blend=True)
    np.testing.assert_allclose(found.summary_table.frame["Worst fall"], expected.drawdown.mean())
    np.testing.assert_allclose(found.countries_table.frame["Pooled"], expected.volatility["pooled"])
    np.testing.assert_allclose(found.returns["sample"], expected.returns.xs("sample", level=1, axis=1).mean(axis=1))
    assert "every 2 months from the previous 40 months, at 25 basis points" in found.summary_table.caption

    summary, holdings = replace(found, country="Land 7").tables
    np.testing.assert_allclose(summary.frame["Volatility"], expected.volatility.loc["Land 7"])
    np.testing.assert_allclose(holdings.frame["Blended"], expected.weights.loc[(panel.dates[70], "Land 7", "blended")])
    assert "Blended was" in holdings.caption


def test_an_industry_that_the_other_side_lacks_is_still_backtested():
    panel = small_panel()
    fit = analysed(blanked(panel, np.s_[5:, 1])).fit
    assert "Oil" not in fit.sides[0].industries
    assert "Oil" in backtest_panel(fit).industries


@pytest.mark.parametrize(
    ("freq", "periods", "schedule"),
    [("ME", 198, (36, 1)), ("ME", 50, (25, 1)), ("W", 400, (156, 4)), ("B", 300, (150, 21))],
)
def test_the_default_schedule_suits_the_frequency(rng, freq, periods, schedule):
    analysis = analysed(dated(returns(rng, 2, 3, periods), freq))
    options = backtest_options(analysis.fit, analysis.settings.portfolio)
    assert (options["window"], options["rebalance_every"]) == schedule


def test_the_sentence_names_whichever_strategy_won():
    means = pd.Series({"equal": 0.2, "sample": 0.19, "ledoit_wolf": 0.17, "pooled": 0.18, "blended": 0.18})
    assert "Ledoit-Wolf covariance gave the lowest volatility: 17.00%" in backtest_sentence(means, ["Peru"])
    assert "in 2 countries, nothing beat equal weights" in backtest_sentence(-means, ["Peru", "Chile"])
