"""What the exports say of the portfolios, and the scripts that reproduce it."""

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.portfolio import charts
from matcorr_core.analysis.portfolio.backtest import analyse_backtest, backtest_options, backtest_panel
from matcorr_core.analysis.portfolio.paper import paper_portfolios, raw_paper_test
from matcorr_core.analysis.portfolio.weights import PortfolioAnalysis, analyse_portfolio, weight_options
from matcorr_core.document.script import Script, call
from matcorr_core.document.section import Section

WEIGHTS, PAPER_WEIGHTS, BACKTEST = "Minimum-variance weights", "The paper's portfolios", "Would they have worked?"


def weights_section(analysis: Analysis) -> Section:
    """Both portfolios. The first picture is the one that the report's brief shows."""
    portfolio = analyse_portfolio(analysis)
    return Section(
        WEIGHTS,
        (portfolio.headline, portfolio.cost_sentence),
        portfolio.warnings,
        pictures=(charts.weights_chart(portfolio),),
        tables=(portfolio.weights_table, portfolio.summary_table, portfolio.cost_table),
        notes=portfolio.notes,
        extras=(portfolio.risk_table,),
    )


def paper_weights_section(analysis: Analysis) -> Section:
    """The published comparison at equal variances."""
    paper = paper_portfolios(analysis, raw_paper_test(analysis.fit))
    warnings = paper.weights.warnings if paper.weights else ()
    return Section(PAPER_WEIGHTS, (paper.sentence,), warnings, extras=paper.tables)


def backtest_section(analysis: Analysis) -> Section:
    """The walk forward."""
    backtest = analyse_backtest(analysis.fit, analysis.settings.portfolio)
    return Section(
        BACKTEST,
        (backtest.headline,),
        backtest.result.warnings,
        pictures=(charts.volatility_chart(backtest, analysis.provenance),),
        tables=backtest.tables[:1],
        notes=backtest.result.notes,
        extras=backtest.tables[1:],
    )


def weights_script(portfolio: PortfolioAnalysis) -> Script:
    """Both portfolios' weights."""
    fit, limits = portfolio.analysis.fit, weight_options(portfolio.analysis.settings.portfolio)
    lines = []
    for name, (side, options) in zip(("first", "second"), portfolio.covariance_options, strict=True):
        everything = list(fit.sides[side].industries)
        needed = {keyword: value for keyword, value in options.items() if value not in (None, everything)}
        lines += [
            call("covariance = mc.estimate_covariance", "b" if side else "a", needed),
            call(f"{name} = mc.gmv_weights", "covariance", limits),
        ]
    return Script.of(fit.panel, {"a": fit.sides[0], "b": fit.sides[1]}, *lines, "print(first, second, sep='\\n')")


def backtest_script(analysis: Analysis) -> Script:
    """The walk forward through every country."""
    fit = analysis.fit
    panel = backtest_panel(fit)
    lines = [] if panel.groups == fit.panel.groups else [f"markets = markets.with_groups({dict(panel.groups)!r})"]
    lines += [call("backtest = mc.backtest_gmv", "markets", backtest_options(fit, analysis.settings.portfolio))]
    return Script.of(fit.panel, {"markets": panel}, *lines, "print(backtest.volatility)")
