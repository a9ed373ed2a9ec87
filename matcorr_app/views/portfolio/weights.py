"""The weights, their risk, and the paper's comparison."""

import streamlit as st

from matcorr_app.cached import remembered
from matcorr_app.text import plain
from matcorr_app.views.frame.takeaways import reproduce_in_python
from matcorr_app.widgets import headline, how_computed, show_notes, show_picture, show_table, show_warnings
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.portfolio.charts import equal_variances_chart, risk_chart, weights_chart
from matcorr_core.analysis.portfolio.fit import fit_portfolios
from matcorr_core.analysis.portfolio.paper import paper_portfolios, raw_paper_test
from matcorr_core.analysis.portfolio.sections import weights_script
from matcorr_core.analysis.portfolio.weights import PortfolioAnalysis

_fitted = remembered(fit_portfolios, "Building and resampling the portfolios…")
_raw_paper_test = remembered(raw_paper_test, "Fitting the paper's estimates…")


def current_portfolios(analysis: Analysis) -> PortfolioAnalysis:
    """The portfolios of ``analysis``. No threshold and no choice of the backtest's rebuilds them."""
    return PortfolioAnalysis(analysis, _fitted(analysis.fit, analysis.settings.portfolio.without_backtest))


def show_weights(analysis: Analysis) -> None:
    """Both portfolios, and which of their differences are noise."""
    portfolios = current_portfolios(analysis)
    headline(portfolios.headline)
    show_warnings(portfolios.warnings)
    show_picture(weights_chart(portfolios), titled=False)
    show_table(portfolios.weights_table, analysis.provenance)
    st.subheader(portfolios.summary_table.title, anchor=False)
    show_table(portfolios.summary_table, analysis.provenance)
    show_notes(portfolios.notes)
    reproduce_in_python(weights_script(portfolios))
    how_computed(
        "**The weights** have the least variance that the limits allow, and add up to 100%. A group's portfolio is "
        "that of its typical country. No gap is filled: each pair is measured where both have returns.\n\n"
        "**Differences** come from volatilities as well as correlations, so an industry can get another weight "
        "without being flagged. The paper's comparison isolates the correlations.\n\n"
        "**The intervals** redraw blocks of periods, the same for all countries, and build both portfolios again. "
        "They speak of these particular markets, not of others that might have been in the groups."
    )


def show_risk(analysis: Analysis) -> None:
    """What the wrong correlations cost, and where each portfolio's risk comes from."""
    portfolios = current_portfolios(analysis)
    headline(portfolios.cost_sentence)
    show_warnings(portfolios.warnings)
    show_table(portfolios.cost_table, analysis.provenance)
    show_picture(risk_chart(portfolios))
    show_table(portfolios.risk_table, analysis.provenance)
    show_notes(portfolios.notes)
    reproduce_in_python(weights_script(portfolios))
    how_computed(
        "**The cost** keeps one market's volatilities and swaps in the other's correlations. It sets the weights as "
        "they are against weights built for that mix, within the same limits.\n\n"
        "**A share of the risk** is the weight times the industry's covariance with the portfolio, over the "
        "portfolio's variance. Where no limit binds, minimum variance makes it nearly the same as the weight.\n\n"
        "Risk is always measured on the raw returns, whichever covariance built the weights."
    )


def show_paper(analysis: Analysis) -> None:
    """The paper's portfolios, which differ by their correlations alone."""
    paper = paper_portfolios(analysis, _raw_paper_test(analysis.fit))
    if paper.weights is None:
        st.error(plain(paper.sentence))
        return
    headline(paper.sentence)
    show_warnings(paper.weights.warnings)
    show_picture(equal_variances_chart(paper.weights, paper.sentence, analysis), titled=False)
    for table in paper.tables:
        show_table(table, analysis.provenance)
    show_notes(paper.notes)
    how_computed(
        "The paper gives both sides the variances of one, so that only their correlations can move the weights, and "
        "then does the same with the other's. It uses the filled and whitened estimates of its own test, allows short "
        "sales and sets no limits. **Gross exposure** is long plus short positions."
    )
