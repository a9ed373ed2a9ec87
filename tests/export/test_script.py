import runpy
from dataclasses import replace

import numpy as np
import pytest

from matcorr_core import serial_correlation_test
from matcorr_core.analysis.compare.analysis import analyse
from matcorr_core.analysis.compare.script import comparison_script
from matcorr_core.analysis.portfolio.backtest import analyse_backtest
from matcorr_core.analysis.portfolio.sections import backtest_script, weights_script
from matcorr_core.analysis.portfolio.weights import analyse_portfolio
from matcorr_core.analysis.settings import Thresholds, WithinSettings
from matcorr_core.analysis.within.observed import chosen_subject, observe
from matcorr_core.analysis.within.published import fit_one_sample
from matcorr_core.analysis.within.script import within_script
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.studies.format import study_bytes
from matcorr_core.studies.study import Study
from tests.panels import AWKWARD, awkward_panel, blanked, quick_settings

VALUES = blanked(awkward_panel(), np.s_[1, 2, :20]).values.copy()
VALUES[7, 3] = 0.01
PANEL = replace(awkward_panel(), values=VALUES)


@pytest.fixture(params=["defaults", "narrowed", "countries", "dates"])
def settings(request):
    if request.param != "narrowed":
        return quick_settings(PANEL, None if request.param == "defaults" else request.param)
    chosen = quick_settings(PANEL, remove_market=True, seed=3, fill="regression", center=False)
    return replace(
        chosen,
        selection=replace(chosen.selection, industries=AWKWARD[:5], start="2011-01"),
        thresholds=Thresholds(0.1, "false-discovery", 2.0),
        portfolio=PortfolioSettings("Land 3", "ledoit_wolf", max_weight=0.4, excluded=AWKWARD[:1], resamples=100),
    )


@pytest.fixture
def run(settings, tmp_path, monkeypatch):
    """Runs a script beside its study file, as a user would, and returns its variables."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.matcorr").write_bytes(study_bytes(Study(PANEL, settings)))

    def run_script(script):
        (tmp_path / script.name).write_text(script.text, encoding="utf-8")
        return runpy.run_path(script.name)

    return run_script


def test_the_comparison_script_reproduces_both_tests(settings, run):
    analysis = analyse(PANEL, settings)
    found = run(comparison_script(analysis))
    assert found["calibrated"].summary() == analysis.calibrated.summary()
    assert found["calibrated"].pair_pvalues.equals(analysis.calibrated.pair_pvalues)
    assert found["paper"].entry_statistics.equals(analysis.paper.entry_statistics)


def test_the_one_sample_script_reproduces_the_page(settings, run):
    subject = chosen_subject(PANEL, settings.selection, WithinSettings("South"))
    observed = observe(PANEL, subject, settings.selection.industries, settings.method.remove_market)
    found = run(within_script(observed, "periods", PANEL, settings))
    assert found["paper"].statistic == fit_one_sample(observed.side, settings.method, "periods").statistic
    assert found["serial"].pvalue == serial_correlation_test(observed.side, 499, settings.method.seed).pvalue
    labels = list(observed.side.industries)
    found = run(within_script(observed, "industries", PANEL, settings))
    np.testing.assert_allclose(found["observed"].loc[labels, labels], observed.correlations)


def test_the_portfolio_scripts_reproduce_the_weights_and_the_backtest(settings, run):
    analysis = analyse(PANEL, settings)
    portfolio = analyse_portfolio(analysis)
    found = run(weights_script(portfolio))
    for name, shown in zip(("first", "second"), portfolio.comparison.portfolios, strict=True):
        np.testing.assert_allclose(found[name], shown.weights, atol=1e-10)
    backtest = analyse_backtest(analysis.fit, settings.portfolio).result
    assert run(backtest_script(analysis))["backtest"].volatility.equals(backtest.volatility)
