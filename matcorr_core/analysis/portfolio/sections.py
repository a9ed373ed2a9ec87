"""What the exports say of the portfolios, and the scripts that reproduce it."""

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.portfolio import charts, sentences
from matcorr_core.analysis.portfolio.backtest import analyse_backtest, backtest_options, backtest_panel
from matcorr_core.analysis.portfolio.fit import side_returns
from matcorr_core.analysis.portfolio.paper import paper_portfolios, raw_paper_test
from matcorr_core.analysis.portfolio.weights import PortfolioAnalysis, analyse_portfolio, weight_options
from matcorr_core.document.script import Script, call
from matcorr_core.document.section import Section

WEIGHTS = "Minimum-variance weights"
PAPER_WEIGHTS = "The published test's portfolios"
BACKTEST = "Would they have worked?"


def weights_section(analysis: Analysis) -> Section:
    """Both portfolios and their risk. The first picture is the one that the report's brief shows."""
    found = analyse_portfolio(analysis)
    comparison = found.comparison
    said, pictures = [found.headline, *found.explanation], [charts.weights_chart(found)]
    if not sentences.are_the_same(comparison):
        said.append(sentences.sources_sentence(comparison))
        pictures.append(charts.sources_chart(found))
    said += [sentences.risk_headline(comparison), sentences.cost_sentence(comparison), found.unconfirmed]
    return Section(
        WEIGHTS,
        tuple(filter(None, said)),
        found.warnings,
        pictures=(*pictures, charts.risk_chart(found)),
        tables=(found.weights_table, found.industries_table, found.summary_table, found.cost_table),
        notes=found.notes,
        extras=(found.sources_table, found.risk_table),
    )


def paper_weights_section(analysis: Analysis) -> Section:
    """The published comparison at equal variances."""
    found = paper_portfolios(analysis, raw_paper_test(analysis.fit))
    said = found.headline, found.basis
    return Section(PAPER_WEIGHTS, said, found.warnings, pictures=(charts.paper_chart(found),), extras=(found.table,))


def backtest_section(analysis: Analysis) -> Section:
    """The walk forward."""
    found = analyse_backtest(analysis.fit, analysis.settings.portfolio)
    summary, detail = found.tables
    return Section(
        BACKTEST,
        (found.headline, found.margin_sentence),
        found.warnings,
        pictures=(charts.volatility_chart(found, analysis.provenance), charts.growth_chart(found, analysis.provenance)),
        tables=(summary,),
        notes=found.notes,
        extras=(detail,),
    )


def weights_script(portfolio: PortfolioAnalysis) -> Script:
    """Both portfolios' weights."""
    fit, limits = portfolio.analysis.fit, weight_options(portfolio.analysis.settings.portfolio)
    sides = {"a": side_returns(fit, 0), "b": side_returns(fit, 1)}
    everything = list(sides["a"].industries)
    lines = []
    for name, (side, options) in zip(("first", "second"), portfolio.covariance_options, strict=True):
        needed = {keyword: value for keyword, value in options.items() if value not in (None, everything)}
        lines += [
            call("covariance = mc.estimate_covariance", "b" if side else "a", needed),
            call(f"{name} = mc.gmv_weights", "covariance", limits),
        ]
    return Script.of(fit.panel, sides, *lines, "print(first, second, sep='\\n')")


def backtest_script(analysis: Analysis) -> Script:
    """The walk forward through every country."""
    fit = analysis.fit
    panel = backtest_panel(fit)
    lines = [] if panel.groups == fit.panel.groups else [f"markets = markets.with_groups({dict(panel.groups)!r})"]
    lines += [call("backtest = mc.backtest_gmv", "markets", backtest_options(fit, analysis.settings.portfolio))]
    return Script.of(fit.panel, {"markets": panel}, *lines, "print(backtest.volatility)")
