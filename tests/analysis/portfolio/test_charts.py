"""Each picture shows the numbers of its table, and says what its title says."""

from dataclasses import replace

import numpy as np
import pytest

from matcorr_core.analysis.portfolio import charts, sections
from matcorr_core.analysis.portfolio.backtest import analyse_backtest
from matcorr_core.analysis.portfolio.paper import paper_portfolios
from matcorr_core.analysis.portfolio.weights import analyse_portfolio
from matcorr_core.document.chart import Dots
from tests.panels import small_panel
from tests.portfolio.helpers import analysed

MANY = [f"Sector {number}" for number in range(25)]


@pytest.fixture(scope="module", params=[4, 0], ids=["a difference", "none"])
def tie(request):
    return request.param


@pytest.fixture(scope="module")
def found(tie):
    """With a tie, one industry of the North is calmer as well."""
    panel = small_panel(industries=MANY, tie=tie)
    values = panel.values.copy()
    values[:5, 5] *= 0.6 if tie else 1
    return analyse_portfolio(analysed(replace(panel, values=values), long_only=False))


def rows_of(table, chart):
    return table.frame.set_index("Industry").loc[list(chart.plots[0].y.names)]


def test_the_weights_stand_beside_their_own_industries(found):
    chart = charts.weights_chart(found)
    rows = rows_of(found.weights_table, chart)
    assert len(rows) == charts.MOST_ROWS
    assert "20 of 25 industries are drawn" in chart.subtitle
    intervals = found.risk_table.frame.set_index(["Portfolio", "Industry"])[["Interval from", "Interval to"]]
    for bars in chart.plots[0].marks:
        np.testing.assert_array_equal(bars.values, rows[f"In {bars.name}"])
        np.testing.assert_array_equal(bars.interval.T, intervals.loc[bars.name].loc[rows.index])


def test_industries_that_neither_portfolio_holds_are_not_drawn():
    found = analyse_portfolio(analysed(small_panel(), min_weight=0.3))
    table, chart = found.weights_table.frame, charts.weights_chart(found)
    assert chart.plots[0].y.names == list(table["Industry"][table["In North"] + table["In South"] > 0])
    assert "neither portfolio holds the others" in chart.subtitle


def test_a_dot_lies_outside_the_noise_just_where_the_table_and_the_title_say(found, tie):
    chart = charts.weights_chart(found)
    rows = rows_of(found.weights_table, chart)
    noise, *groups = chart.plots[1].marks
    reach = noise.x[1::3]
    for dots in groups:
        assert isinstance(dots, Dots)
        np.testing.assert_array_equal(dots.x, rows["Difference"].iloc[dots.y])
        beyond = dots.name == "Beyond noise"
        assert ((np.abs(dots.x) > reach[dots.y]) == beyond).all()
        assert ((rows["Beyond noise"].iloc[dots.y] == "Yes") == beyond).all()
    assert chart.title.startswith("No difference") == (tie == 0) == (groups[-1].name != "Beyond noise")
    assert ("could have been missed" in found.explanation[0]) == (tie == 0)


def test_bold_and_flagged_are_explained_only_where_they_occur(found, tie):
    for chart in (charts.weights_chart(found), charts.sources_chart(found)):
        rows = chart.plots[0].y
        assert rows.bold == set(rows.names) & set(found.analysis.flagged_industries)
        assert bool(rows.bold) == ("In bold" in chart.subtitle)
    assert bool(rows.bold) == (tie > 0)
    assert ("Flagged:" in found.weights_table.caption) == (tie > 0)


def test_the_sources_are_the_tables_and_claim_no_more_than_the_verdict(found, tie):
    chart = charts.sources_chart(found)
    for bars in chart.plots[0].marks:
        np.testing.assert_array_equal(bars.values, rows_of(found.sources_table, chart)[bars.name])
    assert ("may be noise" in chart.title) == ("No reliable difference" in chart.subtitle) == (tie == 0)


def test_risk_is_drawn_as_volatilities(found):
    plot = charts.risk_chart(found).plots[0]
    summary = found.summary_table.frame.set_index("Portfolio")
    alone = found.risk_table.frame.set_index(["Portfolio", "Industry"])["Volatility alone"]
    for bars in plot.marks:
        assert bars.values[:2] == list(summary.loc[bars.name, ["Volatility", "With equal weights"]])
        assert bars.values[3:] == list(alone[bars.name][plot.y.names[3:]])


def test_the_published_chart_opens_on_the_industry_of_its_title(found):
    paper = paper_portfolios(found.analysis, found.analysis.paper)
    chart = charts.paper_chart(paper)
    drawn = [bars.values for plot in chart.plots for bars in plot.marks]
    np.testing.assert_array_equal(np.transpose(drawn), rows_of(paper.table, chart).iloc[:, 1:])
    assert f"move {chart.plots[0].y.names[0]} most: {drawn[0][0]:.1%} with those of North" in chart.title


def test_the_backtests_charts_end_on_the_numbers_of_its_table():
    analysis = analysed(small_panel(), rebalance_every=12, backtest_country="Land 2")
    backtest = analyse_backtest(analysis.fit, analysis.settings.portfolio)
    table = backtest.summary_table.frame.set_index("Portfolio")
    bars = charts.volatility_chart(backtest, analysis.provenance).plots[0].marks
    np.testing.assert_array_equal(np.diag([one.values for one in bars]), table["Volatility"])

    chart = charts.growth_chart(backtest, analysis.provenance)
    final = (1 + table["Growth a year"]) ** 3
    for growth, falls in zip(*(plot.marks for plot in chart.plots), strict=True):
        assert growth.y.iloc[-1] == pytest.approx(final[growth.name])
        assert falls.y.min() == pytest.approx(-table.loc[falls.name, "Worst fall"])
    assert f"within {100 * np.ptp(table['Volatility'].iloc[1:].round(4)):.2f} points" in backtest.margin_sentence
    best = table["Volatility"].iloc[1:].idxmin()
    assert (
        f"{best} portfolio turned 1 into {final[best]:.2f} and fell {table.loc[best, 'Worst fall']:.0%}" in chart.title
    )


def test_every_chart_is_exported_under_a_title_of_its_finding():
    analysis = analysed(small_panel(), rebalance_every=12)
    built = [build(analysis) for build in (sections.weights_section, sections.paper_weights_section)]
    assert all(picture.title in section.sentences for section in built for picture in section.pictures)
    names = [picture.name for section in (*built, sections.backtest_section(analysis)) for picture in section.pictures]
    assert len(set(names)) == 6


def test_equal_portfolios_have_no_difference_to_explain():
    section = sections.weights_section(analysed(small_panel(), max_weight=1 / 6))
    assert "get the same minimum-variance portfolio" in section.sentences[0]
    assert [picture.name for picture in section.pictures] == ["weights-chart", "risk-chart"]
