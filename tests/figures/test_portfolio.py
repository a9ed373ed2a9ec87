import numpy as np
import pandas as pd

from matcorr_core.analysis.portfolio.paper import paper_portfolios
from matcorr_core.analysis.portfolio.weights import analyse_portfolio
from matcorr_core.figures.portfolio import FLAG, MOST_ROWS, equal_variances_figure, risk_figure, weights_figure
from matcorr_core.figures.portfolio_backtest import backtest_figure
from matcorr_core.portfolio.covariance.covariances import STRATEGIES
from tests.panels import small_panel
from tests.portfolio.helpers import analysed


def test_each_bar_and_whisker_stands_beside_its_own_industry():
    names = [f"Sector {number}" for number in range(25)]
    found = analyse_portfolio(analysed(small_panel(industries=names, tie=4)))
    comparison, figure = found.comparison, weights_figure(found)
    labels = figure.layout.yaxis.ticktext
    assert len(labels) == MOST_ROWS
    assert f"Sector 0 {FLAG}" in labels
    rows = np.array([names.index(label.removesuffix(f" {FLAG}")) for label in labels])
    for bars, portfolio in zip(figure.data[:2], comparison.portfolios, strict=True):
        np.testing.assert_allclose(bars.x, portfolio.weights[rows])
        np.testing.assert_allclose(bars.x + bars.error_x.array, portfolio.interval[1, rows], atol=1e-12)
    for dots in figure.data[2:]:
        np.testing.assert_allclose(dots.x, comparison.difference[rows[dots.y]])


def test_labels_stay_text():
    found = analyse_portfolio(
        analysed(small_panel(industries=["<b>Oil", "$$ER", "%{x}"], groups=["<b>North", "$$South"]))
    )
    figures = [draw(found) for draw in (weights_figure, risk_figure)]
    for figure in (
        *figures,
        equal_variances_figure(paper_portfolios(found.analysis, found.analysis.paper).weights, []),
    ):
        drawn = repr((figure.to_dict()["data"], figure.layout.xaxis2.title.text, figure.layout.yaxis.ticktext))
        assert "&lt;b&gt;Oil" in drawn
        assert not any(raw in drawn for raw in ("<b>", "$$", "'%{x}"))


def test_the_backtest_draws_growth_and_falls():
    returns = pd.DataFrame(dict.fromkeys(STRATEGIES, (-0.5, 3.0, -0.25)))
    _, growth, falls = backtest_figure(returns.std(), returns).data[:3]
    assert (list(growth.y), list(falls.y)) == ([0.5, 2.0, 1.5], [-0.5, 0.0, -0.25])
