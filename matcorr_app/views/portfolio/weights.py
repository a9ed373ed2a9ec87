"""The weights, their risk, and the published comparison."""

import streamlit as st

from matcorr_app.cached import remembered
from matcorr_app.text import plain
from matcorr_app.views.frame.takeaways import reproduce_in_python
from matcorr_app.widgets import headline, how_computed, show_notes, show_picture, show_table, show_warnings
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.portfolio import charts, sentences
from matcorr_core.analysis.portfolio.fit import fit_portfolios
from matcorr_core.analysis.portfolio.paper import paper_portfolios, raw_paper_test
from matcorr_core.analysis.portfolio.sections import weights_script
from matcorr_core.analysis.portfolio.weights import PortfolioAnalysis

_fitted = remembered(fit_portfolios, "Building and resampling the portfolios…")
_raw_paper_test = remembered(raw_paper_test, "Fitting the published test's estimates…")


def current_portfolios(analysis: Analysis) -> PortfolioAnalysis:
    """The portfolios of ``analysis``. No threshold and no choice of the backtest's rebuilds them."""
    return PortfolioAnalysis(analysis, _fitted(analysis.fit, analysis.settings.portfolio.without_backtest))


def show_weights(analysis: Analysis) -> None:
    """Both portfolios, and which of their differences are noise."""
    portfolios = current_portfolios(analysis)
    provenance = analysis.provenance
    headline(portfolios.headline)
    st.markdown(plain(" ".join(portfolios.explanation)))
    show_warnings([*analysis.doubts, *portfolios.warnings])
    show_picture(charts.weights_chart(portfolios), titled=False)
    show_table(portfolios.weights_table, provenance)
    if not sentences.are_the_same(portfolios.comparison):
        headline(sentences.sources_sentence(portfolios.comparison))
        show_picture(charts.sources_chart(portfolios), titled=False)
        with st.expander("The two parts, as a table", icon=":material/table:"):
            show_table(portfolios.sources_table, provenance)
    show_table(portfolios.industries_table, provenance, titled=True)
    show_notes(portfolios.notes)
    reproduce_in_python(weights_script(portfolios))
    how_computed(
        "**The weights** have the least variance that the limits allow, and add up to 100%. A group's portfolio is "
        "that of its typical country. Both hold only the industries that both have, so that they can be compared.\n\n"
        "**No gap is filled.** Each pair is measured where both have returns. An industry with a shorter history is "
        "judged against the others over the periods that they share, and a frozen price counts as a gap.\n\n"
        "**Volatilities or correlations?** The weights are built twice more, with one side's volatilities and the "
        "other's correlations. Each part is what swapping it alone does, averaged over the two orders of swapping. The "
        "shares compare the sizes of the parts, summed over industries.\n\n"
        "**The intervals** redraw blocks of periods, the same for all countries, and build both portfolios again. The "
        "reach of noise is wider, because the largest of many differences is large by chance. Both speak of these "
        "particular markets, not of others that might have been in the groups."
    )


def show_risk(analysis: Analysis) -> None:
    """How much risk each portfolio carries and saves, and what the wrong correlations cost."""
    portfolios = current_portfolios(analysis)
    provenance = analysis.provenance
    headline(sentences.risk_headline(portfolios.comparison))
    scope = sentences.scope_sentence(portfolios.comparison), sentences.dates_sentence(portfolios.comparison)
    st.markdown(plain(" ".join(scope)))
    show_warnings([*analysis.doubts, *portfolios.warnings])
    show_picture(charts.risk_chart(portfolios), titled=False)
    show_table(portfolios.summary_table, provenance)
    headline(sentences.cost_sentence(portfolios.comparison))
    if portfolios.unconfirmed:
        st.markdown(plain(portfolios.unconfirmed))
    show_table(portfolios.cost_table, provenance)
    show_table(portfolios.risk_table, provenance, titled=True)
    show_notes(portfolios.notes)
    reproduce_in_python(weights_script(portfolios))
    how_computed(
        "**Volatility** is always measured on the sample covariance, whichever covariance built the weights. "
        "**Effective holdings** is the number of equal positions that would be as concentrated.\n\n"
        "**The cost** keeps one market's volatilities and swaps in the other's correlations. It sets the weights as "
        "they are against weights built for that mix, within the same limits.\n\n"
        "**A share of the risk** is the weight times the industry's covariance with the portfolio, over the "
        "portfolio's variance."
    )


def show_paper(analysis: Analysis) -> None:
    """The published portfolios, which differ by their correlations alone."""
    found = paper_portfolios(analysis, _raw_paper_test(analysis.fit))
    headline(found.headline)
    show_warnings([*analysis.doubts, *found.warnings])
    show_picture(charts.paper_chart(found), titled=False)
    show_table(found.table, analysis.provenance)
    show_notes(found.notes)
    how_computed(
        "Both sides get the variances of one, so that only their correlations can move the weights, and then those of "
        "the other. The estimates are the published test's own, and fill any gaps. Short sales are allowed and "
        "there are no limits. **Gross exposure** is long plus short positions."
    )
