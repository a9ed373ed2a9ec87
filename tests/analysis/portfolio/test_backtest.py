from dataclasses import replace

import numpy as np
import pytest

from matcorr_core.analysis.compare.analysis import analyse
from matcorr_core.analysis.portfolio.backtest import analyse_backtest, backtest_options, backtest_panel
from matcorr_core.portfolio.covariance.estimators import LABELS
from tests.panels import INDUSTRIES, blanked, small_panel
from tests.portfolio.helpers import analysed, dated, returns

pytestmark = pytest.mark.filterwarnings("ignore::matcorr_core.MatcorrWarning")


def backtested(panel, industries=None, **settings):
    chosen = analysed(panel, rebalance_every=12, **settings).settings
    chosen = replace(chosen, selection=replace(chosen.selection, industries=industries))
    return analyse_backtest(analyse(panel, chosen).fit, chosen.portfolio)


def test_a_learned_blend_is_spelled_out():
    found = backtested(small_panel(), learn_blend=True, backtest_country="Land 7")
    mix = found.result.learned_mix.loc["Land 7"]
    assert f"{mix.max():.0%} {LABELS[mix.idxmax()]}" in found.holdings_table.caption


def test_deselecting_an_industry_that_stopped_is_hindsight_and_every_picture_and_table_says_so():
    panel = blanked(small_panel(), np.s_[:, 0, 50:])
    assert not backtested(panel, INDUSTRIES[:-1]).warnings
    for found in (backtested(panel, INDUSTRIES[1:]), backtested(panel, excluded=["Banks"])):
        (warning,) = found.warnings
        assert "hindsight: it leaves out Banks" in warning
        assert found.summary_table.caption.endswith("chosen with hindsight.")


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


@pytest.mark.parametrize("calm_lasts", [True, False])
def test_the_sentence_names_whichever_strategy_won(rng, calm_lasts):
    """Where last year's calm industries are this year's wild ones, minimum variance loses."""
    calm = np.arange(6)[:, None] % 2 == (0 if calm_lasts else np.arange(96) // 12 % 2)
    found = backtested(dated(rng.normal(size=(2, 6, 96)) * np.where(calm, 0.02, 0.06)), window=12)
    table = found.summary_table.frame.set_index("Portfolio")["Volatility"]
    winner = f"the {table.idxmin()} portfolio had the lowest" if calm_lasts else "nothing beat equal weights"
    assert winner in found.headline
    assert f"{table.min():.2%} a year" in found.headline
